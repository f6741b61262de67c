/* Statements on one SQLite database. The first failure sticks: all that follows does nothing, and
 * sql_ok tells why. So ask sql_ok before acting on an answer. */
#pragma once

#include <sqlite3.h>

#include "base/util.h"

struct sql {
    sqlite3 *db;
    const char *name; /* for errors */
    bool failed;
    struct error error;
};

/* The values of ?1, ?2, ...: SQL_VALUES(sql_text(domain), sql_number(day)). */
struct sql_value {
    enum {
        SQL_END,
        SQL_TEXT,
        SQL_NUMBER
    } type;
    const char *text;
    int64_t number;
};
#define SQL_VALUES(...) ((const struct sql_value[]){__VA_ARGS__, {.type = SQL_END}})

/* NULL is SQL's NULL. */
static inline struct sql_value sql_text(const char *text)
{
    return (struct sql_value){.type = SQL_TEXT, .text = text};
}

static inline struct sql_value sql_number(int64_t number)
{
    return (struct sql_value){.type = SQL_NUMBER, .number = number};
}

/* Notes a status of SQLite, and returns whether all is still well. */
bool sql_check(struct sql *sql, int status);
bool sql_ok(const struct sql *sql, struct error *error);

/* Runs each statement of the text. `values` may be NULL, here and below. */
bool sql_run(struct sql *sql, const char *text, const struct sql_value *values);

/* The first column of the first row, or 0. */
int64_t sql_scalar(struct sql *sql, const char *text, const struct sql_value *values);

/* One statement, for sql_next or sql_repeat. The caller ends it with sqlite3_finalize. */
sqlite3_stmt *sql_prepare(struct sql *sql, const char *text, const struct sql_value *values);

/* Returns whether there is another row. */
bool sql_next(struct sql *sql, sqlite3_stmt *statement);

/* Runs a prepared statement with new values. */
void sql_repeat(struct sql *sql, sqlite3_stmt *statement, const struct sql_value *values);

/* Lasts until the next row. SQL's NULL is "". */
const char *sql_column(sqlite3_stmt *statement, int column);
