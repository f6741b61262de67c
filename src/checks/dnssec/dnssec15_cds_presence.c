/* DNSSEC15: CDS and CDNSKEY come as a pair, say the same, and are the same on every server. */
#include "checks/dnssec/cases.h"
#include "checks/dnssec/findings.h"
#include "checks/dnssec/judge.h"

/* The sets of one type from all servers. */
struct agreement {
    const struct rrset *first;
    bool differs, any_records;
};

static void compare(struct agreement *agreement, const struct rrset *set)
{
    if (!set)
        return;
    if (!agreement->first)
        agreement->first = set;
    agreement->differs |= !rrset_equal(agreement->first, set);
    agreement->any_records |= set->count > 0;
}

/* With a digest that we cannot compute, key tag and algorithm must do. */
static bool same_key(struct judge *judge, const struct ds *cds, const struct dnskey *cdnskey)
{
    if (cds->algorithm != cdnskey->algorithm)
        return false;
    return cds->algorithm == ALGORITHM_DELETE || judge_ds(judge, cds, cdnskey) > VERDICT_WRONG;
}

/* Step 8.4. */
static bool sets_match(struct judge *judge, const struct rrset *cds_set,
                       const struct rrset *cdnskeys)
{
    bool *has_cds = arena_zero(judge->c->scratch, cdnskeys->count * sizeof *has_cds);
    RECORDS_EACH (rr, cds_set) {
        struct ds cds = rr_ds(rr);
        bool has_cdnskey = false;
        for (size_t i = 0; i < cdnskeys->count; i++)
            if (same_key(judge, &cds, &cdnskeys->keys[i]))
                has_cdnskey = has_cds[i] = true;
        if (!has_cdnskey)
            return false;
    }
    for (size_t i = 0; i < cdnskeys->count; i++)
        if (!has_cds[i])
            return false;
    return true;
}

/* Steps 7 and 8. */
static void examine_pair(struct judge *judge, struct findings *findings,
                         const struct server *server, const struct rrset *cds,
                         const struct rrset *cdnskeys)
{
    if (cds->count && cdnskeys->count) {
        found_at_ip(findings, TAG_DS15_HAS_CDS_AND_CDNSKEY, server);
        if (!sets_match(judge, cds, cdnskeys))
            found_at_ip(findings, TAG_DS15_MISMATCH_CDS_CDNSKEY, server);
    } else if (cds->count) {
        found_at_ip(findings, TAG_DS15_HAS_CDS_NO_CDNSKEY, server);
    } else if (cdnskeys->count) {
        found_at_ip(findings, TAG_DS15_HAS_CDNSKEY_NO_CDS, server);
    }
}

void dnssec15_cds_presence(struct check *c)
{
    apex_ask_all(c, TYPE_CDS);
    if (!apex_ask_all(c, TYPE_CDNSKEY))
        return;

    struct judge judge = judge_start(c);
    struct findings findings = {.c = c};
    struct agreement on_cds = {0}, on_cdnskey = {0};
    SERVERS_EACH (server, c->zone->all_ips) {
        /* Step 5. */
        const struct rrset *cds = apex_fetch(c, server, TYPE_CDS);
        const struct rrset *cdnskeys = cds ? apex_fetch(c, server, TYPE_CDNSKEY) : NULL;
        compare(&on_cds, cds);
        compare(&on_cdnskey, cdnskeys);
        if (cdnskeys)
            examine_pair(&judge, &findings, server, cds, cdnskeys);
    }

    if (!on_cds.any_records && !on_cdnskey.any_records) /* step 6 */
        REPORT0(c, TAG_DS15_NO_CDS_CDNSKEY);
    findings_report(&findings);
    if (on_cds.differs)
        REPORT0(c, TAG_DS15_INCONSISTENT_CDS);
    if (on_cdnskey.differs)
        REPORT0(c, TAG_DS15_INCONSISTENT_CDNSKEY);
}
