/* DNSSEC07: the zone is signed, and the parent has a DS record for it. */
#include "checks/dnssec/apex.h"
#include "checks/dnssec/cases.h"

struct child_sets {
    struct servers silent, not_authoritative, signed_on, unsigned_on;
    struct tally rcodes;
    bool any_withheld;
};

/* Step 6. */
static void examine_child(struct check *c, struct child_sets *sets, const struct server *server)
{
    if (check_skips(c, server, TYPE_DNSKEY)) {
        sets->any_withheld = true;
        return;
    }
    if (!apex_served(c, server))
        return;
    const struct reply *reply = apex_ask(c, server, TYPE_DNSKEY);
    if (c->waiting)
        return;
    if (reply->status == REPLY_WITHHELD)
        sets->any_withheld = true;
    else if (!reply_answered(reply))
        set_add(c, &sets->silent, server);
    else if (!reply->aa)
        set_add(c, &sets->not_authoritative, server);
    else if (reply->rcode != RCODE_NOERROR)
        tally_add(c, &sets->rcodes, reply->rcode, server);
    else if (apex_set_is_signed(apex_set(c, reply, TYPE_DNSKEY)))
        set_add(c, &sets->signed_on, server);
    else
        set_add(c, &sets->unsigned_on, server);
}

/* Steps 12 to 20. */
static void report_child(struct check *c, const struct child_sets *sets)
{
    report_ns_list(c, TAG_DS07_NO_RESPONSE_DNSKEY, sets->silent);
    report_ns_list(c, TAG_DS07_NON_AUTH_RESPONSE_DNSKEY, sets->not_authoritative);
    TALLY_EACH (group, sets->rcodes)
        REPORT(c, TAG_DS07_UNEXP_RCODE_RESP_DNSKEY, arg_servers("ns_list", group->servers),
               arg_rcode("rcode", (uint16_t)group->key));
    report_ns_list(c, TAG_DS07_SIGNED_ON_SERVER, sets->signed_on);
    report_ns_list(c, TAG_DS07_NOT_SIGNED_ON_SERVER, sets->unsigned_on);
    if (sets->signed_on.count)
        REPORT0(c, sets->unsigned_on.count ? TAG_DS07_INCONSISTENT_SIGNED : TAG_DS07_SIGNED);
    else if (sets->unsigned_on.count || !sets->any_withheld)
        REPORT0(c, TAG_DS07_NOT_SIGNED);
}

/* Steps 8, 10 and 21 to 24. */
static void report_parent(struct check *c, struct servers parent, bool signed_everywhere)
{
    struct servers with_ds = {0}, without_ds = {0};
    SERVERS_EACH (server, parent) {
        const struct reply *reply = parent_ask_ds(c, server);
        if (!reply_dnssec_authoritative(reply))
            continue;
        const struct rrset *ds = apex_set(c, reply, TYPE_DS);
        bool has_ds = parent_ds_is_given(c) ? ds->count > 0 : apex_set_is_signed(ds);
        set_add(c, has_ds ? &with_ds : &without_ds, server);
    }
    report_ns_list(c, TAG_DS07_NO_DS_ON_PARENT_SERVER, without_ds);
    report_ns_list(c, TAG_DS07_DS_ON_PARENT_SERVER, with_ds);
    if (with_ds.count && without_ds.count)
        REPORT0(c, TAG_DS07_INCONSISTENT_DS);
    else if (signed_everywhere && with_ds.count)
        REPORT0(c, TAG_DS07_DS_FOR_SIGNED_ZONE);
    else if (signed_everywhere && without_ds.count)
        REPORT0(c, TAG_DS07_NO_DS_FOR_SIGNED_ZONE);
}

void dnssec07_signed(struct check *c)
{
    struct child_sets sets = {0};
    SERVERS_EACH (server, c->zone->all)
        examine_child(c, &sets, server);

    struct servers parent = parent_servers(c);
    if (c->waiting) {
        /* DNSSEC11 needs these in any case, and asking now saves a signed zone a round. */
        SERVERS_EACH (server, parent)
            parent_ask_ds(c, server);
        return;
    }
    report_child(c, &sets);
    if (sets.signed_on.count) /* step 9 */
        report_parent(c, parent, !sets.unsigned_on.count);
}
