/* AS numbers and prefixes of an origin. */
#include "dns/origin.h"

bool asn_from_text(const char *text, size_t size, uint32_t *asn)
{
    bool marked = size > 2 && ascii_lower(text[0]) == 'a' && ascii_lower(text[1]) == 's';
    uint64_t number = 0;
    for (size_t i = marked ? 2 : 0; i < size; i++) {
        if (text[i] < '0' || text[i] > '9')
            return false;
        number = 10 * number + (unsigned)(text[i] - '0');
        if (number > UINT32_MAX)
            return false;
    }
    *asn = (uint32_t)number;
    return size > 0;
}

void origin_set_prefix(struct origin *origin, struct arena *arena, const struct prefix *prefix)
{
    char text[PREFIX_TEXT_SIZE];
    size_t size = prefix_to_text(prefix, text);
    origin->status = ORIGIN_FOUND;
    origin->prefix = *prefix;
    origin->prefix_text = arena_text(arena, text, size);
}

void origin_add_asn(struct origin *origin, struct arena *arena, uint32_t asn)
{
    size_t place = origin->asn_count;
    while (place && origin->asns[place - 1] > asn)
        place--;
    if (place && origin->asns[place - 1] == asn)
        return;
    uint32_t *asns = arena_extend(arena, origin->asns, origin->asn_count, sizeof *asns);
    memmove(asns + place + 1, asns + place, (origin->asn_count++ - place) * sizeof *asns);
    asns[place] = asn;
    origin->asns = asns;
}
