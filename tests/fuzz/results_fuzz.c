/* Takes any lines as records, through the statistics, the page, the diff and the tables. */
#include <stdlib.h>

#include "diff/diff.h"
#include "export/export.h"
#include "report/page.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct consumers {
    struct result_parser parser;
    struct review review;
    struct snapshot_parts parts;
    struct snapshots *scans[SIDE_COUNT];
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
        review_add(&c->review, result, 0, &error);
        snapshots_add(c->scans[line % SIDE_COUNT], result, &error);
        export_add(&c->exporter, result, 0, &error);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FILE *sink = fopen("/dev/null", "w");
    struct consumers *c = xcalloc(1, sizeof *c);
    c->exporter = (struct exporter){.format = size % 3, .files = {sink, sink, sink, sink, sink}};
    for (int side = 0; side < SIDE_COUNT; side++)
        c->scans[side] = snapshots_new(&c->parts, &c->review.history.selection);
    export_begin(&c->exporter);
    take_lines(c, (const char *)data, size);
    export_end(&c->exporter, true);

    struct buffer out = {0};
    struct error error;
    struct stats_view view = {.top = SIZE_MAX};
    review_finish(&c->review, &(struct review_files){0}, &error);
    review_write_json(&out, &c->review, view);
    page_write(&out, &c->review, &(struct page_options){0});
    stats_write_text(&out, &c->review.history.stats, view);
    if (memchr(out.data, '\033', out.size))
        abort();
    stats_write_json(&out, &c->review.history.stats, view);
    buffer_free(&out);

    struct diff diff;
    diff_make(&diff, c->scans[SIDE_OLD], c->scans[SIDE_NEW],
              (struct change_rules){&c->parser.vocabulary, LEVEL_DEBUG}, &error);
    diff_write_json(sink, &diff, &error);
    diff_write_text(sink, &diff, 1, &error);
    diff_free(&diff);

    for (int side = 0; side < SIDE_COUNT; side++)
        snapshots_free(c->scans[side]);
    snapshot_parts_free(&c->parts);
    review_free(&c->review);
    result_parser_free(&c->parser);
    free(c);
    fclose(sink);
    return 0;
}
