/* The table of the survey's facts. A new fact is one row here, and one function in a file of this
 * folder. The record's member, its place among the `unknown`, its carrying over, and its shares in
 * `stats` and the report all follow from the row. */
#pragma once

#include "base/util.h"

/* ROW(name, how it is counted, the values of a choice, title). The function is survey_NAME. */
#define SURVEY_FACTS(ROW)                                                                          \
    ROW(apex_a, COUNTS_TRUE, NULL, "IPv4 address at the apex")                                     \
    ROW(apex_aaaa, COUNTS_TRUE, NULL, "IPv6 address at the apex")                                  \
    ROW(https, COUNTS_TRUE, NULL, "HTTPS record")                                                  \
    ROW(caa, COUNTS_FILLED, NULL, "CAA limits the issuers")                                        \
    ROW(dmarc, COUNTS_EACH, "reject quarantine none invalid absent", "DMARC policy")               \
    ROW(spf, COUNTS_EACH, "valid invalid absent", "SPF policy")                                    \
    ROW(spf_all, COUNTS_EACH, "- ~ ? +", "SPF qualifier of all")                                   \
    ROW(spf_lookups, COUNTS_EXCESS, NULL, "SPF needs over 10 lookups")                             \
    ROW(mta_sts, COUNTS_TRUE, NULL, "MTA-STS record")                                              \
    ROW(tls_rpt, COUNTS_TRUE, NULL, "TLS-RPT record")                                              \
    ROW(dane, COUNTS_EACH, "all some none", "Mail hosts with DANE")                                \
    ROW(zonemd, COUNTS_TRUE, NULL, "ZONEMD record")                                                \
    ROW(csync, COUNTS_TRUE, NULL, "CSYNC record")

/* What a fact's share counts, among the domains for which it is not null. */
enum fact_counting {
    COUNTS_TRUE,   /* true */
    COUNTS_FILLED, /* not empty */
    COUNTS_EACH,   /* each value, with a share of its own */
    COUNTS_EXCESS, /* above SPF_LOOKUPS_ALLOWED */
};

#define FACT_NUMBER(name, ...) SURVEY_FACT_##name,
enum {
    SURVEY_FACTS(FACT_NUMBER) SURVEY_FACT_COUNT
};
#undef FACT_NUMBER

enum {
    SPF_LOOKUPS_ALLOWED = 10 /* RFC 7208 section 4.6.4 */
};

struct buffer;
struct check;

/* Each is written like a test case (checks/check.h). It writes one JSON value and returns true, or
 * returns false where no usable answer came. Null is the value of a fact that does not apply. */
#define FACT_FUNCTION(name, ...) bool survey_##name(struct check *c, struct buffer *out);
SURVEY_FACTS(FACT_FUNCTION)
#undef FACT_FUNCTION

struct survey_fact {
    const char *name;
    enum fact_counting counting;
    const char *values; /* parted by spaces */
    const char *title;
    bool (*find)(struct check *c, struct buffer *out);
};

extern const struct survey_fact survey_facts[SURVEY_FACT_COUNT];
