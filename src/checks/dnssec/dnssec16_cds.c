/* DNSSEC16: the CDS records point to keys that are fit for a DS, and are properly signed. */
#include "checks/dnssec/cases.h"
#include "checks/dnssec/request.h"

/* Step 7.6. The key tag decides; the digest only chooses among keys that share one. */
static void examine_cds(struct request *request, const struct rr *rr)
{
    struct ds cds = rr_ds(rr);
    enum verdict match = VERDICT_ABSENT;
    const struct dnskey *key = judge_key_of_ds(&request->judge, &cds, request->keys, &match);
    if (match == VERDICT_UNCHECKED)
        return;
    if (!key) {
        request_found(request, TAG_DS16_CDS_MATCHES_NO_DNSKEY, cds.tag);
    } else if (!(key->flags & DNSKEY_ZONE)) {
        request_found(request, TAG_DS16_CDS_MATCHES_NON_ZONE_DNSKEY, cds.tag);
    } else {
        request_expect_signatures(request, cds.tag);
        if (!(key->flags & DNSKEY_SEP))
            request_found(request, TAG_DS16_CDS_MATCHES_NON_SEP_DNSKEY, cds.tag);
    }
}

void dnssec16_cds(struct check *c)
{
    static const struct request_test test = {
        .type = TYPE_CDS,
        .examine_record = examine_cds,
        .deletion = TAG_DS16_DELETE_CDS,
        .mixed_deletion = TAG_DS16_MIXED_DELETE_CDS,
        .no_keys = TAG_DS16_CDS_WITHOUT_DNSKEY,
        .keys_not_signed_by_it = TAG_DS16_DNSKEY_NOT_SIGNED_BY_CDS,
        .not_signed_by_it = TAG_DS16_CDS_NOT_SIGNED_BY_CDS,
        .no_signature = TAG_DS16_CDS_UNSIGNED,
        .unknown_signer = TAG_DS16_CDS_SIGNED_BY_UNKNOWN_DNSKEY,
        .wrong_signature = TAG_DS16_CDS_INVALID_RRSIG,
    };
    request_run(c, &test);
}
