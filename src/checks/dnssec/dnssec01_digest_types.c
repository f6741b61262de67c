/* DNSSEC01: the parent's DS records use digest types that are fit for the purpose. */
#include "checks/dnssec/apex.h"
#include "checks/dnssec/cases.h"
#include "checks/dnssec/findings.h"

static const enum tag tag_of_standing[STANDING_COUNT] = {
    [STANDING_OK] = TAG_DS01_DS_ALGO_OK,
    [STANDING_DEPRECATED] = TAG_DS01_DS_ALGO_DEPRECATED,
    [STANDING_OTHER_USE] = TAG_DS01_DS_ALGO_NOT_DS,
    [STANDING_PRIVATE] = TAG_DS01_DS_ALGO_PRIVATE,
    [STANDING_RESERVED] = TAG_DS01_DS_ALGO_RESERVED,
    [STANDING_UNASSIGNED] = TAG_DS01_DS_ALGO_UNASSIGNED,
};

/* Steps 7.5 and 9. The records of one key tag are next to each other. */
static void classify(const struct rrset *set, const struct server *server, struct tally *types,
                     struct findings *findings)
{
    bool has_sha256 = false;
    for (size_t i = 0; i < set->count; i++) {
        struct ds ds = rr_ds(&set->at[i]);
        tally_add(findings->c, types, (uint64_t)ds.tag << 8 | ds.digest_type, server);
        has_sha256 |= ds.digest_type == DIGEST_TYPE_SHA256;
        if (i + 1 < set->count && rr_ds(&set->at[i + 1]).tag == ds.tag)
            continue;
        if (!has_sha256)
            found_key_at_server(findings, TAG_DS01_DS_ALGO_2_MISSING, ds.tag, server);
        has_sha256 = false;
    }
}

/* Step 8. */
static void report_type(struct check *c, const struct tally_group *group)
{
    const struct digest_type *type = digest_type_of((uint8_t)group->key);
    struct arg number = arg_number("ds_algo_num", (uint8_t)group->key);
    struct arg keytag = arg_number("keytag", (int64_t)(group->key >> 8));
    struct arg servers = arg_servers("ns_list", group->servers);
    enum tag tag = tag_of_standing[type->standing];
    if (type->standing == STANDING_PRIVATE || type->standing == STANDING_UNASSIGNED)
        REPORT(c, tag, number, keytag, servers);
    else
        REPORT(c, tag, arg_text("ds_algo_descr", type->description), number, keytag, servers);
}

void dnssec01_digest_types(struct check *c)
{
    struct servers parent = parent_servers(c), ignored = {0}, without_ds = {0};
    struct findings findings = {.c = c};
    struct tally types = {0};
    SERVERS_EACH (server, parent) {
        const struct reply *reply = parent_ask_ds(c, server);
        if (c->waiting || reply->status == REPLY_WITHHELD)
            continue;
        const struct rrset *set = apex_set(c, reply, TYPE_DS);
        if (!reply_dnssec_authoritative(reply))
            set_add(c, &ignored, server);
        else if (!set->count)
            set_add(c, &without_ds, server);
        else
            classify(set, server, &types, &findings);
    }
    if (c->waiting)
        return;

    TALLY_EACH (group, types)
        report_type(c, group);
    findings_report(&findings);

    /* Steps 10 to 13. */
    if (!types.count && !without_ds.count)
        report_ns_list(c, TAG_DS01_NO_RESPONSE, ignored);
    if (!parent_ds_is_given(c) && name_is_root(c->zone->name))
        REPORT0(c, TAG_DS01_ROOT_N_NO_UNDEL_DS);
    else if (!parent_ds_is_given(c) && c->zone->source == PARENT_GIVEN)
        REPORT0(c, TAG_DS01_UNDEL_N_NO_UNDEL_DS);
    report_ns_list(c, types.count ? TAG_DS01_PARENT_SERVER_NO_DS : TAG_DS01_PARENT_ZONE_NO_DS,
                   without_ds);
}
