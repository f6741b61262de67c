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
    COLUMN_DATE,
    COLUMN_TYPE_COUNT,
};

/* The text of one value: "true", "12", an RFC 3339 time, or JSON. NULL is null. */
struct row_source;
typedef const char *cell_fn(struct row_source *source);

/* A column of the table of scans, as an aggregate of the scan's rows in the table of domains. */
struct total {
    enum {
        TOTAL_MIN,
        TOTAL_MAX,
        TOTAL_SUM,
        TOTAL_COUNT,
    } kind;
    const char *of;     /* the column of the domains; its nulls are left out */
    const char *equals; /* only this value is counted; or NULL */
};

struct column {
    const char *name; /* NULL ends a table */
    enum column_type type;
    bool required;
    const char *within[2]; /* the objects on the way from the row's own to the field */
    const char *field;     /* NULL: as `name` */
    cell_fn *compute;      /* or NULL */
    bool commas;           /* between a list's items, because these hold blanks */
    bool first_added; /* this column and all after it are missing from the table's first release */
    struct total total;
};

enum table_id {
    TABLE_DOMAINS,
    TABLE_NAMESERVERS,
    TABLE_MESSAGES,
    TABLE_PROBLEMS,
    TABLE_SCANS, /* the only one whose rows are not those of a record */
    TABLE_COUNT,
};

extern const struct flat_table {
    const char *name;
    const char *key; /* the columns that tell rows apart */
    const struct column *columns;
} flat_tables[TABLE_COUNT];

#define COLUMNS_EACH(column, table)                                                                \
    for (const struct column *(column) = (table)->columns; (column)->name; (column)++)

/* A zeroed source is ready for row_source_set; free `text` in the end. */
struct row_source {
    const struct result *result;
    const char *night; /* or NULL */
    enum table_id table;
    size_t row;
    struct buffer text;
    char digest[40]; /* stands in for a missing scan_id */
};

/* Turns to a record. It borrows both. */
void row_source_set(struct row_source *source, const struct result *result, const char *night);

/* Turns to the table's first row for the record, and returns how many there are. */
size_t row_source_start(struct row_source *source, enum table_id table);

/* For a cell_fn: the number as a cell's text. */
const char *row_source_number(struct row_source *source, int64_t number);

/* Sets *text, valid until the next call. Fails where the record has a value of another type. */
bool row_source_cell(struct row_source *source, const struct column *column, const char **text,
                     struct error *error);
