/* The table of the DNSSEC test cases. */
#include "checks/dnssec/apex.h"
#include "checks/dnssec/cases.h"

static const char *if_unsigned(struct check *c)
{
    return check_saw(c, TESTCASE_DNSSEC07, TAG_DS07_NOT_SIGNED) ? "zone is not signed" : NULL;
}

static const char *if_unsigned_or_no_ds(struct check *c)
{
    const char *reason = if_unsigned(c);
    if (reason || c->waiting)
        return reason;
    return parent_ds_records(c, reply_dnssec_authoritative).count ? NULL : "no DS record was found";
}

static const struct check_entry entries[] = {
    {TESTCASE_DNSSEC07, dnssec07_signed, NULL},
    {TESTCASE_DNSSEC11, dnssec11_ds_needs_keys, NULL},
    {TESTCASE_DNSSEC01, dnssec01_digest_types, if_unsigned},
    {TESTCASE_DNSSEC02, dnssec02_ds_matches_key, if_unsigned},
    {TESTCASE_DNSSEC03, dnssec03_nsec3_parameters, if_unsigned},
    {TESTCASE_DNSSEC04, dnssec04_lifetimes, if_unsigned},
    {TESTCASE_DNSSEC05, dnssec05_algorithms, if_unsigned},
    {TESTCASE_DNSSEC06, dnssec06_signatures_served, if_unsigned},
    {TESTCASE_DNSSEC08, dnssec08_dnskey_signatures, if_unsigned},
    {TESTCASE_DNSSEC09, dnssec09_soa_signatures, if_unsigned},
    {TESTCASE_DNSSEC10, dnssec10_denial, if_unsigned},
    {TESTCASE_DNSSEC12, dnssec12_completeness, if_unsigned_or_no_ds},
    {TESTCASE_DNSSEC13, dnssec13_all_algorithms, if_unsigned},
    {TESTCASE_DNSSEC14, dnssec14_key_sizes, if_unsigned},
    {TESTCASE_DNSSEC15, dnssec15_cds_presence, if_unsigned},
    {TESTCASE_DNSSEC16, dnssec16_cds, if_unsigned},
    {TESTCASE_DNSSEC17, dnssec17_cdnskey, if_unsigned},
    {TESTCASE_DNSSEC18, dnssec18_cds_trust, if_unsigned},
};

const struct check_area dnssec_area = {entries, COUNT_OF(entries), dnssec_facts, NULL};
