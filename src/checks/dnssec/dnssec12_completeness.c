/* DNSSEC12: every algorithm in the DS set has a key that signs the DNSKEY set, on every server.
 * The specification is docs/dnssec12.md. */
#include "checks/dnssec/cases.h"
#include "checks/dnssec/findings.h"
#include "checks/dnssec/judge.h"

/* How far a DS gets, from worst to best. An algorithm gets as far as its best DS. */
enum reach {
    REACH_NO_KEY,
    REACH_NO_SIGNATURE,
    REACH_UNSUPPORTED,
    REACH_UNCHECKED,
    REACH_COMPLETE,
};

static enum reach follow_to_key(struct judge *judge, const struct ds *ds, const struct rrset *keys,
                                const struct dnskey *key)
{
    if (key->tag != ds->tag || key->algorithm != ds->algorithm || !(key->flags & DNSKEY_ZONE) ||
        key->protocol != DNSKEY_PROTOCOL)
        return REACH_NO_KEY;
    enum verdict digest = judge_ds(judge, ds, key);
    if (digest == VERDICT_WRONG)
        return REACH_NO_KEY;
    if (digest == VERDICT_UNCHECKED)
        return REACH_UNCHECKED;
    switch (judge_signed_by(judge, keys, key)) {
    case VERDICT_RIGHT:
        return digest == VERDICT_RIGHT ? REACH_COMPLETE : REACH_UNSUPPORTED;
    case VERDICT_UNSUPPORTED:
        return REACH_UNSUPPORTED;
    case VERDICT_UNCHECKED:
        return REACH_UNCHECKED;
    default:
        return REACH_NO_SIGNATURE;
    }
}

/* Step 3. */
static enum reach follow_algorithm(struct judge *judge, uint8_t algorithm,
                                   const struct rrset *ds_records, const struct rrset *keys)
{
    enum reach best = REACH_NO_KEY;
    RECORDS_EACH (rr, ds_records) {
        struct ds ds = rr_ds(rr);
        if (ds.algorithm != algorithm)
            continue;
        KEYS_EACH (key, keys) {
            enum reach reach = follow_to_key(judge, &ds, keys, key);
            best = MAX_OF(best, reach);
            if (best >= REACH_UNCHECKED)
                return best;
        }
    }
    return best;
}

void dnssec12_completeness(struct check *c)
{
    static const enum tag tags[] = {
        [REACH_NO_KEY] = TAG_DS12_ALGO_WITHOUT_DNSKEY,
        [REACH_NO_SIGNATURE] = TAG_DS12_ALGO_WITHOUT_VALID_RRSIG,
        [REACH_UNSUPPORTED] = TAG_DS12_ALGO_NOT_VERIFIED,
        [REACH_COMPLETE] = TAG_DS12_ALGO_COMPLETE,
    };
    const struct rrset ds_records = parent_ds_records(c, reply_dnssec_authoritative);
    if (!ds_records.count || !apex_ask_all(c, TYPE_DNSKEY))
        return;

    struct judge judge = judge_start(c);
    struct findings findings = {.c = c};
    bool done[UINT8_MAX + 1] = {0};
    RECORDS_EACH (rr, &ds_records) {
        uint8_t algorithm = rr_ds(rr).algorithm;
        if (done[algorithm])
            continue;
        done[algorithm] = true;
        SERVERS_EACH (server, c->zone->all_ips) {
            const struct rrset *keys = apex_fetch(c, server, TYPE_DNSKEY);
            if (!keys)
                continue;
            enum reach reach = follow_algorithm(&judge, algorithm, &ds_records, keys);
            if (reach != REACH_UNCHECKED)
                found_algorithm(&findings, tags[reach], algorithm, server);
        }
    }
    findings_report(&findings);
}
