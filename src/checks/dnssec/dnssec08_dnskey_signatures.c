/* DNSSEC08: the signatures on the DNSKEY set are in force, and were made by the zone's keys. */
#include "checks/dnssec/cases.h"
#include "checks/dnssec/signed_set.h"

void dnssec08_dnskey_signatures(struct check *c)
{
    static const struct signed_set_test test = {
        .type = TYPE_DNSKEY,
        .missing = TAG_DS08_MISSING_RRSIG_IN_RESPONSE,
        .premature = TAG_DS08_DNSKEY_RRSIG_NOT_YET_VALID,
        .expired = TAG_DS08_DNSKEY_RRSIG_EXPIRED,
        .unsupported = TAG_DS08_ALGO_NOT_SUPPORTED_BY_ZM,
        .no_key = TAG_DS08_NO_MATCHING_DNSKEY,
        .wrong = TAG_DS08_RRSIG_NOT_VALID_BY_DNSKEY,
    };
    signed_set_run(c, &test);
}
