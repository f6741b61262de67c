/* The columns. New ones go at the end of their table, and none is ever removed. */
#include "export/tables.h"

#include <openssl/sha.h>
#include <stdio.h>

#include "catalogue/score.h"
#include "config/number.h"

enum {
    DIGEST_BYTES = 16
};

static const char *number_text(struct row_source *source, int64_t number)
{
    buffer_add_number(&source->text, number);
    return buffer_text(&source->text);
}

static void add_word(struct buffer *out, const char *text, size_t size)
{
    buffer_add_text(out, out->size ? " " : "");
    buffer_add(out, text, size);
}

static const char *scan_id(struct row_source *source)
{
    return source->result->scan_id ? source->result->scan_id : source->digest;
}

static const char *domain(struct row_source *source)
{
    return source->result->domain;
}

static const char *position(struct row_source *source)
{
    return number_text(source, (int64_t)source->row + 1);
}

static const char *score(struct row_source *source)
{
    return source->result->score < 0 ? NULL : number_text(source, source->result->score);
}

static const char *grade(struct row_source *source)
{
    return source->result->score < 0 ? NULL : grade_of(source->result->score);
}

static const char *skipped(struct row_source *source)
{
    const struct jr_node *list = jr_get(source->result->json, "skipped");
    JR_EACH (item, list) {
        const struct jr_node *testcase = jr_get(item, "testcase");
        add_word(&source->text, testcase->text, testcase->size);
    }
    return buffer_text(&source->text);
}

static const char *algorithms(struct row_source *source)
{
    for (int i = 0; i <= UINT8_MAX; i++) {
        if (algorithm_in(source->result->algorithms, i)) {
            add_word(&source->text, "", 0);
            buffer_add_number(&source->text, i);
        }
    }
    return source->text.size ? buffer_text(&source->text) : NULL;
}

static const char *operator_name(struct row_source *source)
{
    return source->result->servers[source->row].operator_name;
}

static const char *shared_probe(struct row_source *source)
{
    const struct jr_node *message = source->result->messages[source->row].json;
    return jr_is(jr_get(message, "shared_probe"), JR_TRUE) ? "true" : "false";
}

static const struct column domain_columns[] = {
    {"scan_id", COLUMN_TEXT, .required = true, .compute = scan_id},
    {"domain", COLUMN_TEXT, .required = true},
    {"time", .type = COLUMN_TIME},
    {"outcome", COLUMN_TEXT, .required = true},
    {"reason", .type = COLUMN_TEXT},
    {"score", COLUMN_INTEGER, .compute = score},
    {"grade", COLUMN_TEXT, .compute = grade},
    {"settings", .type = COLUMN_TEXT},
    {"input", .type = COLUMN_TEXT},
    {"shard", .type = COLUMN_TEXT},
    {"level", .type = COLUMN_TEXT},
    {"tests", .type = COLUMN_TEXT},
    {"skipped", COLUMN_TEXT, .compute = skipped},
    {"parent_source", .type = COLUMN_TEXT},
    {"queries", .type = COLUMN_INTEGER},
    {"limits", .type = COLUMN_TEXT},
    {"ipv6", COLUMN_BOOLEAN, .within = {"facts"}},
    {"signed", COLUMN_BOOLEAN, .within = {"facts"}},
    {"ds", COLUMN_BOOLEAN, .within = {"facts"}},
    {"cds", COLUMN_BOOLEAN, .within = {"facts"}},
    {"algorithms", COLUMN_TEXT, .compute = algorithms},
    {"denial", COLUMN_TEXT, .within = {"facts"}},
    {"nsec3_iterations", COLUMN_INTEGER, .within = {"facts", "nsec3"}, "iterations"},
    {"nsec3_salt_length", COLUMN_INTEGER, .within = {"facts", "nsec3"}, "salt_length"},
    {"nsec3_opt_out", COLUMN_BOOLEAN, .within = {"facts", "nsec3"}, "opt_out"},
    {"signature_expiry", COLUMN_TIME, .within = {"facts"}},
    {"soa_mname", COLUMN_TEXT, .within = {"facts", "soa"}, "mname"},
    {"soa_rname", COLUMN_TEXT, .within = {"facts", "soa"}, "rname"},
    {"soa_serial", COLUMN_INTEGER, .within = {"facts", "soa"}, "serial"},
    {"soa_refresh", COLUMN_INTEGER, .within = {"facts", "soa"}, "refresh"},
    {"soa_retry", COLUMN_INTEGER, .within = {"facts", "soa"}, "retry"},
    {"soa_expire", COLUMN_INTEGER, .within = {"facts", "soa"}, "expire"},
    {"soa_minimum", COLUMN_INTEGER, .within = {"facts", "soa"}, "minimum"},
    {"mx", COLUMN_TEXT, .within = {"facts"}},
    {"spf", COLUMN_BOOLEAN, .within = {"facts"}},
    {0},
};

static const struct column server_columns[] = {
    {"scan_id", COLUMN_TEXT, .required = true, .compute = scan_id},
    {"domain", COLUMN_TEXT, .required = true, .compute = domain},
    {"position", COLUMN_INTEGER, .required = true, .compute = position},
    {"name", COLUMN_TEXT, .required = true},
    {"address", .type = COLUMN_TEXT},
    {"operator", COLUMN_TEXT, .required = true, .compute = operator_name},
    {"parent", .type = COLUMN_BOOLEAN},
    {"child", .type = COLUMN_BOOLEAN},
    {"answered", .type = COLUMN_BOOLEAN},
    {"not_contacted", .type = COLUMN_TEXT},
    {"rtt_ms", .type = COLUMN_REAL},
    {"asn", .type = COLUMN_INTEGER},
    {"as_org", .type = COLUMN_TEXT},
    {"prefix", .type = COLUMN_TEXT},
    {"software", .type = COLUMN_TEXT},
    {0},
};

static const struct column message_columns[] = {
    {"scan_id", COLUMN_TEXT, .required = true, .compute = scan_id},
    {"domain", COLUMN_TEXT, .required = true, .compute = domain},
    {"position", COLUMN_INTEGER, .required = true, .compute = position},
    {"testcase", COLUMN_TEXT, .required = true},
    {"tag", COLUMN_TEXT, .required = true},
    {"level", COLUMN_TEXT, .required = true},
    {"args", .type = COLUMN_JSON},
    {"shared_probe", COLUMN_BOOLEAN, .required = true, .compute = shared_probe},
    {0},
};

const struct flat_table flat_tables[TABLE_COUNT] = {
    {"domains", "scan_id, domain", domain_columns},
    {"nameservers", "scan_id, domain, position", server_columns},
    {"messages", "scan_id, domain, position", message_columns},
};

size_t row_source_start(struct row_source *source, const struct result *result, enum table_id table)
{
    source->result = result;
    source->table = table;
    source->row = 0;
    if (!result->scan_id) {
        uint8_t digest[SHA256_DIGEST_LENGTH];
        SHA256((const uint8_t *)result->line, result->line_size, digest);
        for (size_t i = 0; i < DIGEST_BYTES; i++)
            snprintf(source->digest + 2 * i, 3, "%02x", digest[i]);
    }
    return table == TABLE_DOMAINS       ? 1
           : table == TABLE_NAMESERVERS ? result->server_count
                                        : result->message_count;
}

static const struct jr_node *field_of(const struct row_source *source, const struct column *column)
{
    const struct result *result = source->result;
    const struct jr_node *node = source->table == TABLE_DOMAINS ? result->json
                                 : source->table == TABLE_NAMESERVERS
                                     ? result->servers[source->row].json
                                     : result->messages[source->row].json;
    for (size_t i = 0; i < COUNT_OF(column->within) && column->within[i]; i++)
        node = jr_get(node, column->within[i]);
    return jr_get(node, column->field ? column->field : column->name);
}

/* A list becomes its items with blanks between them, which no name has unescaped. */
static const char *text_of(struct buffer *out, const struct jr_node *node)
{
    if (node->type != JR_ARRAY)
        return jr_string(node);
    JR_EACH (item, node) {
        if (item->type != JR_STRING)
            return NULL;
        add_word(out, item->text, item->size);
    }
    return buffer_text(out);
}

/* NULL if the value is of another type. */
static const char *convert(struct row_source *source, const struct jr_node *node,
                           enum column_type type)
{
    int64_t number;
    switch (type) {
    case COLUMN_TEXT:
        return text_of(&source->text, node);
    case COLUMN_INTEGER:
        return jr_integer(node, &number) ? number_text(source, number) : NULL;
    case COLUMN_BOOLEAN:
        return node->type == JR_TRUE ? "true" : node->type == JR_FALSE ? "false" : NULL;
    case COLUMN_TIME:
        if (node->type != JR_STRING || !time_from_text(node->text, &number))
            return NULL;
        buffer_add_text(&source->text, figure_time(number, "%Y-%m-%dT%H:%M:%SZ").text);
        return buffer_text(&source->text);
    default:
        jr_write(&source->text, node);
        return type == COLUMN_JSON || node->type == JR_NUMBER ? buffer_text(&source->text) : NULL;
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
    *text = convert(source, node, column->type);
    return *text || error_set(error, "not a record: \"%s\" has a wrong value", column->name);
}
