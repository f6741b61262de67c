/* Loads result files: one pass gives the statistics, the report page and the index. */
#include "web/shelf.h"

#include <openssl/evp.h>
#include <openssl/sha.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "results/page.h"

enum {
    RANKED_ROWS = 100 /* of each ranking in the statistics */
};

static const char navigation[] = "<nav><a href=\"/\">Test a domain</a> &middot; "
                                 "<a href=\"/results\">Look up results</a></nav>\n";

static const struct night *latest_night(const struct history *history)
{
    return history->night_count ? history->nights[history->night_count - 1] : NULL;
}

bool shelf_shows(const struct shelf *shelf, const struct result *result, size_t file)
{
    return history_night(&shelf->history, result, file) == latest_night(&shelf->history);
}

/* Closes the files before `end` that the index has nothing of. */
static void close_unused(struct shelf *shelf, size_t end)
{
    const struct index *index = &shelf->index;
    for (size_t file = 0, i = 0; file < end; file++) {
        while (i < index->count && index->blocks[i]->file < file)
            i++;
        if (i == index->count || index->blocks[i]->file != file) {
            reader_close(shelf->readers[file]);
            shelf->readers[file] = NULL;
        }
    }
}

static bool load_file(struct shelf *shelf, const char *path, size_t file, uint64_t *number,
                      struct error *error)
{
    struct stat status;
    const struct result *result;
    if (!strcmp(path, "-") || (!stat(path, &status) && !S_ISREG(status.st_mode)))
        return error_set(error, "%s is not a regular file, which look-ups need", path);
    struct reader *reader = shelf->readers[file] = reader_open(&shelf->parser, path, error);
    for (; reader && reader_next(reader, &result, error); ++*number) {
        if (!result)
            return true;
        const struct night *before = latest_night(&shelf->history);
        history_add(&shelf->history, result, file, error);
        if (latest_night(&shelf->history) != before)
            index_free(&shelf->index);
        if (shelf_shows(shelf, result, file))
            index_add(&shelf->index, result, *number, file, reader_place(reader));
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

struct shelf *shelf_open(const char *const *paths, size_t count, int64_t now_s, struct error *error)
{
    struct shelf *shelf = xcalloc(1, sizeof *shelf);
    uint64_t number = 0;
    shelf->readers = xcalloc(count, sizeof(void *));
    shelf->file_count = count;
    shelf->history.stats.now_s = now_s;
    for (size_t file = 0; file < count; file++) {
        if (!load_file(shelf, paths[file], file, &number, error)) {
            shelf_close(shelf);
            return NULL;
        }
        close_unused(shelf, file + 1);
    }
    history_warn(&shelf->history);
    page_write(&shelf->report, &shelf->history,
               &(struct page_options){.navigation = navigation, .link = add_link});
    hash_style(&shelf->style_hash);
    stats_write_json(&shelf->stats, &shelf->history.stats, RANKED_ROWS);
    stats_clear(&shelf->history.stats);
    return shelf;
}

void shelf_close(struct shelf *shelf)
{
    if (!shelf)
        return;
    index_free(&shelf->index);
    close_unused(shelf, shelf->file_count);
    free(shelf->readers);
    history_free(&shelf->history);
    result_parser_free(&shelf->parser);
    buffer_free(&shelf->report);
    buffer_free(&shelf->style_hash);
    buffer_free(&shelf->stats);
    free(shelf);
}
