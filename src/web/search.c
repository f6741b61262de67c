/* Finds a domain's record, or a page of the domains behind a tag, a cause or a selection. */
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
    struct selection wanted;
    struct block block; /* the last one read; `end` is 0 before the first */
    uint64_t next;      /* the number of the record that its reader gives next */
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
    diagnosis_write_members(out, result, hunt->results->parser.providers);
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
    bool matches = selection_takes(&hunt->wanted, result);
    if (matches && search->kind == SEARCH_TAG)
        matches = result_has_tag(result, *search->testcase ? search->testcase : NULL, search->name);
    else if (matches && search->kind == SEARCH_CAUSE)
        matches = result_has_cause(result, search->cause, search->name);
    if (++hunt->reads > PAGE_READS_MAX || (matches && hunt->found == search->limit)) {
        hunt->rest = number;
        hunt->ended = true;
    } else if (matches) {
        hunt->found++;
        jw_open(out, '{');
        test_request_write_domain(out, result->domain);
        jw_string(jw_key(out, "outcome"), outcome_text(result->outcome));
        jw_string(jw_key(out, "grade"), result->score < 0 ? NULL : grade_of(result->score));
        jw_string(jw_key(out, "harm"), result_is_judged(result) ? harm_text(result->harm) : NULL);
        jw_string(jw_key(out, "registrar"), result->registrar);
        jw_close(out, '}');
    }
}

/* A seek decodes from the start of the frame, which for gzip or xz is that of the file. So within
 * a frame it is quicker to read on. */
static bool go_to(struct hunt *hunt, const struct block *block, struct error *error)
{
    struct block last = hunt->block;
    hunt->block = *block;
    if (last.end && last.file == block->file &&
        (hunt->next == block->first || last.place.start == block->place.start))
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
        if (!result || !history_night(&hunt->results->review.history, result, block->file) ||
            (number == block->first && index_key(result->domain) != block->first_domain))
            return error_set(error, "a result file has been rewritten");
        if (number < MAX_OF(hunt->search->from, block->first))
            continue;
        if (hunt->search->kind == SEARCH_DOMAIN)
            take_record(hunt, result);
        else
            take_row(hunt, result, number);
    }
    return true;
}

/* Sets the conditions, and returns the one that is likely to leave the fewest blocks. */
static const char *begin_hunt(struct hunt *hunt)
{
    const struct search *search = hunt->search;
    struct selection *wanted = &hunt->wanted;
    wanted->registrars =
        (struct choices){{search->wanted.registrar}, *search->wanted.registrar != 0};
    wanted->kinds = (struct choices){{search->wanted.kind}, *search->wanted.kind != 0};
    wanted->harm = search->wanted.harm;
    wanted->age_days = search->wanted.age_days;
    wanted->needs_problem = search->wanted.needs_problem;
    return search->kind != SEARCH_SELECTION ? search->name
           : wanted->kinds.count            ? search->wanted.kind
           : wanted->registrars.count       ? search->wanted.registrar
                                            : harm_text(MAX_OF(wanted->harm, HARM_FLAWED));
}

bool result_files_search(struct result_files *results, const struct search *search,
                         struct buffer *out, struct refusal *refusal)
{
    struct hunt hunt = {.results = results, .search = search, .out = out};
    uint64_t key = index_key(begin_hunt(&hunt));
    struct block block = {.end = search->from};
    struct error error;
    bool good = true;
    buffer_add_text(out, "{\"domains\":[");
    while (good && !hunt.ended && index_find(&results->index, key, block.end, &block))
        good = read_block(&hunt, &block, &error);
    if (!good || !index_ok(&results->index, &error)) {
        say("%s", error.text); /* it has a path, which is not for visitors */
        return refuse(refusal, HTTP_INTERNAL, "results_changed",
                      "The results have changed since the server started. Its operator must "
                      "start it again.");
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
