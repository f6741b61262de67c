/* The ledger's tables, and the steps of a notice. */
#include "notify/ledger.h"

#include <errno.h>
#include <unistd.h>

#include "base/buffer.h"

enum {
    APPLICATION_ID = 0x7a734c67, /* "zsLg" */
    FORMAT = 1,
};

#define UNDER_WAY "state IN ('drafting', 'ready', 'sending')"

static const char tables[] =
    "CREATE TABLE notices (id INTEGER PRIMARY KEY, registrar TEXT COLLATE NOCASE, recipients TEXT,"
    "  date TEXT, problems INTEGER, repairs INTEGER, file TEXT, state TEXT);"
    "CREATE INDEX under_way ON notices (state) WHERE " UNDER_WAY ";"
    "CREATE TABLE told (domain TEXT, kind TEXT, notice INTEGER REFERENCES notices,"
    "  PRIMARY KEY (domain, kind)) WITHOUT ROWID;"
    "CREATE TABLE pending (domain TEXT, kind TEXT, repaired INTEGER);"
    "CREATE TABLE last_night (as_of INTEGER);"
    "CREATE TABLE last_down (domain TEXT PRIMARY KEY, certain INTEGER) WITHOUT ROWID";

static void open_file(struct sql *sql, const char *path, int flags)
{
    /* To SQLite, ":memory:" and "file:..." are not the files of those names. */
    struct buffer name = {0};
    buffer_printf(&name, "%s%s", *path && *path != '/' ? "./" : "", path);
    sql_check(sql,
              sqlite3_open_v2(buffer_text(&name), &sql->db, SQLITE_OPEN_READWRITE | flags, NULL));
    buffer_free(&name);
}

static void copy_from(struct sql *ledger, const char *path)
{
    struct sql real = {.name = path};
    open_file(&real, path, 0);
    sqlite3_backup *copy =
        real.failed ? NULL : sqlite3_backup_init(ledger->db, "main", real.db, "main");
    if (copy) {
        sql_check(&real, sqlite3_backup_step(copy, -1));
        sqlite3_backup_finish(copy);
    } else {
        sql_check(&real, SQLITE_CANTOPEN);
    }
    ledger->failed = !sql_ok(&real, &ledger->error);
    sqlite3_close(real.db);
}

bool ledger_open(struct sql *ledger, const char *path, bool rehearsal, struct error *error)
{
    *ledger = (struct sql){.name = path};
    if (!*path)
        return error_set(error, "--ledger needs the name of a file");
    open_file(ledger, rehearsal ? "" : path, SQLITE_OPEN_CREATE);
    if (rehearsal && !ledger->failed && (access(path, F_OK) == 0 || errno != ENOENT))
        copy_from(ledger, path);
    sql_run(ledger, "PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL; BEGIN EXCLUSIVE",
            NULL);
    int64_t id = sql_scalar(ledger, "PRAGMA application_id", NULL);
    if (!id && !sql_scalar(ledger, "SELECT count(*) FROM sqlite_master", NULL)) {
        struct buffer text = {0};
        buffer_printf(&text, "PRAGMA application_id = %d; PRAGMA user_version = %d; %s",
                      APPLICATION_ID, FORMAT, tables);
        sql_run(ledger, buffer_text(&text), NULL);
        buffer_free(&text);
    } else if (id != APPLICATION_ID) {
        sql_check(ledger, SQLITE_NOTADB);
    } else if (sql_scalar(ledger, "PRAGMA user_version", NULL) > FORMAT) {
        return error_set(error, "%s was written by a later release of zonesweep", path);
    }
    /* Each cache is 16 MiB; what does not fit goes to a temporary file. */
    sql_run(ledger,
            "COMMIT; PRAGMA temp_store = FILE; PRAGMA temp.journal_mode = OFF;"
            "PRAGMA cache_size = -16384; PRAGMA temp.cache_size = -16384",
            NULL);
    return sql_ok(ledger, error);
}

void ledger_close(struct sql *ledger)
{
    sqlite3_close(ledger->db);
    ledger->db = NULL;
}

bool ledger_begin(struct sql *ledger, const char *registrar, const char *recipients,
                  int64_t as_of_s, const char *file)
{
    return sql_run(
        ledger,
        "BEGIN;"
        "INSERT INTO pending SELECT domain, kind, 0 FROM due WHERE registrar = ?1;"
        "INSERT INTO pending SELECT domain, kind, 1 FROM repaired WHERE registrar = ?1;"
        "INSERT INTO notices SELECT NULL, ?1, ?2, date(?3, 'unixepoch'), sum(NOT repaired),"
        "  sum(repaired), ?4, 'drafting' FROM pending;"
        "COMMIT",
        SQL_VALUES(sql_text(registrar), sql_text(recipients), sql_number(as_of_s), sql_text(file)));
}

bool ledger_advance(struct sql *ledger, const char *state)
{
    return sql_run(ledger, "UPDATE notices SET state = ?1 WHERE " UNDER_WAY,
                   SQL_VALUES(sql_text(state)));
}

bool ledger_settle(struct sql *ledger, const char *state)
{
    return sql_run(ledger,
                   "BEGIN;"
                   "DELETE FROM told WHERE (domain, kind) IN (SELECT domain, kind FROM pending);"
                   "INSERT INTO told SELECT DISTINCT domain, kind,"
                   "  (SELECT id FROM notices WHERE " UNDER_WAY ") FROM pending WHERE NOT repaired;"
                   "DELETE FROM pending;"
                   "UPDATE notices SET state = ?1 WHERE " UNDER_WAY "; COMMIT",
                   SQL_VALUES(sql_text(state)));
}

bool ledger_cancel(struct sql *ledger)
{
    return sql_run(ledger,
                   "BEGIN; DELETE FROM pending; DELETE FROM notices WHERE " UNDER_WAY "; COMMIT",
                   NULL);
}

sqlite3_stmt *ledger_unsettled(struct sql *ledger)
{
    return sql_prepare(ledger, "SELECT state, file FROM notices WHERE " UNDER_WAY, NULL);
}
