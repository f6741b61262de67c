/* Loads result files: one pass gives the statistics, the report page and the index. */
#include "web/result_files.h"

#include <openssl/evp.h>
#include <openssl/sha.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "records/repeats.h"
#include "report/page.h"

enum {
    RANKED_ROWS = 100 /* of each ranking in the statistics */
};

static const char navigation[] =
    "<nav><a href=\"/\">Tonight</a> &middot; <a href=\"/?domain=\">Test a domain</a>";
static const char look_up_link[] = " &middot; <a href=\"/results\">Look up results</a>";

bool result_files_shows(const struct result_files *results, const struct result *result,
                        size_t file)
{
    const struct history *history = &results->review.history;
    return history_night(history, result, file) == history_latest(history) &&
           selection_takes(&history->selection, result);
}

/* Closes the files before `end`. */
static void close_files(struct result_files *results, size_t end)
{
    for (size_t file = 0; file < end; file++) {
        reader_close(results->readers[file]);
        results->readers[file] = NULL;
    }
}

static bool load_file(struct result_files *results, struct repeats *repeats, const char *path,
                      size_t file, uint64_t *number, struct error *error)
{
    struct stat status;
    const struct result *result;
    if (!strcmp(path, "-") || (!stat(path, &status) && !S_ISREG(status.st_mode)))
        return error_set(error, "%s is not a regular file, which look-ups need", path);
    struct reader *reader = results->readers[file] = reader_open(&results->parser, path, error);
    repeats_begin_file(repeats, path);
    for (; reader && reader_next(reader, &result, error); ++*number) {
        if (!result)
            return repeats_end_file(repeats, error);
        if (repeats_has(repeats, result))
            continue;
        const struct night *before = history_latest(&results->review.history);
        if (!review_add(&results->review, result, file, error))
            return false;
        if (history_latest(&results->review.history) != before) {
            index_free(&results->index);
            close_files(results, file);
        }
        if (!results->options->public && result_files_shows(results, result, file))
            index_add(&results->index, result, *number, file, reader_place(reader));
    }
    return false;
}

static void add_parameter(struct buffer *url, const char *key, const char *value)
{
    char *encoded = evhttp_encode_uri(value);
    buffer_printf(url, "%s%s=%s", url->size ? "&" : "/results?", key, encoded ? encoded : "");
    free(encoded);
}

static void add_link(struct buffer *url, enum page_link kind, const char *first, const char *second)
{
    if (kind == PAGE_LINK_DOMAIN) {
        add_parameter(url, "domain", first);
    } else if (kind == PAGE_LINK_TAG) {
        add_parameter(url, "tag", second);
        add_parameter(url, "testcase", first);
    } else {
        add_parameter(url, first, second);
        if (!strcmp(first, "registrar"))
            add_parameter(url, "harm", harm_text(HARM_FLAWED));
    }
}

static void hash_style(struct buffer *out)
{
    struct buffer style = {0};
    uint8_t digest[SHA256_DIGEST_LENGTH], text[2 * SHA256_DIGEST_LENGTH];
    page_write_style(&style);
    SHA256((const uint8_t *)style.data, style.size, digest);
    EVP_EncodeBlock(text, digest, sizeof digest);
    buffer_printf(out, "sha256-%s", (const char *)text);
    buffer_free(&style);
}

static void write_views(struct result_files *results)
{
    struct stats *stats = &results->review.history.stats;
    struct stats_view view = {RANKED_ROWS, results->options->public, NULL};
    struct buffer links = {0};
    buffer_printf(&links, "%s%s</nav>\n", navigation, view.public ? "" : look_up_link);
    page_write(&results->report, &results->review,
               &(struct page_options){.public = view.public,
                                      .navigation = buffer_text(&links),
                                      .link = view.public ? NULL : add_link});
    buffer_free(&links);
    hash_style(&results->style_hash);
    stats_write_json(&results->stats, stats, view);
    review_write_json(&results->morning, &results->review, view);
    stats_clear(stats);
}

struct result_files *result_files_open(const char *const *paths, size_t count, int64_t now_s,
                                       const struct web_options *options, struct error *error)
{
    struct result_files *results = xcalloc(1, sizeof *results);
    struct history *history = &results->review.history;
    struct repeats *repeats = repeats_new();
    uint64_t number = 0;
    bool good = true;
    results->readers = xcalloc(count, sizeof(void *));
    results->file_count = count;
    results->options = options;
    history->selection = options->selection;
    history->stats.now_s = now_s;
    history->stats.providers = results->parser.providers = options->selection.providers;
    for (size_t file = 0; good && file < count; file++) {
        good = load_file(results, repeats, paths[file], file, &number, error);
        if (!results->index.open.end || results->index.open.file != file) {
            reader_close(results->readers[file]); /* no look-up leads there */
            results->readers[file] = NULL;
        }
    }
    repeats_free(repeats);
    if (!good || !index_finish(&results->index, error) ||
        !review_finish(&results->review, &options->review_files, error)) {
        result_files_close(results);
        return NULL;
    }
    write_views(results);
    return results;
}

void result_files_close(struct result_files *results)
{
    if (!results)
        return;
    index_free(&results->index);
    close_files(results, results->file_count);
    free(results->readers);
    review_free(&results->review);
    result_parser_free(&results->parser);
    buffer_free(&results->report);
    buffer_free(&results->style_hash);
    buffer_free(&results->stats);
    buffer_free(&results->morning);
    free(results);
}
