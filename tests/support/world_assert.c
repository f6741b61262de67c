/* Assertions on records. */
#include "tests/support/world_internal.h"

static const char *text_of(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static const json_t *messages_of(const json_t *record)
{
    return json_object_get(record, "messages");
}

static void show(const char *label, const json_t *value)
{
    char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_COMPACT);
    fprintf(stderr, "%s: %s\n", label, text ? text : "(absent)");
    free(text);
}

static bool has_type(const json_t *value, enum value_type type)
{
    if (type == VALUE_STRING || type == VALUE_NUMBER)
        return type == VALUE_STRING ? json_is_string(value) : json_is_integer(value);
    for (size_t i = 0; i < json_array_size(value); i++)
        if (json_typeof(json_array_get(value, i)) !=
            (type == VALUE_STRINGS ? JSON_STRING : JSON_INTEGER))
            return false;
    return json_is_array(value);
}

void assert_catalogue_agrees(const json_t *record)
{
    assert_non_null(record);
    if (strstr(text_of(record, "reason"), "a test case"))
        fail_msg("%s", text_of(record, "reason"));
    for (size_t i = 0; i < json_array_size(messages_of(record)); i++) {
        const json_t *message = json_array_get(messages_of(record), i);
        const json_t *args = json_object_get(message, "args");
        const struct catalogue_row *row =
            catalogue_find(text_of(message, "testcase"), text_of(message, "tag"));
        bool agrees = row && json_object_size(args) == row->arg_count;
        for (size_t j = 0; agrees && j < row->arg_count; j++)
            agrees = has_type(json_object_get(args, row->args[j].name), row->args[j].type);
        if (!agrees) {
            show("not as in the catalogue", message);
            fail();
        }
    }
}

void assert_tags(const json_t *record, const char *tags)
{
    json_t *wanted = json_object(), *found = json_object();
    for (size_t length; *(tags += strspn(tags, " ")); tags += length)
        json_object_setn_new(wanted, tags, length = strcspn(tags, " "), json_true());
    for (size_t i = 0; i < json_array_size(messages_of(record)); i++) {
        const json_t *message = json_array_get(messages_of(record), i);
        if (strcmp(text_of(message, "level"), "DEBUG") != 0)
            json_object_set_new(found, text_of(message, "tag"), json_true());
    }
    bool equal = json_equal(wanted, found);
    if (!equal) {
        show("wanted", wanted);
        show("found", found);
        show("reason", json_object_get(record, "reason"));
    }
    json_decref(wanted);
    json_decref(found);
    assert_true(equal);
}

json_t *record_message(const json_t *record, const char *tag)
{
    for (size_t i = 0; i < json_array_size(messages_of(record)); i++)
        if (!strcmp(text_of(json_array_get(messages_of(record), i), "tag"), tag))
            return json_array_get(messages_of(record), i);
    return NULL;
}

static bool equals_text(const json_t *value, const char *json)
{
    json_t *wanted = json_loads(json, JSON_DECODE_ANY, NULL);
    assert_non_null(wanted);
    bool equal = json_equal(value, wanted);
    json_decref(wanted);
    return equal;
}

void assert_arg(const json_t *record, const char *tag, const char *arg, const char *json)
{
    for (size_t i = 0; i < json_array_size(messages_of(record)); i++) {
        const json_t *message = json_array_get(messages_of(record), i);
        if (!strcmp(text_of(message, "tag"), tag) &&
            equals_text(json_object_get(json_object_get(message, "args"), arg), json))
            return;
    }
    show("first such message", record_message(record, tag));
    fail_msg("no %s with %s = %s", tag, arg, json);
}

void assert_field(const json_t *record, const char *path, const char *json)
{
    const json_t *value = record;
    for (const char *at = path; *at; at += *at == '.') {
        size_t length = strcspn(at, ".");
        value = json_is_array(value) ? json_array_get(value, strtoul(at, NULL, 10))
                                     : json_object_getn(value, at, length);
        at += length;
    }
    if (!equals_text(value, json)) {
        show(path, value);
        fail_msg("%s is not %s", path, json);
    }
}
