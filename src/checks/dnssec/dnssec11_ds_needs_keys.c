/* DNSSEC11: a zone for which the parent has DS records has keys. */
#include "checks/dnssec/apex.h"
#include "checks/dnssec/cases.h"

/* Servers by whether they have the records. */
struct sides {
    struct servers with, without;
    bool any_undetermined;
};

static void take_side(struct check *c, struct sides *sides, const struct server *server,
                      const struct reply *reply, uint16_t type)
{
    if (c->waiting || reply->status == REPLY_WITHHELD)
        return;
    if (!reply_authoritative(reply))
        sides->any_undetermined = true;
    else if (section_first(reply->answer, c->zone->name, type))
        set_add(c, &sides->with, server);
    else
        set_add(c, &sides->without, server);
}

static bool undetermined(const struct sides *sides)
{
    return sides->any_undetermined && !sides->with.count && !sides->without.count;
}

/* Steps 2 and 3. False where they end the test case, and where no parent could be asked. */
static bool parent_has_ds(struct check *c)
{
    struct servers parent = parent_servers(c);
    struct sides ds = {0};
    SERVERS_EACH (server, parent)
        take_side(c, &ds, server, parent_ask_ds(c, server), TYPE_DS);
    if (c->waiting)
        return false;
    if (undetermined(&ds))
        REPORT0(c, TAG_DS11_UNDETERMINED_DS);
    if (ds.with.count && ds.without.count) {
        REPORT0(c, TAG_DS11_INCONSISTENT_DS);
        report_ns_ip_list(c, TAG_DS11_PARENT_WITHOUT_DS, ds.without);
        report_ns_ip_list(c, TAG_DS11_PARENT_WITH_DS, ds.with);
    }
    return ds.with.count > 0;
}

void dnssec11_ds_needs_keys(struct check *c)
{
    if (!parent_has_ds(c))
        return;

    /* Step 7. */
    struct sides keys = {0};
    SERVERS_EACH (server, c->zone->all_ips)
        if (!check_skips(c, server, TYPE_DNSKEY) && apex_served(c, server))
            take_side(c, &keys, server, apex_ask(c, server, TYPE_DNSKEY), TYPE_DNSKEY);
    if (c->waiting)
        return;

    /* Steps 8 to 10. */
    if (undetermined(&keys)) {
        REPORT0(c, TAG_DS11_UNDETERMINED_SIGNED_ZONE);
    } else if (keys.without.count && !keys.with.count) {
        REPORT0(c, TAG_DS11_DS_BUT_UNSIGNED_ZONE);
    } else if (keys.without.count) {
        REPORT0(c, TAG_DS11_INCONSISTENT_SIGNED_ZONE);
        report_ns_ip_list(c, TAG_DS11_NS_WITH_UNSIGNED_ZONE, keys.without);
        report_ns_ip_list(c, TAG_DS11_NS_WITH_SIGNED_ZONE, keys.with);
    }
}
