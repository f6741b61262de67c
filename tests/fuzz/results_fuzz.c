/* Takes any lines as records, through the statistics, the page, the diff and the tables. */
#include <stdlib.h>

#include "diff/diff.h"
#include "export/export.h"
#include "report/page.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct consumers {
    struct result_parser parser;
    struct history history;
    struct snapshots snapshots;
    struct exporter exporter;
};

static void take_lines(struct consumers *c, const char *text, size_t size)
{
    struct error error;
    for (size_t at = 0, line = 0; at < size; line++) {
        const char *end = memchr(text + at, '\n', size - at);
        size_t length = end ? (size_t)(end - text) - at : size - at;
        const struct result *result = result_parse(&c->parser, text + at, length, &error);
        at += length + 1;
        if (!result)
            continue;
        history_add(&c->history, result, 0, &error);
        snapshots_add(&c->snapshots, result, line % SIDE_COUNT, &error);
        export_add(&c->exporter, result, 0, &error);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FILE *sink = fopen("/dev/null", "w");
    struct consumers *c = xcalloc(1, sizeof *c);
    c->exporter = (struct exporter){.format = size % 3, .files = {sink, sink, sink}};
    export_begin(&c->exporter);
    take_lines(c, (const char *)data, size);
    export_end(&c->exporter, true);

    struct buffer out = {0};
    page_write(&out, &c->history, &(struct page_options){0});
    stats_write_text(&out, &c->history.stats, SIZE_MAX);
    if (memchr(out.data, '\033', out.size))
        abort();
    stats_write_json(&out, &c->history.stats, SIZE_MAX);
    buffer_free(&out);

    struct diff diff;
    diff_make(&diff, &c->snapshots, (struct change_rules){&c->parser.vocabulary, LEVEL_DEBUG});
    diff_write_json(sink, &diff);
    diff_write_text(sink, &diff, 1);
    diff_free(&diff);

    snapshots_free(&c->snapshots);
    history_free(&c->history);
    result_parser_free(&c->parser);
    free(c);
    fclose(sink);
    return 0;
}
