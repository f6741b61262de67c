/* The words of the diagnosis: kinds of problem (data/problems.tsv), harm, who repairs, and status.
 * All of it is constant. */
#pragma once

#include "base/util.h"
#include "problem_ids.h" /* enum problem_kind: PROBLEM_SERVER_SILENT, ... PROBLEM_KIND_COUNT */

/* A greater value is worse. No problem has HARM_NONE: it is the worst harm of a sound domain. */
enum harm {
    HARM_NONE,
    HARM_FLAWED,
    HARM_AT_RISK,
    HARM_DEGRADED,
    HARM_DOWN,
    HARM_COUNT,
};

enum who {
    WHO_OPERATOR,
    WHO_REGISTRAR,
    WHO_REGISTRY,
    WHO_COUNT,
};

/* `status.resolves`. UNSETTLED is null in a record. */
enum resolves {
    RESOLVES_UNSETTLED,
    RESOLVES_YES,
    RESOLVES_PARTLY,
    RESOLVES_NO,
    RESOLVES_COUNT,
};

/* `status.dnssec`, and what the validator makes of an answer. UNSETTLED is null in a record. */
enum security {
    SECURITY_UNSETTLED,
    SECURITY_SECURE,
    SECURITY_INSECURE,
    SECURITY_PARTLY_BOGUS,
    SECURITY_BOGUS,
    SECURITY_INDETERMINATE,
    SECURITY_COUNT,
};

/* What a record's diagnosis comes to. */
struct condition {
    uint8_t graded;   /* a bool: false for outcome `unknown`, and for a record of release 0.1 */
    uint8_t harm;     /* enum harm: the worst */
    uint8_t resolves; /* enum resolves */
    uint8_t security; /* enum security */
};

/* Of the graded records. */
struct condition_counts {
    uint64_t harms[HARM_COUNT], resolves[RESOLVES_COUNT], securities[SECURITY_COUNT];
};

static inline void condition_count(struct condition_counts *counts, struct condition condition)
{
    counts->harms[condition.harm] += condition.graded;
    counts->resolves[condition.resolves] += condition.graded;
    counts->securities[condition.security] += condition.graded;
}

struct problem_info {
    const char *name; /* "server_silent" */
    enum harm harm;   /* the usual one; a problem in a record has its own */
    enum who who;     /* likewise */
    const char *title;
    const char *effect; /* what users of the domain notice */
    const char *repair;
};

extern const struct problem_info problem_kinds[PROBLEM_KIND_COUNT];

/* These take any letter case, and give -1 for an unknown name. */
int problem_kind_from_text(const char *name);
int harm_from_text(const char *name);
int who_from_text(const char *name);
int resolves_from_text(const char *name);
int security_from_text(const char *name);

const char *harm_text(enum harm harm); /* "none" for HARM_NONE */
const char *who_text(enum who who);
const char *resolves_text(enum resolves resolves); /* NULL if unsettled */
const char *security_text(enum security security); /* NULL if unsettled */

/* "A" to "F", for a domain's worst harm. */
const char *harm_grade(enum harm worst);
