/* Binds, steps, and remembers the first failure. */
#include "notify/sql.h"

bool sql_check(struct sql *sql, int status)
{
    if (sql->failed || status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE)
        return !sql->failed;
    sql->failed = true;
    if (status == SQLITE_BUSY)
        return error_set(&sql->error, "%s is in use by another run", sql->name);
    if (status == SQLITE_NOTADB)
        return error_set(&sql->error, "%s is no ledger of zonesweep", sql->name);
    bool space = status == SQLITE_FULL || status == SQLITE_IOERR;
    return error_set(&sql->error, "cannot use the ledger %s%s: %s", sql->name,
                     space ? ", or a temporary file in TMPDIR" : "",
                     status == SQLITE_ERROR ? sqlite3_errmsg(sql->db) : sqlite3_errstr(status));
}

bool sql_ok(const struct sql *sql, struct error *error)
{
    if (sql->failed)
        *error = sql->error;
    return !sql->failed;
}

static void bind_values(struct sql *sql, sqlite3_stmt *statement, const struct sql_value *values)
{
    int count = sqlite3_bind_parameter_count(statement);
    for (int i = 0; values && i < count && values[i].type != SQL_END; i++)
        sql_check(sql,
                  values[i].type == SQL_NUMBER
                      ? sqlite3_bind_int64(statement, i + 1, values[i].number)
                      : sqlite3_bind_text(statement, i + 1, values[i].text, -1, SQLITE_TRANSIENT));
}

/* Moves *text past the statement. */
static sqlite3_stmt *prepare(struct sql *sql, const char **text, const struct sql_value *values)
{
    sqlite3_stmt *statement = NULL;
    if (!sql->failed && sql_check(sql, sqlite3_prepare_v2(sql->db, *text, -1, &statement, text)))
        bind_values(sql, statement, values);
    return statement;
}

sqlite3_stmt *sql_prepare(struct sql *sql, const char *text, const struct sql_value *values)
{
    return prepare(sql, &text, values);
}

bool sql_next(struct sql *sql, sqlite3_stmt *statement)
{
    int status = sql->failed || !statement ? SQLITE_DONE : sqlite3_step(statement);
    return sql_check(sql, status) && status == SQLITE_ROW;
}

bool sql_run(struct sql *sql, const char *text, const struct sql_value *values)
{
    while (*text && !sql->failed) {
        sqlite3_stmt *statement = prepare(sql, &text, values);
        while (sql_next(sql, statement))
            continue;
        sqlite3_finalize(statement);
    }
    return !sql->failed;
}

int64_t sql_scalar(struct sql *sql, const char *text, const struct sql_value *values)
{
    sqlite3_stmt *statement = sql_prepare(sql, text, values);
    int64_t number = sql_next(sql, statement) ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_finalize(statement);
    return number;
}

void sql_repeat(struct sql *sql, sqlite3_stmt *statement, const struct sql_value *values)
{
    if (sql->failed)
        return;
    sqlite3_reset(statement);
    bind_values(sql, statement, values);
    sql_next(sql, statement);
}

const char *sql_column(sqlite3_stmt *statement, int column)
{
    const unsigned char *text = sqlite3_column_text(statement, column);
    return text ? (const char *)text : "";
}
