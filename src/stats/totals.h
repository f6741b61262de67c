/* The headline figures of a set of records, in a fixed size. Zeroed totals are empty. */
#pragma once

#include "stats/adoption.h"

/* Shares are shown by topic. To add one: give it an id, a row in share_names, and count it in
 * totals_add. The text, the JSON, the report and the file of totals all follow the tables. */
enum topic {
    TOPIC_RESOLVES,
    TOPIC_VALIDATES,
    TOPIC_ADOPTION,
    TOPIC_EXPIRY,
    TOPIC_DENIAL,
    TOPIC_CDS,
    TOPIC_OTHER,
    TOPIC_COUNT,
};

enum share_id {
    SHARE_RESOLVES,
    SHARE_RESOLVES_PARTLY,
    SHARE_RESOLVES_NOT,
    SHARE_SECURE,
    SHARE_INSECURE,
    SHARE_PARTLY_BOGUS,
    SHARE_BOGUS,
    SHARE_INDETERMINATE,
    SHARE_SIGNED,
    SHARE_UNSIGNED,
    SHARE_DS,
    SHARE_SIGNED_WITH_DS,
    SHARE_SIGNED_WITHOUT_DS,
    SHARE_DS_WITHOUT_SIGNATURE,
    SHARE_CDS,
    SHARE_NSEC,
    SHARE_NSEC3,
    SHARE_EXPIRED,
    SHARE_EXPIRE_1_DAY,
    SHARE_EXPIRE_3_DAYS,
    SHARE_EXPIRE_7_DAYS,
    SHARE_CDS_BOOTSTRAP,
    SHARE_CDS_UPDATE,
    SHARE_CDS_DELETE,
    SHARE_CDS_REFUSED,
    SHARE_IPV6,
    SHARE_SPF,
    SHARE_COUNT,
};

extern const struct topic_name {
    const char *object; /* the JSON object that holds its shares; NULL for the outermost */
    const char *title;
} topic_names[TOPIC_COUNT];

extern const struct share_name {
    enum topic topic;
    const char *key, *label; /* the key is unique within the topic's object */
    enum harm alarm;         /* colours its bar */
} share_names[SHARE_COUNT];

#define GRADES "ABCDF"

struct totals {
    uint64_t domains, outcomes[OUTCOME_COUNT];
    uint64_t harms[HARM_COUNT]; /* by the domain's worst problem; only of judged records */
    uint64_t grades[sizeof GRADES - 1], score_sum;
    struct share shares[SHARE_COUNT];
    struct adoption adoption;
    uint64_t only_surveyed;  /* with --survey-only */
    uint64_t sample_domains; /* whose records are of a scan with --sample */
    double sample_fraction;  /* the least of theirs */
    int64_t first_s, last_s; /* 0 if no record has a time */
};

/* Expiry is judged as at `now_s`, or where that is 0 at the record's own time. */
void totals_add(struct totals *totals, const struct result *result, int64_t now_s);

static inline uint64_t totals_known(const struct totals *totals)
{
    return totals->domains - totals->outcomes[OUTCOME_UNKNOWN];
}

/* Whether the records say nothing of health. */
static inline bool totals_only_surveyed(const struct totals *totals)
{
    return totals->only_surveyed && totals->only_surveyed == totals_known(totals);
}

/* The part of the input that a random sample took, as for share_interval; else 0. */
static inline double totals_sampled(const struct totals *totals)
{
    return totals->sample_domains == totals->domains ? totals->sample_fraction : 0;
}

/* The domains whose worst problem is this harmful or worse, of those with a diagnosis. */
struct share totals_harmed(const struct totals *totals, enum harm least);

/* Known domains that have no diagnosis: those scanned by release 1. */
static inline uint64_t totals_undiagnosed(const struct totals *totals)
{
    return totals_known(totals) - totals_harmed(totals, HARM_NONE).of;
}

/* Adds one sentence on how many domains work. */
void totals_headline(struct buffer *out, const struct totals *totals);
