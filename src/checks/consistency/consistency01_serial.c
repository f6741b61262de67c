/* CONSISTENCY01: all servers have the same SOA serial. */
#include "checks/consistency/consistency.h"

/* The specification's default, which no profile changes. With it, MULTIPLE_SOA_SERIALS_OK of
 * step 5.4 cannot occur. */
enum {
    ACCEPTED_SERIAL_DIFFERENCE = 0
};

struct range {
    uint32_t first, last;
};

static bool same_serial(const struct soa *a, const struct soa *b)
{
    return a->serial == b->serial;
}

/* The serial that lies furthest after `start`, counting round the end of the numbers. */
static uint32_t furthest_from(struct soa_groups groups, uint32_t start)
{
    uint32_t distance = 0;
    for (size_t i = 0; i < groups.count; i++)
        distance = MAX_OF(distance, groups.at[i].soa.serial - start);
    return start + distance;
}

/* By RFC 1982, or as plain numbers where that gives the serials no order. */
static struct range serial_range(struct soa_groups groups)
{
    uint32_t least = UINT32_MAX;
    for (size_t i = 0; i < groups.count; i++) {
        uint32_t first = groups.at[i].soa.serial, last = furthest_from(groups, first);
        if (last - first <= INT32_MAX)
            return (struct range){first, last};
        least = MIN_OF(least, first);
    }
    return (struct range){least, furthest_from(groups, least)};
}

void consistency01_run(struct check *c)
{
    struct soa_groups groups = soa_groups(c, same_serial);
    if (groups.count == 1) {
        REPORT(c, TAG_ONE_SOA_SERIAL, arg_number("serial", groups.at[0].soa.serial));
    } else if (groups.count) {
        struct range range = serial_range(groups);
        REPORT(c, TAG_SOA_SERIAL_VARIATION, arg_number("max_variation", ACCEPTED_SERIAL_DIFFERENCE),
               arg_number("serial_max", range.last), arg_number("serial_min", range.first));
        REPORT(c, TAG_MULTIPLE_SOA_SERIALS, arg_number("count", groups.count));
    }
    for (size_t i = 0; i < groups.count; i++)
        REPORT(c, TAG_SOA_SERIAL, arg_servers("ns_list", groups.at[i].servers),
               arg_number("serial", groups.at[i].soa.serial));
}
