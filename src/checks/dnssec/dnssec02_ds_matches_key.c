/* DNSSEC02: the DS records lead to keys that sign the DNSKEY set. */
#include "checks/dnssec/cases.h"
#include "checks/dnssec/findings.h"
#include "checks/dnssec/judge.h"

/* How far the chain of trust gets on one server. */
enum reach {
    REACH_NO_KEY,
    REACH_KEY,
    REACH_SIGNATURE, /* one that is right, or that we could not check */
};

/* Step 6.8. */
static enum reach follow_key(struct judge *judge, struct findings *findings,
                             const struct server *server, const struct rrset *keys,
                             const struct dnskey *key)
{
    switch (judge_signed_by(judge, keys, key)) {
    case VERDICT_ABSENT:
        found_key_at_ip(findings, TAG_DS02_NO_MATCHING_DNSKEY_RRSIG, key->tag, server);
        return REACH_KEY;
    case VERDICT_WRONG:
        found_key_at_ip(findings, TAG_DS02_RRSIG_NOT_VALID_BY_DNSKEY, key->tag, server);
        return REACH_KEY;
    case VERDICT_UNSUPPORTED:
        found_unsupported(findings, TAG_DS02_ALGO_NOT_SUPPORTED_BY_ZM, key->tag, key->algorithm,
                          server);
        return REACH_SIGNATURE;
    default:
        return REACH_SIGNATURE;
    }
}

/* Step 6.7. */
static enum reach follow_ds(struct judge *judge, struct findings *findings,
                            const struct server *server, const struct rrset *keys, struct ds ds)
{
    enum verdict match = VERDICT_ABSENT;
    const struct dnskey *key = judge_key_of_ds(judge, &ds, keys, &match);
    if (!key) {
        found_key_at_ip(findings, TAG_DS02_NO_DNSKEY_FOR_DS, ds.tag, server);
        return REACH_NO_KEY;
    }
    if (match == VERDICT_UNCHECKED) /* the DS may mean another key with that tag */
        return REACH_SIGNATURE;
    if (match == VERDICT_WRONG)
        found_key_at_ip(findings, TAG_DS02_NO_MATCH_DS_DNSKEY, ds.tag, server);
    if (!(key->flags & DNSKEY_ZONE)) {
        found_key_at_ip(findings, TAG_DS02_DNSKEY_NOT_FOR_ZONE_SIGNING, ds.tag, server);
        return REACH_NO_KEY;
    }
    if (!(key->flags & DNSKEY_SEP))
        found_key_at_ip(findings, TAG_DS02_DNSKEY_NOT_SEP, ds.tag, server);
    return follow_key(judge, findings, server, keys, key);
}

void dnssec02_ds_matches_key(struct check *c)
{
    const struct rrset ds_records = parent_ds_records(c, reply_dnssec_authoritative);
    if (!ds_records.count || !apex_ask_all(c, TYPE_DNSKEY))
        return;

    struct judge judge = judge_start(c);
    struct findings findings = {.c = c};
    struct servers without_key = {0}, without_signature = {0};
    SERVERS_EACH (server, c->zone->all_ips) {
        const struct reply *reply = apex_ask(c, server, TYPE_DNSKEY);
        const struct rrset *keys = apex_set(c, reply, TYPE_DNSKEY);
        if (!reply_dnssec_authoritative(reply) || !keys->count)
            continue;
        enum reach furthest = REACH_NO_KEY;
        RECORDS_EACH (rr, &ds_records) {
            enum reach reach = follow_ds(&judge, &findings, server, keys, rr_ds(rr));
            furthest = MAX_OF(furthest, reach);
        }
        if (furthest != REACH_SIGNATURE)
            set_add(c, furthest == REACH_KEY ? &without_signature : &without_key, server);
    }

    findings_report(&findings);
    /* Steps 14 to 16. */
    if (without_key.count)
        report_ns_ip_list(c, TAG_DS02_NO_VALID_DNSKEY_FOR_ANY_DS, without_key);
    else
        report_ns_ip_list(c, TAG_DS02_DNSKEY_NOT_SIGNED_BY_ANY_DS, without_signature);
}
