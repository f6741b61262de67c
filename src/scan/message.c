/* Turns what a check reports into JSON, at once, and applies the profile's levels and filters. */
#include <jansson.h>
#include <stdlib.h>

#include "base/json.h"
#include "scan/domain.h"

static int compare_numbers(const void *a, const void *b)
{
    uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;
    return (left > right) - (left < right);
}

static const char *name_text(struct arena *arena, const dname *name)
{
    char text[NAME_TEXT_SIZE];
    return arena_text(arena, text, name_to_text(name, text));
}

static const char *item_text(struct arena *arena, const struct arg *arg, size_t i)
{
    const void *item = ((const void *const *)arg->data)[i];
    switch (arg->kind) {
    case ARG_SERVER_IPS:
        return ((const struct server *)item)->address_text;
    case ARG_SERVER_NAMES:
        return name_text(arena, ((const struct server *)item)->name);
    default:
        return name_text(arena, item);
    }
}

static void write_texts(struct buffer *out, struct arena *arena, const struct arg *arg)
{
    size_t count = (size_t)arg->number;
    const char **texts = arena_alloc(arena, count * sizeof *texts);
    bool sorted = true;
    for (size_t i = 0; i < count; i++) {
        texts[i] = item_text(arena, arg, i);
        sorted = sorted && (!i || strcmp(texts[i - 1], texts[i]) <= 0);
    }
    if (!sorted)
        qsort(texts, count, sizeof *texts, compare_texts);
    for (size_t i = 0; i < count; i++)
        if (!i || strcmp(texts[i - 1], texts[i]) != 0)
            jw_string(out, texts[i]);
}

static void write_numbers(struct buffer *out, struct arena *arena, const struct arg *arg)
{
    size_t count = (size_t)arg->number;
    uint32_t *numbers = arena_copy(arena, arg->data, count * sizeof *numbers);
    qsort(numbers, count, sizeof *numbers, compare_numbers);
    for (size_t i = 0; i < count; i++)
        if (!i || numbers[i - 1] != numbers[i])
            jw_number(out, numbers[i]);
}

static void write_server(struct buffer *out, const struct server *server)
{
    if (!server->plain) {
        jw_bytes(out, server->text, server->text_size);
        return;
    }
    jw_open(out, '"');
    buffer_add(out, server->text, server->text_size);
    jw_close(out, '"');
}

static void write_list(struct buffer *out, struct arena *arena, const struct arg *arg)
{
    jw_open(out, '[');
    if (arg->kind == ARG_SERVERS)
        for (int64_t i = 0; i < arg->number; i++)
            write_server(out, ((const struct server *const *)arg->data)[i]);
    else if (arg->kind == ARG_NUMBERS)
        write_numbers(out, arena, arg);
    else
        write_texts(out, arena, arg);
    jw_close(out, ']');
}

static void write_value(struct buffer *out, struct arena *arena, const struct arg *arg)
{
    char text[NAME_TEXT_SIZE];
    switch (arg->kind) {
    case ARG_NUMBER:
        jw_number(out, arg->number);
        break;
    case ARG_BYTES:
        jw_bytes(out, arg->data, (size_t)arg->number);
        break;
    case ARG_NAME:
        jw_bytes(out, text, name_to_text(arg->data, text));
        break;
    case ARG_ADDRESS:
        jw_bytes(out, text, address_to_text(arg->data, text));
        break;
    case ARG_TYPE:
        jw_string(out, type_text((uint16_t)arg->number, text));
        break;
    case ARG_RCODE:
        jw_string(out, rcode_text((uint16_t)arg->number, text));
        break;
    case ARG_SERVER:
        write_server(out, arg->data);
        break;
    default:
        write_list(out, arena, arg);
    }
}

static void add_as_text(struct buffer *text, const json_t *value)
{
    if (json_is_integer(value))
        buffer_add_number(text, json_integer_value(value));
    else
        buffer_add(text, json_string_value(value), json_string_length(value));
}

static bool condition_holds(const struct filter_condition *condition, const json_t *args)
{
    const json_t *value = json_object_get(args, condition->arg);
    struct buffer text = {0};
    for (size_t i = 0; i < json_array_size(value); i++) {
        if (i)
            buffer_add_char(&text, ';');
        add_as_text(&text, json_array_get(value, i));
    }
    if (!json_is_array(value))
        add_as_text(&text, value);
    bool holds = false;
    for (size_t i = 0; value && i < condition->value_count; i++)
        holds |= !strcmp(condition->values[i], buffer_text(&text));
    buffer_free(&text);
    return holds;
}

static bool has_filter(const struct plan *plan, int row)
{
    for (size_t i = 0; i < plan->filter_count; i++)
        if (plan->filters[i].row == row)
            return true;
    return false;
}

static void write_args(struct buffer *out, struct arena *arena, const struct arg *args,
                       size_t count)
{
    buffer_add_char(out, '{');
    for (size_t i = 0; i < count; i++)
        write_value(jw_key(out, args[i].name), arena, &args[i]);
    buffer_add_char(out, '}');
}

static enum level filtered_level(struct check *c, int row, const struct arg *args, size_t count)
{
    struct buffer text = {0};
    write_args(&text, c->scratch, args, count);
    json_t *values = json_loadb(text.data, text.size, 0, NULL);
    buffer_free(&text);
    enum level level = c->plan->levels[row];
    for (size_t i = c->plan->filter_count; i--;) { /* backwards, so that the first one wins */
        const struct log_filter *filter = &c->plan->filters[i];
        bool holds = filter->row == row;
        for (size_t j = 0; holds && j < filter->condition_count; j++)
            holds = condition_holds(&filter->conditions[j], values);
        if (holds)
            level = filter->level;
    }
    json_decref(values);
    return level;
}

/* Returns whether the message is written. */
static bool count_level(struct run *run, enum level level)
{
    run->worst = (uint8_t)MAX_OF(run->worst, level);
    return level >= run->check.plan->lowest_written;
}

bool report_begin(struct check *c, enum tag tag)
{
    struct run *run = run_of(c);
    int row = catalogue_index(run->testcase, tag);
    if (c->waiting)
        return false;
    if (row < 0) {
        run->domain->asker.failure = "a test case gave a tag that is not in the catalogue";
        return false;
    }
    run->seen[row / 64] |= UINT64_C(1) << row % 64;
    bool written = has_filter(c->plan, row) || count_level(run, c->plan->levels[row]);
    return written || finding_is_wanted(row);
}

static bool is_repeat(const struct run *run, const struct buffer *out, size_t start)
{
    for (size_t i = 0, from = 0; i < run->message_count; from = run->message_ends[i++] + 1)
        if (run->message_ends[i] - from == out->size - start &&
            !memcmp(out->data + from, out->data + start, out->size - start))
            return true;
    return false;
}

void report_write(struct check *c, enum tag tag, const struct arg *args, size_t count)
{
    struct run *run = run_of(c);
    int row = catalogue_index(run->testcase, tag);
    enum level level = c->plan->levels[row];
    if (finding_is_wanted(row))
        findings_note(run, row, args, count);
    if (has_filter(c->plan, row))
        level = filtered_level(c, row, args, count);
    if (!count_level(run, level))
        return;
    if (run->message_count == RUN_MESSAGES_MAX) {
        check_reached_limit(c, "messages");
        return;
    }
    struct buffer *out = &run->domain->engine->messages;
    size_t before = out->size;
    jw_open(out, '{');
    size_t start = out->size - 1;
    buffer_add_text(out, "\"testcase\":\"");
    buffer_add_text(out, testcases[run->testcase].name);
    buffer_add_text(out, "\",\"tag\":\"");
    buffer_add_text(out, catalogue[row].name);
    buffer_add_text(out, "\",\"level\":\"");
    buffer_add_text(out, level_text(level));
    buffer_add_text(out, "\",\"args\":");
    write_args(out, c->scratch, args, count);
    buffer_add_char(out, '}');
    if (is_repeat(run, out, start)) {
        out->size = before;
        return;
    }
    run->message_ends =
        arena_extend(c->scratch, run->message_ends, run->message_count, sizeof(size_t));
    run->message_ends[run->message_count++] = out->size;
}

void message_mark_shared(struct run *run)
{
    struct buffer *messages = &run->domain->engine->messages;
    const char *plain = arena_copy(run->check.scratch, messages->data, messages->size);
    messages->size = 0;
    for (size_t i = 0, from = 0; i < run->message_count; from = run->message_ends[i++]) {
        buffer_add(messages, plain + from, run->message_ends[i] - 1 - from);
        buffer_add_text(messages, ",\"shared_probe\":true}");
    }
}
