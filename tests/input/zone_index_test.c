/* The index of delegations for --parent-from-input. */
#include "base/buffer.h"
#include "input/zone_index.h"
#include "tests/input/harness.h"

/* Compares "CHILD: NAMES | GLUE | KEY TAGS", or "" where there is no delegation. */
static void expect_delegation(const struct zone_index *index, const char *text, const char *wanted)
{
    struct delegation_source source = zone_index_source(index);
    struct arena arena = {0};
    struct buffer out = {0};
    struct delegation found;
    dname name[NAME_SIZE_MAX];
    char shown[NAME_TEXT_SIZE];
    assert_true(name_from_text(text, name));
    const dname *child = source.find(source.self, name, &arena, &found);
    if (child) {
        name_to_text(child, shown);
        buffer_printf(&out, "%s:", shown);
        NAMES_EACH (server, found.names) {
            name_to_text(server, shown);
            buffer_printf(&out, " %s", shown);
        }
        buffer_add_text(&out, " |");
        SERVERS_EACH (server, found.glue)
            buffer_printf(&out, " %s", server->text);
        buffer_add_text(&out, " |");
        for (const struct rr *ds = found.ds.at; ds && ds < found.ds.at + found.ds.count; ds++) {
            assert_true(name_equal(ds->owner, child));
            buffer_printf(&out, " %u/%u/%u/%02x ttl %u", read_u16(ds->rdata), ds->rdata[2],
                          ds->rdata[3], ds->rdata[ds->size - 1], ds->ttl);
        }
    }
    assert_string_equal(buffer_text(&out), wanted);
    buffer_free(&out);
    arena_free(&arena);
}

static struct zone_index *index_of(const char *text, struct input_options options)
{
    options.index = zone_index_new();
    assert_true(read_text(text, options).ok);
    return options.index;
}

static void gather_with_memory_of(size_t bytes)
{
    struct zone_index *index = zone_index_new();
    zone_index_limit_memory(index, bytes);
    struct reading reading = read_text(
        SOA "$TTL 1h\n@ NS ns.a\nns.a A 192.0.2.1\na DS 9 ECDSAP256SHA256 2 ( AB\n CD )\n"
            "a NS ns.a\nb NS ns.a\nb NS ns.xb.\na NS ns.xb.\na NS NS.A\nns.a AAAA 2001:DB8::1\n"
            "ns.xb. A 192.0.2.9\na 60 DS 7 8 2 01\na DS 9 13 2 abcd\nns.a A 192.0.2.1\n"
            "c DS 1 8 2 01\nd.co NS x\n",
        (struct input_options){.index = index});
    assert_true(reading.ok);
    assert_in_range(zone_index_bytes(index), 1, bytes + 8500); /* with the two empty hash sets */
    expect_delegation(index, "www.a.xa",
                      "a.xa: ns.a.xa ns.xb | ns.a.xa/192.0.2.1 ns.a.xa/2001:db8::1 |"
                      " 7/8/2/01 ttl 60 9/13/2/cd ttl 3600");
    expect_delegation(index, "b.xa",
                      "b.xa: ns.a.xa ns.xb | ns.a.xa/192.0.2.1 ns.a.xa/2001:db8::1 |");
    expect_delegation(index, "d.co.xa", "d.co.xa: x.xa | |");
    const char *const none[] = {"xa", "c.xa", "co.xa", "ns.xb", "."};
    for (size_t i = 0; i < COUNT_OF(none); i++)
        expect_delegation(index, none[i], "");
    zone_index_free(index);
}

static void gathers_records_from_anywhere(void **state)
{
    (void)state;
    const size_t limits[] = {1 << 20, 100, 0}; /* in memory, partly on disk, on disk */
    for (size_t i = 0; i < COUNT_OF(limits); i++)
        gather_with_memory_of(limits[i]);
}

static void has_no_apex_without_soa(void **state)
{
    (void)state;
    struct zone_index *index =
        index_of("a.xa. NS x.xb.\na.xa. NS y.xb.\nxa. NS z.xb.\n", (struct input_options){0});
    expect_delegation(index, "a.xa", "a.xa: x.xb y.xb | |");
    expect_delegation(index, "b.xa", "");
    zone_index_free(index);
}

static void is_small_and_whole_in_a_shard(void **state)
{
    (void)state;
    struct zone_index *index = index_of(SOA "$GENERATE 1-20000 domain-$ NS ns1.host.xb.\n"
                                            "$GENERATE 1-20000 domain-$ NS ns2.host.xb.\n",
                                        (struct input_options){.shard = 1, .shards = 1000});
    assert_in_range(zone_index_bytes(index), 1, 20000 * 40);
    expect_delegation(index, "domain-1.xa", "domain-1.xa: ns1.host.xb ns2.host.xb | |");
    expect_delegation(index, "domain-20000.xa", "domain-20000.xa: ns1.host.xb ns2.host.xb | |");
    zone_index_free(index);
}

static void enters_the_digest_and_needs_a_zone(void **state)
{
    (void)state;
    struct input_options options = {.index = zone_index_new()};
    uint64_t digest = read_text(SOA "a NS x\nb NS y\n", options).totals.digest;
    assert_int_equal(read_text(SOA "b NS y\na NS x\n", options).totals.digest, digest);
    assert_int_not_equal(read_text(SOA "a NS y\nb NS x\n", options).totals.digest, digest);
    struct reading list = read_text("a.xa\n", options);
    expect(&list, (struct example)EXAMPLE("a list", NULL, "--parent-from-input needs zone files"));
    zone_index_free(options.index);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gathers_records_from_anywhere),
        cmocka_unit_test(has_no_apex_without_soa),
        cmocka_unit_test(is_small_and_whole_in_a_shard),
        cmocka_unit_test(enters_the_digest_and_needs_a_zone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
