/* Takes the cells of a row from a record, by the table's columns. */
#include "export/tables.h"

#include <openssl/sha.h>
#include <stdio.h>

#include "config/number.h"

enum {
    DIGEST_BYTES = 16
};

const char *row_source_number(struct row_source *source, int64_t number)
{
    buffer_add_number(&source->text, number);
    return buffer_text(&source->text);
}

void row_source_set(struct row_source *source, const struct result *result, const char *night)
{
    source->result = result;
    source->night = night;
    if (!result->scan_id) {
        uint8_t digest[SHA256_DIGEST_LENGTH];
        SHA256((const uint8_t *)result->line, result->line_size, digest);
        for (size_t i = 0; i < DIGEST_BYTES; i++)
            snprintf(source->digest + 2 * i, 3, "%02x", digest[i]);
    }
}

size_t row_source_start(struct row_source *source, enum table_id table)
{
    source->table = table;
    source->row = 0;
    return table == TABLE_NAMESERVERS ? source->result->server_count
           : table == TABLE_MESSAGES  ? source->result->message_count
           : table == TABLE_PROBLEMS
               ? source->result->problem_count + source->result->unconfirmed_count
               : 1;
}

static const struct jr_node *field_of(const struct row_source *source, const struct column *column)
{
    const struct result *result = source->result;
    const struct jr_node *node =
        source->table == TABLE_NAMESERVERS ? result->servers[source->row].json
        : source->table == TABLE_MESSAGES  ? result->messages[source->row].json
        : source->table == TABLE_PROBLEMS  ? result->problems[source->row].json
                                           : result->json;
    for (size_t i = 0; i < COUNT_OF(column->within) && column->within[i]; i++)
        node = jr_get(node, column->within[i]);
    return jr_get(node, column->field ? column->field : column->name);
}

/* A list becomes its items with blanks between them, which no name has unescaped. */
static const char *text_of(struct buffer *out, const struct jr_node *node, bool commas)
{
    if (node->type != JR_ARRAY)
        return jr_string(node);
    JR_EACH (item, node) {
        if (item->type != JR_STRING)
            return NULL;
        buffer_add_text(out, !out->size ? "" : commas ? "," : " ");
        buffer_add(out, item->text, item->size);
    }
    return buffer_text(out);
}

/* NULL if the value is of another type. */
static const char *convert(struct row_source *source, const struct jr_node *node,
                           const struct column *column)
{
    int64_t number;
    switch (column->type) {
    case COLUMN_TEXT:
        return text_of(&source->text, node, column->commas);
    case COLUMN_INTEGER:
        return jr_integer(node, &number) ? row_source_number(source, number) : NULL;
    case COLUMN_BOOLEAN:
        return node->type == JR_TRUE ? "true" : node->type == JR_FALSE ? "false" : NULL;
    case COLUMN_TIME:
        if (node->type != JR_STRING || !time_from_text(node->text, &number))
            return NULL;
        buffer_add_text(&source->text, figure_time(number, "%Y-%m-%dT%H:%M:%SZ").text);
        return buffer_text(&source->text);
    default:
        jr_write(&source->text, node);
        return column->type == COLUMN_JSON || node->type == JR_NUMBER ? buffer_text(&source->text)
                                                                      : NULL;
    }
}

bool row_source_cell(struct row_source *source, const struct column *column, const char **text,
                     struct error *error)
{
    source->text.size = 0;
    if (column->compute) {
        *text = column->compute(source);
        return true;
    }
    const struct jr_node *node = field_of(source, column);
    *text = NULL;
    if (jr_is(node, JR_NULL))
        return true;
    *text = convert(source, node, column);
    return *text || error_set(error, "not a record: \"%s\" has a wrong value", column->name);
}
