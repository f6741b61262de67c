/* The statistics of a set of records, in bounded memory. docs/results.md defines each figure. */
#pragma once

#include "records/causes.h"
#include "stats/concentration.h"
#include "stats/method.h"
#include "stats/problem_counts.h"

/* The first three are numbered as in enum cause_kind. */
enum grouping {
    BY_ADDRESS,
    BY_SERVER,
    BY_OPERATOR,
    BY_AS, /* named by the number */
    BY_SOFTWARE,
    BY_REGISTRAR,
    BY_CDS_REFUSAL,
    GROUPING_COUNT,
};

struct tag_count {
    const struct kind *kind; /* NULL: no record has it */
    enum level level;        /* the highest that it had */
    uint64_t domains, unknown;
    uint64_t record;                     /* the last one that counted here */
    uint64_t not_run;                    /* domains with the tag, though its case did not finish */
    struct buffer example, example_args; /* the first domain by name, and its arguments as JSON */
    bool example_unknown;
};

/* Zeroed statistics are empty. They are large, and borrow kinds from the records' parser. */
struct stats {
    int64_t now_s;                     /* see totals_add */
    const struct providers *providers; /* for their common names; or NULL */
    struct totals totals;
    struct problem_counts problems;
    struct tag_count tags[KINDS_MAX];     /* by kind */
    uint64_t ran[LEVEL_COUNT][CASES_MAX]; /* by the lowest level written */
    uint64_t algorithms[UINT8_MAX + 1], algorithms_of, software_of;
    struct groups groups[GROUPING_COUNT];
    struct concentration concentration;
    struct method method;
    struct buffer zone; /* the longest suffix that all domains lie below */
    struct buffer scratch;
};

void stats_add(struct stats *stats, const struct result *result);

/* Frees what they hold, and leaves them empty with the same `now_s` and `providers`. */
void stats_clear(struct stats *stats);

/* Of the domains with a known outcome. */
struct share stats_tag_share(const struct stats *stats, const struct tag_count *tag);

/* Worst first, then commonest. The caller frees the array. */
const struct tag_count **stats_tags(const struct stats *stats, size_t *count);

/* Whether the tag only says that a zone is unsigned, which is a matter of adoption. */
bool stats_tag_is_adoption(const struct tag_count *tag);

struct cause {
    enum cause_kind kind;
    const struct group *group; /* with its name, and the domains harmed, cleared and affected */
    /* The commonest of its worst problems; NULL where only records of release 1 name it. */
    const struct problem_count *problem;
    const struct kind *fault; /* the tag that goes with that, or NULL if none does */
    uint64_t fault_domains;
};

/* The most harmful first. The caller frees the array. */
struct cause *stats_causes(const struct stats *stats, size_t *count);

/* For stats_add: `groups` has those of each server of the record, by enum cause_kind. */
void causes_add(struct stats *stats, const struct result *result,
                struct group *(*groups)[CAUSE_KIND_COUNT]);

/* What is written of the statistics. */
struct stats_view {
    size_t top;                    /* the most rows of each ranking */
    bool public;                   /* nothing that may be the name of a domain in the zone */
    const struct history *history; /* optional: for the survey by night */
};

/* The groups that the view shows, largest or most harmed first. The caller frees the array. */
const struct group **stats_groups(const struct stats *stats, struct stats_view view,
                                  enum grouping by, bool by_harm, size_t *count);

/* Adds the members for the totals to an open object. `stats` may be NULL. */
void totals_write_json(struct buffer *out, const struct totals *totals, const struct stats *stats);

void stats_write_json(struct buffer *out, const struct stats *stats, struct stats_view view);

/* The text is safe for a terminal. */
void stats_write_text(struct buffer *out, const struct stats *stats, struct stats_view view);
