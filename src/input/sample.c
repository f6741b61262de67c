/* Looks ahead in a file, and tells a zone file from a list. */
#include "input/sample.h"

#include "input/host_listing.h"
#include "input/list_row.h"
#include "input/transfer.h"
#include "input/zone_fields.h"

enum {
    SAMPLE_SIZE_MAX = 1024 * 1024,
    LONE_NAMES_MAX = 1,     /* after more lines of just a name, a record is a list's bad line */
    PIPE_PATIENCE_MS = 250, /* then what has come of a list is enough to go by */
};

static bool is_zone_text(struct span line, bool has_origin)
{
    struct entry entry;
    struct record_text record;
    entry_cut(&entry, line, 0);
    if (entry.count > 1 && span_is_one_of(entry.fields[0], "$origin|$ttl|$include|$generate|"))
        return true;
    if (has_origin && record_text_read(&entry, &record) && record.data_count)
        return true;
    return entry_is_surely_record(&entry);
}

static bool holds_a_name(struct span line)
{
    for (const char *separator = ROW_SEPARATORS; *separator; separator++) {
        struct row row;
        row_cut(&row, line, *separator);
        for (size_t i = 0; i < row.count; i++)
            if (cell_likeness(row.cells[i]) == LIKE_DOMAIN)
                return true;
    }
    return false;
}

static void add_row(struct sample *sample, struct span line, uint64_t number)
{
    const char *copy = arena_copy(&sample->arena, line.at, line.size + 1);
    sample->rows[sample->count++] = (struct sample_row){{copy, line.size}, number};
}

bool sample_take(struct sample *sample, struct lines *lines)
{
    *sample = (struct sample){0};
    struct transfer transfer = {0};
    struct line_mark start = lines_hold(lines);
    bool has_name = false;
    size_t lone_names = 0;
    struct span line;
    while (!sample->is_zone && sample->count < SAMPLE_ROWS_MAX &&
           !(has_name && lines_are_idle(lines, PIPE_PATIENCE_MS)) && lines_next(lines, &line)) {
        if (row_is_blank(line) || row_is_comment(line)) {
            if (!transfer_comment(&transfer, lines, line))
                break;
        } else {
            add_row(sample, line, lines->number);
            lone_names += cell_likeness(line) == LIKE_DOMAIN;
            sample->is_zone = lone_names <= LONE_NAMES_MAX &&
                              is_zone_text(line, lines_sink(lines)->options->origin);
            sample->is_listing =
                lone_names <= LONE_NAMES_MAX && !sample->is_zone && host_listing_is_ns(line);
            sample->is_zone |= sample->is_listing;
            has_name = has_name || holds_a_name(line);
        }
        if (lines->next - start.next > SAMPLE_SIZE_MAX) {
            if (sample->count)
                break;
            lines_forget(lines);
            start = (struct line_mark){lines->next, lines->number};
        }
    }
    if (!lines->failed && !sample->count)
        transfer_end(&transfer, lines);
    lines_rewind(lines, start);
    lines_release(lines);
    return !lines->failed;
}

void sample_free(struct sample *sample)
{
    arena_free(&sample->arena);
}
