/* The flat tables of the warehouse: their columns, and the rows that a record gives. */
#pragma once

#include "records/result.h"

enum column_type {
    COLUMN_TEXT,
    COLUMN_INTEGER,
    COLUMN_REAL,
    COLUMN_BOOLEAN,
    COLUMN_TIME,
    COLUMN_JSON,
    COLUMN_TYPE_COUNT,
};

/* The text of one value: "true", "12", an RFC 3339 time, or JSON. NULL is null. */
struct row_source;
typedef const char *cell_fn(struct row_source *source);

struct column {
    const char *name; /* NULL ends a table */
    enum column_type type;
    bool required;
    const char *within[2]; /* the objects on the way from the row's own to the field */
    const char *field;     /* NULL: as `name` */
    cell_fn *compute;      /* or NULL */
};

enum table_id {
    TABLE_DOMAINS,
    TABLE_NAMESERVERS,
    TABLE_MESSAGES,
    TABLE_COUNT,
};

extern const struct flat_table {
    const char *name;
    const char *key; /* the columns that tell rows apart */
    const struct column *columns;
} flat_tables[TABLE_COUNT];

#define COLUMNS_EACH(column, table)                                                                \
    for (const struct column *(column) = (table)->columns; (column)->name; (column)++)

/* A zeroed source is ready for row_source_start; free `text` in the end. */
struct row_source {
    const struct result *result;
    enum table_id table;
    size_t row;
    struct buffer text;
    char digest[40]; /* stands in for a missing scan_id */
};

/* Turns to the table's first row for this record, and returns how many there are. */
size_t row_source_start(struct row_source *source, const struct result *result,
                        enum table_id table);

/* Sets *text, valid until the next call. Fails where the record has a value of another type. */
bool row_source_cell(struct row_source *source, const struct column *column, const char **text,
                     struct error *error);
