/* Reads a profile's test_levels and logfilter. Both are MODULE: {TAG: value}. */
#include <stdio.h>
#include <strings.h>

#include "config/profile_parts.h"
#include "config/selection.h"

enum {
    UNKNOWN_NAMED_MAX = 5 /* Zonemaster's own profile has dozens, and one line is enough */
};

/* The catalogue's rows of one tag in one module. A test case may stand for a module. */
struct rows {
    int at[TESTCASE_COUNT];
    size_t count;
};

struct tag_walk {
    struct profile_reader *reader;
    bool (*each)(struct profile_reader *reader, const char *key, json_t *value,
                 const struct rows *rows);
    struct buffer unknown;
    size_t unknown_count;
};

static struct rows rows_of(const char *module, const char *tag)
{
    struct rows rows = {0};
    for (int i = 0; i < CATALOGUE_ROWS && rows.count < COUNT_OF(rows.at); i++)
        if (!strcasecmp(catalogue[i].name, tag) && selection_covers(module, catalogue[i].testcase))
            rows.at[rows.count++] = i;
    return rows;
}

/* Lines of Zonemaster's own log, which say nothing about the domain. */
static bool is_engine_log(const char *module, const char *tag)
{
    return !strcasecmp(module, "SYSTEM") || !strncmp(tag, "TEST_CASE_", strlen("TEST_CASE_"));
}

static bool walk_module(struct tag_walk *walk, const char *parent, const char *module, json_t *tags)
{
    char key[PROFILE_KEY_SIZE];
    const char *tag;
    json_t *value;
    snprintf(key, sizeof key, "%s.%.40s", parent, module);
    if (!json_is_object(tags))
        return profile_wrong(walk->reader, key, "an object", tags);
    json_object_foreach (tags, tag, value) {
        struct rows rows = rows_of(module, tag);
        snprintf(key, sizeof key, "%s.%.40s.%.80s", parent, module, tag);
        if (!walk->each(walk->reader, key, value, &rows))
            return false;
        if (!rows.count && !is_engine_log(module, tag) && walk->unknown_count++ < UNKNOWN_NAMED_MAX)
            buffer_printf(&walk->unknown, "%s%s", walk->unknown.size ? ", " : "",
                          key + strlen(parent) + 1);
    }
    return true;
}

/* With `areas_first`, what is said of a test case comes after what is said of its area. */
static bool walk_tags(struct tag_walk *walk, const char *key, json_t *modules, bool areas_first)
{
    struct buffer *warnings = &walk->reader->notes->warnings;
    const char *module;
    json_t *tags;
    bool good = json_is_object(modules) || profile_wrong(walk->reader, key, "an object", modules);
    for (int pass = 0; pass < 2; pass++) {
        json_object_foreach (modules, module, tags) {
            bool is_area = testcase_from_text(module) < 0;
            if (good && (is_area == areas_first) == (pass == 0))
                good = walk_module(walk, key, module, tags);
        }
    }
    if (json_object_size(json_object_get(modules, "SYSTEM")))
        buffer_printf(warnings, "%s.SYSTEM has no effect: records have no system messages\n", key);
    if (walk->unknown_count > UNKNOWN_NAMED_MAX)
        buffer_printf(&walk->unknown, " and %zu more", walk->unknown_count - UNKNOWN_NAMED_MAX);
    if (walk->unknown_count)
        buffer_printf(warnings, "%s has tags that zonesweep never gives: %s\n", key,
                      buffer_text(&walk->unknown));
    buffer_free(&walk->unknown);
    return good;
}

static bool read_level(struct profile_reader *reader, const char *key, const json_t *value,
                       enum level *level)
{
    struct error cause;
    if (!json_is_string(value))
        return profile_wrong(reader, key, "a level such as \"WARNING\"", value);
    return selection_level(json_string_value(value), level, &cause) ||
           error_set(reader->error, "%s: %s", key, cause.text);
}

static bool set_level(struct profile_reader *reader, const char *key, json_t *value,
                      const struct rows *rows)
{
    enum level level = LEVEL_DEBUG;
    if (!read_level(reader, key, value, &level))
        return false;
    for (size_t i = 0; i < rows->count; i++)
        reader->settings->plan.levels[rows->at[i]] = (uint8_t)level;
    return true;
}

bool profile_read_levels(struct profile_reader *reader, const char *key, json_t *value)
{
    return walk_tags(&(struct tag_walk){.reader = reader, .each = set_level}, key, value, true);
}

/* NULL unless it is a string or a whole number. */
static const char *value_text(struct arena *arena, const json_t *value)
{
    char digits[sizeof "-9223372036854775808"];
    if (json_is_string(value))
        return arena_text(arena, json_string_value(value), json_string_length(value));
    if (!json_is_integer(value))
        return NULL;
    int size = snprintf(digits, sizeof digits, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    return arena_text(arena, digits, (size_t)size);
}

static bool read_conditions(struct profile_reader *reader, const char *key, json_t *when,
                            struct log_filter *filter)
{
    struct arena *arena = &reader->settings->arena;
    const char *arg;
    json_t *value;
    if (!json_is_object(when))
        return profile_wrong(reader, key, "an object of arguments", when);
    filter->conditions = arena_zero(arena, json_object_size(when) * sizeof *filter->conditions);
    json_object_foreach (when, arg, value) {
        bool list = json_is_array(value);
        size_t count = list ? json_array_size(value) : 1;
        const char **values = arena_alloc(arena, count * sizeof *values);
        for (size_t i = 0; i < count; i++) {
            values[i] = value_text(arena, list ? json_array_get(value, i) : value);
            if (!values[i])
                return profile_wrong(reader, key, "made of strings and whole numbers", value);
        }
        filter->conditions[filter->condition_count++] =
            (struct filter_condition){arena_text(arena, arg, strlen(arg)), values, count};
    }
    return true;
}

/* Zonemaster never applies a rule without conditions, nor do we. */
static bool can_match(const struct log_filter *filter)
{
    const struct catalogue_row *row = &catalogue[filter->row];
    size_t found = 0;
    for (size_t i = 0; i < filter->condition_count; i++)
        for (size_t k = 0; k < row->arg_count; k++)
            found += !strcmp(row->args[k].name, filter->conditions[i].arg);
    return found && found == filter->condition_count;
}

static bool add_rule(struct profile_reader *reader, const char *key, json_t *rule,
                     const struct rows *rows)
{
    struct plan *plan = &reader->settings->plan;
    struct log_filter filter = {0};
    char when[2 * PROFILE_KEY_SIZE], set[2 * PROFILE_KEY_SIZE];
    snprintf(when, sizeof when, "%s.when", key);
    snprintf(set, sizeof set, "%s.set", key);
    if (!read_conditions(reader, when, json_object_get(rule, "when"), &filter) ||
        !read_level(reader, set, json_object_get(rule, "set"), &filter.level))
        return false;
    size_t before = plan->filter_count;
    for (size_t i = 0; i < rows->count; i++) {
        filter.row = rows->at[i];
        if (!can_match(&filter))
            continue;
        struct log_filter *all =
            arena_extend(&reader->settings->arena, plan->filters, plan->filter_count, sizeof *all);
        all[plan->filter_count++] = filter;
        plan->filters = all;
    }
    if (rows->count && plan->filter_count == before)
        buffer_printf(&reader->notes->warnings,
                      "%s never matches: it must name arguments of the tag, and no others\n", when);
    return true;
}

static bool add_rules(struct profile_reader *reader, const char *key, json_t *rules,
                      const struct rows *rows)
{
    if (!json_is_array(rules))
        return profile_wrong(reader, key, "a list of rules", rules);
    for (size_t i = 0; i < json_array_size(rules); i++)
        if (!add_rule(reader, key, json_array_get(rules, i), rows))
            return false;
    return true;
}

bool profile_read_filters(struct profile_reader *reader, const char *key, json_t *value)
{
    /* The first rule that matches wins, so a test case's own rules go first. */
    return walk_tags(&(struct tag_walk){.reader = reader, .each = add_rules}, key, value, false);
}
