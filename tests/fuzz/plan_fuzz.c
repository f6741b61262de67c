/* Runs the whole plan on a domain whose first server answers every question about the apex with
 * the input's header and records. The domain must get its record, and not as unknown. */
#include "tests/support/world.h"

static const char apex[] = "\4fuzz\4test";

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const uint16_t types[] = {TYPE_SOA,        TYPE_NS,  TYPE_A,      TYPE_AAAA,
                                     TYPE_MX,         TYPE_TXT, TYPE_DNSKEY, TYPE_NSEC,
                                     TYPE_NSEC3PARAM, TYPE_CDS, TYPE_AXFR,   TYPE_CDNSKEY};
    const size_t type_at = HEADER_SIZE + sizeof apex;
    if (size < type_at + 4 || size > 4000)
        return 0;
    struct arena arena = {0};
    struct world *w = world_new();
    world_domain(w, "fuzz.test", NULL);
    world_add(w, "test", "fuzz DS 1038 13 2 00112233");
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        uint8_t *wire = arena_copy(&arena, data, size);
        write_u16(wire + 4, 1);
        memcpy(wire + HEADER_SIZE, apex, sizeof apex);
        write_u32(wire + type_at, (uint32_t)types[i] << 16 | CLASS_IN);
        world_rule(w, (struct rule){WORLD_NS1, .qname = "fuzz.test", .type = types[i], .wire = wire,
                                    .wire_size = size});
    }
    const json_t *record = world_test(w, "fuzz.test", NULL);
    if (json_is_string(json_object_get(record, "reason")) &&
        !json_array_size(json_object_get(record, "limits")))
        abort();
    world_free(w);
    arena_free(&arena);
    return 0;
}
