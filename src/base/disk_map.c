/* The map is one table of a temporary SQLite database, in one transaction that never ends. */
#include "base/disk_map.h"

#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>

enum statement {
    PUT,
    ADD,
    GET,
    REMOVE,
    WALK,
    STATEMENTS,
};

struct disk_map {
    sqlite3 *db;
    sqlite3_stmt *statements[STATEMENTS];
    const char *content;
    struct error error;
    bool failed, walking;
};

static const char *const sql[STATEMENTS] = {
    [PUT] = "INSERT INTO map VALUES (?1, ?2) ON CONFLICT (key) DO UPDATE SET value = ?2",
    [ADD] = "INSERT OR IGNORE INTO map VALUES (?1, ?2)",
    [GET] = "SELECT value FROM map WHERE key = ?1",
    [REMOVE] = "DELETE FROM map WHERE key = ?1",
    [WALK] = "SELECT key, value FROM map WHERE key >= ?1 ORDER BY key",
};

static bool succeeded(struct disk_map *map, int status)
{
    if (status != SQLITE_OK && status != SQLITE_ROW && status != SQLITE_DONE && !map->failed) {
        map->failed = true;
        error_set(&map->error, "cannot keep %s in a temporary file: %s; set TMPDIR", map->content,
                  sqlite3_errstr(status));
    }
    return !map->failed;
}

struct disk_map *disk_map_new(const char *content)
{
    struct disk_map *map = xcalloc(1, sizeof *map);
    map->content = content;
    /* Values lie in the order of their coming, apart from the index of keys. So only that index is
     * written at random, and it stays small however large the values are. */
    char setup[256];
    snprintf(setup, sizeof setup,
             "PRAGMA journal_mode = OFF; PRAGMA secure_delete = OFF; PRAGMA cache_size = -%d;"
             "BEGIN; CREATE TABLE map (key BLOB UNIQUE, value BLOB)",
             DISK_MAP_CACHE_KIB);
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    if (succeeded(map, sqlite3_open_v2("", &map->db, flags, NULL)))
        succeeded(map, sqlite3_exec(map->db, setup, NULL, NULL, NULL));
    for (int i = 0; i < STATEMENTS && !map->failed; i++)
        succeeded(map, sqlite3_prepare_v2(map->db, sql[i], -1, &map->statements[i], NULL));
    return map;
}

void disk_map_free(struct disk_map *map)
{
    if (!map)
        return;
    for (int i = 0; i < STATEMENTS; i++)
        sqlite3_finalize(map->statements[i]);
    sqlite3_close(map->db);
    free(map);
}

bool disk_map_ok(const struct disk_map *map, struct error *error)
{
    if (map->failed)
        *error = map->error;
    return !map->failed;
}

void disk_map_insist(const struct disk_map *map)
{
    if (!map->failed)
        return;
    say("%s", map->error.text);
    _Exit(EXIT_RUN_FAILED);
}

/* To SQLite, a null pointer is not an empty string. */
static bool bind_bytes(struct disk_map *map, enum statement which, int place, struct bytes bytes)
{
    return succeeded(map, sqlite3_bind_blob64(map->statements[which], place,
                                              bytes.size ? bytes.data : "", bytes.size,
                                              which == WALK ? SQLITE_TRANSIENT : SQLITE_STATIC));
}

static bool begin(struct disk_map *map, enum statement which, struct bytes key)
{
    sqlite3_reset(map->statements[which]);
    return !map->failed && bind_bytes(map, which, 1, key);
}

/* Returns whether there is a row. */
static bool step(struct disk_map *map, enum statement which)
{
    int status = sqlite3_step(map->statements[which]);
    return succeeded(map, status) && status == SQLITE_ROW;
}

static struct bytes column(struct disk_map *map, enum statement which, int place)
{
    const void *data = sqlite3_column_blob(map->statements[which], place);
    size_t size = (size_t)sqlite3_column_bytes(map->statements[which], place);
    return (struct bytes){data ? data : "", size};
}

static bool change(struct disk_map *map, enum statement which, struct bytes key,
                   const struct bytes *value)
{
    if (begin(map, which, key) && (!value || bind_bytes(map, which, 2, *value)))
        step(map, which);
    return !map->failed && sqlite3_changes(map->db);
}

bool disk_map_put(struct disk_map *map, struct bytes key, struct bytes value)
{
    return change(map, PUT, key, &value);
}

bool disk_map_add(struct disk_map *map, struct bytes key, struct bytes value)
{
    return change(map, ADD, key, &value);
}

bool disk_map_remove(struct disk_map *map, struct bytes key)
{
    return change(map, REMOVE, key, NULL);
}

bool disk_map_get(struct disk_map *map, struct bytes key, struct bytes *value)
{
    if (!begin(map, GET, key) || !step(map, GET))
        return false;
    if (value)
        *value = column(map, GET, 0);
    return true;
}

void disk_map_seek(struct disk_map *map, struct bytes from)
{
    map->walking = begin(map, WALK, from);
}

bool disk_map_next(struct disk_map *map, struct bytes *key, struct bytes *value)
{
    map->walking = map->walking && !map->failed && step(map, WALK);
    if (map->walking) {
        *key = column(map, WALK, 0);
        *value = column(map, WALK, 1);
    }
    return map->walking;
}
