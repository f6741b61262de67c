/* DELEGATION03: a referral for the longest name fits into 512 octets. The packet is not built;
 * its size is added up. */
#include "checks/delegation/delegation.h"

enum {
    PLAIN_UDP_SIZE = 512,
    QUESTION_FIELDS_SIZE = 4, /* type and class */
    RECORD_FIELDS_SIZE = 10,  /* those, TTL and the length of RDATA */
    POINTER_SIZE = 2,
};

/* The size of a name that has been written before. */
static size_t repeated_size(const dname *name)
{
    return name_is_root(name) ? 1 : POINTER_SIZE;
}

static bool is_written(const dname *suffix, const dname *zone, struct names earlier)
{
    NAMES_EACH (name, earlier)
        if (name_is_within(name, suffix))
            return true;
    return name_is_within(zone, suffix);
}

/* RFC 1035 section 4.1.4. */
static size_t compressed_size(const dname *name, const dname *zone, struct names earlier)
{
    const dname *suffix = name;
    while (!name_is_root(suffix) && !is_written(suffix, zone, earlier))
        suffix = name_parent(suffix);
    return (size_t)(suffix - name) + repeated_size(suffix);
}

/* The closest zone that delegates the child. With no parent asked, the name above it. */
static const dname *parent_zone(const struct zone_view *zone)
{
    const dname *parent = NULL;
    for (size_t i = 0; i < zone->parent_finding_count; i++) {
        const struct parent_finding *finding = &zone->parent_findings[i];
        if ((finding->says == PARENT_DELEGATES || finding->says == PARENT_AA_SOA) &&
            (!parent || name_size(finding->zone) > name_size(parent)))
            parent = finding->zone;
    }
    return parent ? parent : name_parent(zone->name);
}

/* Steps 6 to 9: one address record, where no server of the family can be found without glue. */
static size_t glue_size(struct servers servers, enum family family, const dname *parent)
{
    size_t size = 0;
    SERVERS_EACH (server, servers) {
        if (server->address.family != family)
            continue;
        if (!name_is_within(server->name, parent))
            return 0;
        size = POINTER_SIZE + RECORD_FIELDS_SIZE + address_size(&server->address);
    }
    return size;
}

void delegation03_run(struct check *c)
{
    const struct zone_view *zone = c->zone;
    size_t size = HEADER_SIZE + NAME_SIZE_MAX + QUESTION_FIELDS_SIZE;
    for (size_t i = 0; i < zone->del_names.count; i++) {
        struct names earlier = {zone->del_names.at, i};
        size += repeated_size(zone->name) + RECORD_FIELDS_SIZE +
                compressed_size(zone->del_names.at[i], zone->name, earlier);
    }
    const dname *parent = parent_zone(zone);
    size += glue_size(zone->del, FAMILY_IPV4, parent) + glue_size(zone->del, FAMILY_IPV6, parent);
    REPORT(c, size > PLAIN_UDP_SIZE ? TAG_REFERRAL_SIZE_TOO_LARGE : TAG_REFERRAL_SIZE_OK,
           arg_number("size", size));
}
