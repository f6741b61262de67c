/* DNSSEC18: CDS and CDNSKEY are signed by a key that the parent's DS records point to. */
#include "checks/dnssec/apex.h"
#include "checks/dnssec/cases.h"
#include "checks/dnssec/findings.h"

/* Steps 13.3 and 14.3. `keys` may be NULL. Digests and signatures are for other test cases. */
static bool is_trusted(const struct rrset *set, const struct rrset *keys,
                       const struct rrset *ds_records)
{
    RECORDS_EACH (rr, ds_records) {
        uint16_t tag = rr_ds(rr).tag;
        if (keys && rrset_key_with_tag(keys, tag) && rrset_has_signature_with_tag(set, tag))
            return true;
    }
    return false;
}

void dnssec18_cds_trust(struct check *c)
{
    const struct rrset ds_records = parent_ds_records(c, reply_authoritative);
    if (!ds_records.count)
        return;
    apex_ask_all(c, TYPE_CDS);
    apex_ask_all(c, TYPE_CDNSKEY);
    if (!apex_ask_all(c, TYPE_DNSKEY))
        return;

    struct findings findings = {.c = c};
    bool any_keys = false;
    SERVERS_EACH (server, c->zone->all_ips) {
        /* Step 10. A bad reply ends the server's turn. */
        const struct rrset *cds = apex_fetch(c, server, TYPE_CDS);
        const struct rrset *cdnskeys = cds ? apex_fetch(c, server, TYPE_CDNSKEY) : NULL;
        const struct rrset *keys = cdnskeys ? apex_records(c, server, TYPE_DNSKEY) : NULL;
        any_keys |= keys != NULL;
        if (cds && cds->count && !is_trusted(cds, keys, &ds_records))
            found_at_ip(&findings, TAG_DS18_NO_MATCH_CDS_RRSIG_DS, server);
        if (cdnskeys && cdnskeys->count && !is_trusted(cdnskeys, keys, &ds_records))
            found_at_ip(&findings, TAG_DS18_NO_MATCH_CDNSKEY_RRSIG_DS, server);
    }
    if (any_keys) /* step 12 */
        findings_report(&findings);
}
