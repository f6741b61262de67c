/* DNSSEC09: the signatures on the SOA record are in force, and were made by the zone's keys. */
#include "checks/dnssec/cases.h"
#include "checks/dnssec/signed_set.h"

void dnssec09_soa_signatures(struct check *c)
{
    static const struct signed_set_test test = {
        .type = TYPE_SOA,
        .missing = TAG_DS09_MISSING_RRSIG_IN_RESPONSE,
        .premature = TAG_DS09_SOA_RRSIG_NOT_YET_VALID,
        .expired = TAG_DS09_SOA_RRSIG_EXPIRED,
        .unsupported = TAG_DS09_ALGO_NOT_SUPPORTED_BY_ZM,
        .no_key = TAG_DS09_NO_MATCHING_DNSKEY,
        .wrong = TAG_DS09_RRSIG_NOT_VALID_BY_DNSKEY,
    };
    signed_set_run(c, &test);
}
