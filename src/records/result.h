/* One record (docs/record.md), read back. Only the contract's fields must be there. */
#pragma once

#include "base/json_read.h"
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
    const char *operator_name;               /* the end of `name` */
    const char *address, *as_org, *software; /* or NULL */
    int64_t asn;                             /* or -1 */
    const struct jr_node *json;
};

struct result_message {
    const struct kind *kind;
    enum level level;
    const struct jr_node *args, *json;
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
    struct vocabulary vocabulary;
    struct buffer text, nodes, servers, messages;
    struct result result;
};

/* NULL if the line is no record. Once its buffers have grown, this allocates nothing. */
const struct result *result_parse(struct result_parser *parser, const char *line, size_t size,
                                  struct error *error);
void result_parser_free(struct result_parser *parser);

/* Whether a message has this tag; `testcase` may be NULL for any. */
bool result_has_tag(const struct result *result, const char *testcase, const char *tag);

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
