/* DNSSEC17: the CDNSKEY records are keys of the zone that are fit for a DS, properly signed. */
#include "checks/dnssec/cases.h"
#include "checks/dnssec/request.h"

static bool is_published(const struct rrset *keys, const struct dnskey *cdnskey)
{
    KEYS_EACH (key, keys)
        if (key->tag == cdnskey->tag && !rr_compare_rdata(key->rr, cdnskey->rr))
            return true;
    return false;
}

/* Step 7.6. */
static void examine_cdnskey(struct request *request, const struct rr *rr)
{
    struct dnskey cdnskey = rr_dnskey(rr);
    if (!(cdnskey.flags & DNSKEY_ZONE)) {
        request_found(request, TAG_DS17_CDNSKEY_IS_NON_ZONE, cdnskey.tag);
        return;
    }
    if (!(cdnskey.flags & DNSKEY_SEP))
        request_found(request, TAG_DS17_CDNSKEY_IS_NON_SEP, cdnskey.tag);
    if (is_published(request->keys, &cdnskey))
        request_expect_signatures(request, cdnskey.tag);
    else
        request_found(request, TAG_DS17_CDNSKEY_MATCHES_NO_DNSKEY, cdnskey.tag);
}

void dnssec17_cdnskey(struct check *c)
{
    static const struct request_test test = {
        .type = TYPE_CDNSKEY,
        .examine_record = examine_cdnskey,
        .deletion = TAG_DS17_DELETE_CDNSKEY,
        .mixed_deletion = TAG_DS17_MIXED_DELETE_CDNSKEY,
        .no_keys = TAG_DS17_CDNSKEY_WITHOUT_DNSKEY,
        .keys_not_signed_by_it = TAG_DS17_DNSKEY_NOT_SIGNED_BY_CDNSKEY,
        .not_signed_by_it = TAG_DS17_CDNSKEY_NOT_SIGNED_BY_CDNSKEY,
        .no_signature = TAG_DS17_CDNSKEY_UNSIGNED,
        .unknown_signer = TAG_DS17_CDNSKEY_SIGNED_BY_UNKNOWN_DNSKEY,
        .wrong_signature = TAG_DS17_CDNSKEY_INVALID_RRSIG,
    };
    request_run(c, &test);
}
