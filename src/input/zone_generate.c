/* BIND's $GENERATE START-STOP[/STEP] OWNER [TTL] [CLASS] TYPE DATA. */
#include <stdio.h>

#include "input/zone_file.h"

enum {
    TEMPLATE_FIRST = 2,        /* the field of the owner */
    GENERATED_SIZE_MAX = 2048, /* of a line: two names, all in escapes */
};

struct range {
    uint32_t start, step;
    uint64_t steps;
};

/* ${OFFSET,WIDTH,BASE} */
struct modifier {
    int64_t offset;
    uint32_t width;
    char base;
};

static bool read_range(struct span field, struct range *range)
{
    *range = (struct range){.step = 1, .steps = UINT64_MAX};
    uint32_t stop;
    if (!span_take_number(&field, UINT32_MAX, &range->start) || !span_take(&field, '-') ||
        !field.size || !is_digit(field.at[0]))
        return false;
    if (!span_take_number(&field, UINT32_MAX, &stop))
        return true; /* with too many steps to count */
    if (span_take(&field, '/') && !span_take_number(&field, UINT32_MAX, &range->step))
        return false;
    if (field.size || !range->step || range->start > stop)
        return false;
    range->steps = (uint64_t)(stop - range->start) / range->step + 1;
    return true;
}

static bool take_modifier(struct span *text, struct modifier *modifier)
{
    *modifier = (struct modifier){.base = 'd'};
    if (!span_take(text, '{'))
        return true;
    bool negative = !span_take(text, '+') && span_take(text, '-');
    uint32_t offset;
    if (!span_take_number(text, INT32_MAX, &offset))
        return false;
    modifier->offset = negative ? -(int64_t)offset : offset;
    if (span_take(text, ',') && !span_take_number(text, NAME_SIZE_MAX, &modifier->width))
        return false;
    if (span_take(text, ',')) {
        if (!text->size || !span_has(span_of("doxXnN"), text->at[0]))
            return false;
        modifier->base = text->at[0];
        *text = span_after(*text, 1);
    }
    return span_take(text, '}');
}

/* Hexadecimal digits from the lowest, with dots between them. The dots count towards the width. */
static void add_nibbles(struct buffer *out, unsigned long long value, size_t width)
{
    for (size_t i = 0; !i || value || i < width; i++) {
        buffer_add_char(out, i % 2 ? '.' : "0123456789abcdef"[value % 16]);
        value >>= i % 2 ? 0 : 4;
    }
}

static bool add_counter(struct buffer *out, struct span *text, uint32_t counter)
{
    struct modifier modifier;
    if (!take_modifier(text, &modifier) || counter + modifier.offset < 0)
        return false;
    unsigned long long value = counter + (unsigned long long)modifier.offset;
    int width = (int)modifier.width;
    char base = (char)ascii_lower((uint8_t)modifier.base); /* names lose their case anyway */
    if (base == 'n')
        add_nibbles(out, value, modifier.width);
    else
        buffer_printf(out,
                      base == 'd'   ? "%0*llu"
                      : base == 'o' ? "%0*llo"
                                    : "%0*llx",
                      width, value);
    return true;
}

static bool expand_field(struct buffer *out, struct span text, uint32_t counter)
{
    if (text.size >= 2 && span_take(&text, '"'))
        text.size--;
    while (text.size && out->size <= GENERATED_SIZE_MAX) {
        if (span_starts(text, "$$")) {
            buffer_add_text(out, "\\$");
            text = span_after(text, 2);
        } else if (span_take(&text, '$')) {
            if (!add_counter(out, &text, counter))
                return false;
        } else {
            size_t size = text.at[0] == '\\' ? MIN_OF(2, text.size) : 1;
            buffer_add(out, text.at, size);
            text = span_after(text, size);
        }
    }
    buffer_add_char(out, ' ');
    return !text.size;
}

static bool generate_one(struct zone_file *file, const struct entry *template, uint32_t counter,
                         struct buffer *line)
{
    line->size = 0;
    for (size_t i = TEMPLATE_FIRST; i < template->count; i++)
        if (!expand_field(line, template->fields[i], counter))
            return zone_file_skip(file, "$GENERATE cannot expand", template->fields[i]);
    buffer_add_char(line, '\n');
    struct entry entry;
    entry_cut(&entry, (struct span){line->data, line->size - 1}, 0);
    return entry.count ? zone_file_record(file, &entry)
                       : zone_file_skip(file, "no record follows", template->fields[1]);
}

bool zone_generate(struct zone_file *file, const struct entry *entry)
{
    struct range range;
    if (!read_range(entry->fields[1], &range))
        return zone_file_skip(file, "$GENERATE has the bad range", entry->fields[1]);
    uint64_t steps = range.steps;
    if (steps > GENERATE_STEPS_MAX || file->zone->generated + steps > GENERATED_MAX)
        return lines_fail(file->lines, file->number,
                          "the range of $GENERATE is too large: the limit is %d records for one "
                          "line, and %d for a zone",
                          GENERATE_STEPS_MAX, GENERATED_MAX);
    file->zone->generated += (uint32_t)steps;
    /* The first bad record ends it, so that one line gets one warning. */
    const uint64_t *bad_lines = &lines_sink(file->lines)->totals.bad_lines, before = *bad_lines;
    struct buffer line = {0};
    bool ok = true;
    for (uint32_t i = 0; ok && i < steps && *bad_lines == before; i++)
        ok = generate_one(file, entry, range.start + i * range.step, &line);
    buffer_free(&line);
    return ok;
}
