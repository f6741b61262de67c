/* Loads result files for `stats` and `report`. */
#include "scanner/result_options.h"

#include <stdio.h>
#include <stdlib.h>

#include "config/number.h"
#include "records/reader.h"

const struct cli_option expiry_options[] = {
    {"now", 0, "TIME", "Judge the expiry of signatures as at this RFC 3339 time."},
    {0},
};

struct loaded_results *results_load(const struct cli *cli, bool together, struct error *error)
{
    const char *now = cli_value(cli, "now");
    int64_t now_s = 0;
    if (now && !time_from_text(now, &now_s)) {
        error_set(error, "--now takes a time such as 2026-01-31T12:00:00Z, not '%s'", now);
        return NULL;
    }
    struct loaded_results *loaded = xcalloc(1, sizeof *loaded);
    loaded->history.together = together;
    loaded->history.stats.now_s = now_s;
    size_t count;
    const char *const *paths = cli_operands(cli, &count);
    if (!read_results(&loaded->parser, paths, count, history_add, &loaded->history, error)) {
        results_unload(loaded);
        return NULL;
    }
    history_warn(&loaded->history);
    return loaded;
}

void results_unload(struct loaded_results *loaded)
{
    history_free(&loaded->history);
    result_parser_free(&loaded->parser);
    free(loaded);
}

void print_and_free(struct buffer *text)
{
    if (text->size)
        fwrite(text->data, 1, text->size, stdout);
    buffer_free(text);
}
