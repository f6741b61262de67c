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

static const char navigation[] = "<nav><a href=\"/\">Test a domain</a> &middot; "
                                 "<a href=\"/results\">Look up results</a></nav>\n";

static const struct night *latest_night(const struct history *history)
{
    return history->night_count ? history->nights[history->night_count - 1] : NULL;
}

bool result_files_shows(const struct result_files *results, const struct result *result,
                        size_t file)
{
    return history_night(&results->history, result, file) == latest_night(&results->history);
}

/* Closes the files before `end` that the index has nothing of. */
static void close_unused(struct result_files *results, size_t end)
{
    const struct index *index = &results->index;
    for (size_t file = 0, i = 0; file < end; file++) {
        while (i < index->count && index->blocks[i]->file < file)
            i++;
        if (i == index->count || index->blocks[i]->file != file) {
            reader_close(results->readers[file]);
            results->readers[file] = NULL;
        }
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
        const struct night *before = latest_night(&results->history);
        history_add(&results->history, result, file, error);
        if (latest_night(&results->history) != before)
            index_free(&results->index);
        if (result_files_shows(results, result, file))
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

struct result_files *result_files_open(const char *const *paths, size_t count, int64_t now_s,
                                       struct error *error)
{
    struct result_files *results = xcalloc(1, sizeof *results);
    struct repeats *repeats = repeats_new();
    uint64_t number = 0;
    results->readers = xcalloc(count, sizeof(void *));
    results->file_count = count;
    results->history.stats.now_s = now_s;
    for (size_t file = 0; file < count; file++) {
        if (!load_file(results, repeats, paths[file], file, &number, error)) {
            repeats_free(repeats);
            result_files_close(results);
            return NULL;
        }
        close_unused(results, file + 1);
    }
    repeats_free(repeats);
    history_warn(&results->history);
    page_write(&results->report, &results->history,
               &(struct page_options){.navigation = navigation, .link = add_link});
    hash_style(&results->style_hash);
    stats_write_json(&results->stats, &results->history.stats, RANKED_ROWS);
    stats_clear(&results->history.stats);
    return results;
}

void result_files_close(struct result_files *results)
{
    if (!results)
        return;
    index_free(&results->index);
    close_unused(results, results->file_count);
    free(results->readers);
    history_free(&results->history);
    result_parser_free(&results->parser);
    buffer_free(&results->report);
    buffer_free(&results->style_hash);
    buffer_free(&results->stats);
    free(results);
}
