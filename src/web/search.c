/* Finds a domain's record, or a page of the domains behind a tag or a cause. */
#include "base/json.h"
#include "catalogue/score.h"
#include "web/findings.h"
#include "web/result_files.h"
#include "web/test_request.h"

enum {
    PAGE_READS_MAX = 200000 /* records read for one page, so that other searches get their turn */
};

struct hunt {
    struct result_files *results;
    const struct search *search;
    struct buffer *out;
    const struct block *block; /* the last one read */
    uint64_t next;             /* the number of the record that its reader gives next */
    unsigned found, reads;
    bool ended;
    uint64_t rest; /* the record that the next page starts with, or 0 */
};

static void take_record(struct hunt *hunt, const struct result *result)
{
    struct buffer *out = hunt->out;
    if (strcmp(result->domain, hunt->search->name) != 0)
        return;
    out->size = 0;
    jw_open(out, '{');
    test_request_write_domain(out, result->domain);
    findings_write(jw_key(out, "findings"), result);
    jw_raw(jw_key(out, "record"), result->line, result->line_size);
    jw_close(out, '}');
    hunt->found++;
    hunt->ended = result->outcome != OUTCOME_UNKNOWN; /* else a later try may follow */
}

static void take_row(struct hunt *hunt, const struct result *result, uint64_t number)
{
    const struct search *search = hunt->search;
    struct buffer *out = hunt->out;
    bool matches =
        search->kind == SEARCH_TAG
            ? result_has_tag(result, *search->testcase ? search->testcase : NULL, search->name)
            : result_has_cause(result, search->cause, search->name);
    if (++hunt->reads > PAGE_READS_MAX || (matches && hunt->found == search->limit)) {
        hunt->rest = number;
        hunt->ended = true;
    } else if (matches) {
        hunt->found++;
        jw_open(out, '{');
        test_request_write_domain(out, result->domain);
        jw_string(jw_key(out, "outcome"), outcome_text(result->outcome));
        jw_string(jw_key(out, "grade"), result->score < 0 ? NULL : grade_of(result->score));
        jw_close(out, '}');
    }
}

/* A seek decodes from the start of the frame, which for gzip or xz is that of the file. So within
 * a frame it is quicker to read on. */
static bool go_to(struct hunt *hunt, const struct block *block, struct error *error)
{
    const struct block *last = hunt->block;
    hunt->block = block;
    if (last && last->file == block->file &&
        (hunt->next == block->first || last->place.start == block->place.start))
        return true;
    hunt->next = block->first;
    return reader_seek(hunt->results->readers[block->file], block->place, error);
}

static bool read_block(struct hunt *hunt, const struct block *block, struct error *error)
{
    const struct result *result;
    if (!go_to(hunt, block, error))
        return false;
    while (!hunt->ended && hunt->next < block->end) {
        uint64_t number = hunt->next++;
        if (!reader_next(hunt->results->readers[block->file], &result, error))
            return false;
        if (!result || !history_night(&hunt->results->history, result, block->file) ||
            (number == block->first && index_key(result->domain).low != block->first_domain))
            return error_set(error, "a result file has been rewritten");
        if (number < hunt->search->from || !result_files_shows(hunt->results, result, block->file))
            continue;
        if (hunt->search->kind == SEARCH_DOMAIN)
            take_record(hunt, result);
        else
            take_row(hunt, result, number);
    }
    return true;
}

bool result_files_search(struct result_files *results, const struct search *search,
                         struct buffer *out, struct refusal *refusal)
{
    struct hunt hunt = {.results = results, .search = search, .out = out};
    struct fingerprint key = index_key(search->name);
    struct error error;
    buffer_add_text(out, "{\"domains\":[");
    for (size_t i = 0; i < results->index.count && !hunt.ended; i++) {
        const struct block *block = results->index.blocks[i];
        if (block->end > search->from && block_may_have(block, key) &&
            !read_block(&hunt, block, &error)) {
            say("%s", error.text); /* it has a path, which is not for visitors */
            return refuse(refusal, HTTP_INTERNAL, "results_changed",
                          "The results have changed since the server started. Its operator must "
                          "start it again.");
        }
    }
    if (search->kind == SEARCH_DOMAIN)
        return hunt.found || refuse(refusal, HTTP_NOTFOUND, "not_found",
                                    "The results have no record of %.300s.", search->name);
    jw_close(out, ']');
    if (hunt.rest)
        jw_number(jw_key(out, "next"), (int64_t)hunt.rest);
    else
        jw_null(jw_key(out, "next"));
    jw_close(out, '}');
    return true;
}
