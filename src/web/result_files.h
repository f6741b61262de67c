/* The result files that the server was given: the latest night's report, and searches in it. */
#pragma once

#include "dns/name.h"
#include "records/reader.h"
#include "web/http.h"
#include "web/index.h"
#include "web/options.h"

/* The buffers and `options` never change. The rest belongs to whoever searches. */
struct result_files {
    struct buffer report, style_hash; /* HTML, and its style's hash for the policy */
    struct buffer stats, morning;     /* JSON */
    const struct web_options *options;
    struct result_parser parser;
    struct review review;
    struct index index;
    struct reader **readers; /* kept open, so that files may be renamed or removed */
    size_t file_count;
};

/* Reads every file once. The paths and the options must outlive the result files. */
struct result_files *result_files_open(const char *const *paths, size_t count, int64_t now_s,
                                       const struct web_options *options, struct error *error);

/* Takes NULL too. */
void result_files_close(struct result_files *results);

/* Whether the record belongs to the latest night, and to the selection. */
bool result_files_shows(const struct result_files *results, const struct result *result,
                        size_t file);

enum search_kind {
    SEARCH_DOMAIN,
    SEARCH_TAG,
    SEARCH_CAUSE,
    SEARCH_SELECTION, /* by the conditions alone */
};

struct search {
    enum search_kind kind;
    char name[NAME_TEXT_SIZE];  /* the domain, the tag or the cause */
    char testcase[FIGURE_SIZE]; /* of the tag; empty for any */
    enum cause_kind cause;
    struct {
        char registrar[NAME_TEXT_SIZE], kind[NAME_TEXT_SIZE]; /* empty for any */
        enum harm harm;
        unsigned age_days;
        bool needs_problem;
    } wanted;       /* further conditions of a list, as in struct selection */
    unsigned from;  /* the number of the first record to look at */
    unsigned limit; /* of domains to list */
};

/* Writes the answer as JSON; in search.c. It reads files, so it may take long. */
bool result_files_search(struct result_files *results, const struct search *search,
                         struct buffer *out, struct refusal *refusal);
