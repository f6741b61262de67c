/* One record (docs/record.md), read back. Only the contract's fields must be there. */
#pragma once

#include "base/json_read.h"
#include "catalogue/problems.h"
#include "config/providers.h"
#include "records/names.h"
#include "records/vocabulary.h"

enum truth {
    TRUTH_UNKNOWN,
    TRUTH_NO,
    TRUTH_YES,
};

enum denial_kind {
    DENIAL_KIND_UNKNOWN,
    DENIAL_KIND_NSEC,
    DENIAL_KIND_NSEC3,
};

enum case_state {
    CASE_NOT_SELECTED,
    CASE_SKIPPED,
    CASE_RAN,
};

struct result_server {
    const char *name;
    const char *operator_name;               /* never NULL */
    const char *address, *as_org, *software; /* or NULL */
    int64_t asn;                             /* or -1 */
    const struct jr_node *json;
};

struct result_message {
    const struct kind *kind;
    enum level level;
    const struct jr_node *args, *json;
};

struct result_problem {
    const char *kind, *who; /* the kind may be one of a later release */
    enum harm harm;
    int64_t since_s;                      /* the record's `as_of` where it has no `since` */
    int age_days;                         /* UTC calendar days from `since` to `as_of` */
    const struct jr_node *servers, *tags; /* arrays of strings, or NULL */
    const struct jr_node *json;
};

/* All of it belongs to the parser, and lasts until that reads the next line. */
struct result {
    const char *line; /* as it was read, without the newline and with no NUL after it */
    size_t line_size;
    const struct jr_node *json, *facts;

    const char *domain;
    enum outcome outcome;
    int score;                                      /* -1 if the outcome is unknown */
    const char *scan_id, *settings, *input, *shard; /* or NULL */
    int64_t time_s;                                 /* or 0 */
    enum level level;                               /* the lowest written */
    uint8_t cases[CASES_MAX];                       /* enum case_state, by case_id */

    const char *basis;               /* as `settings`, but the same for any --now; or NULL */
    const char *version, *registrar; /* or NULL */
    const char *operator_name; /* from the servers' names where the record has none; or NULL */
    int64_t as_of_s;           /* `time` where the record has no `as_of`; or 0 */

    /* Records of release 1 have no diagnosis. With outcome `unknown` it says nothing. */
    bool diagnosed;
    size_t unconfirmed_count; /* they follow the others in `problems`, and count for no harm */
    bool only_surveyed; /* by --survey-only: it has no grade, and a lack of problems says nothing */
    enum resolves resolves;
    enum security security;
    enum harm harm; /* the worst among the problems */
    const struct result_problem *problems;
    size_t problem_count;

    const struct result_server *servers;
    const struct result_message *messages;
    size_t server_count, message_count;

    enum truth is_signed, ds, cds, ipv6, spf;
    enum denial_kind denial;
    int64_t expiry_s;       /* or 0 */
    uint64_t algorithms[4]; /* a bit for each algorithm among the keys */
};

/* A zeroed parser is ready for use. Kinds stay valid until it is freed. */
struct result_parser {
    const struct providers
        *providers; /* the user's; set it before the first record, or not at all */
    bool skims;     /* leaves out servers, messages, test cases, facts and owners, but for `json` */
    struct vocabulary vocabulary;
    struct jr_document document;
    struct buffer servers, messages, problems;
    struct result result;
};

/* NULL if the line is no record. Once its buffers have grown, this allocates nothing. */
const struct result *result_parse(struct result_parser *parser, const char *line, size_t size,
                                  struct error *error);
void result_parser_free(struct result_parser *parser);

/* The name of an operator's provider, given one that an earlier release or table had; else `name`.
 */
const char *operator_present_name(const struct providers *providers, const char *name);

/* Whether a message has this tag; `testcase` may be NULL for any. */
bool result_has_tag(const struct result *result, const char *testcase, const char *tag);

/* The first, and so the worst, problem of this kind; or NULL. */
const struct result_problem *result_problem(const struct result *result, const char *kind);

/* Whether the diagnosis is there, and tells of the night of the scan. */
static inline bool result_is_judged(const struct result *result)
{
    return result->diagnosed && result->outcome != OUTCOME_UNKNOWN;
}

/* Adds a message as a sentence, in plain text that still needs escaping. */
void message_text_from_json(struct buffer *out, const struct kind *kind, const char *args_json);

static inline bool algorithm_in(const uint64_t algorithms[4], int algorithm)
{
    return algorithms[algorithm / 64] >> algorithm % 64 & 1;
}

/* Equal texts, or both NULL. */
static inline bool same_text(const char *a, const char *b)
{
    return a && b ? !strcmp(a, b) : a == b;
}

/* Whether two scans had the same settings, --now aside. */
static inline bool same_settings(const char *settings_a, const char *basis_a,
                                 const char *settings_b, const char *basis_b)
{
    return same_text(settings_a, settings_b) || (basis_a && same_text(basis_a, basis_b));
}
