/* Whether a domain works, why not, and who can repair it: `status`, `problems` and the grade.
 *
 * It is a function of the replies and of what the test cases reported, and only the decision on
 * CDS records may ask for more. It is made anew, in the run's scratch memory, each time that the
 * record is written:
 *
 *     struct diagnosis d = {c, findings, ...};
 *     diagnose(&d);                                          the rules
 *     diagnosis_add(&d, kind, servers);                      anything else
 *     diagnosis_write(&d, out);
 */
#pragma once

#include "catalogue/problems.h"
#include "checks/check.h"
#include "diagnosis/cds.h"

/* A tag that a test case reported, whatever the levels say, with the servers that it named. */
struct finding {
    struct finding *next;
    int row;                /* in the catalogue */
    struct servers servers; /* the zone's or the parent's */
};

/* Whether the diagnosis wants findings for this row of the catalogue. */
bool finding_is_wanted(int row);

/* A domain has at most one problem of each kind. */
struct problem {
    enum harm harm;
    enum who who;
    struct servers servers;
    struct names hosts; /* name servers without an address; they are written among the servers */
    uint64_t tags[(TAG_COUNT + 63) / 64];
    int64_t since_s;
    /* Details, written where they are set. */
    struct names names; /* the unregistered domains */
    struct section ds;  /* the DS records that would be right */
    int64_t expires_s;
    const char *advice; /* more exact than that of the kind */
};

struct diagnosis {
    struct check *c;
    const struct finding *findings;
    int64_t as_of_s;
    bool allow_private;
    bool validates; /* ZONESWEEP01 is selected */
    enum resolves resolves;
    enum security security;
    struct cds_decision cds;
    struct problem *problems[PROBLEM_KIND_COUNT]; /* NULL where the domain has none */
};

/* Sets the status, and finds the problems. */
void diagnose(struct diagnosis *d);

/* Adds a problem with its kind's usual harm, which the caller may change, or more servers to the
 * one that is there. */
struct problem *diagnosis_add(struct diagnosis *d, enum problem_kind kind, struct servers servers);

static inline void problem_add_tag(struct problem *problem, enum tag tag)
{
    problem->tags[tag / 64] |= UINT64_C(1) << tag % 64;
}

enum harm diagnosis_worst(const struct diagnosis *d);

/* Within the range of the worst harm's grade, and lower with each further problem. */
int diagnosis_score(const struct diagnosis *d);

/* The record's members `status`, `problems` and `cds`. */
void diagnosis_write(const struct diagnosis *d, struct buffer *out);
