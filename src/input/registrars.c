/* Loads the table of --registrars into a map on disk, by the domain in wire form. */
#include "input/registrars.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/disk_map.h"
#include "dns/normalize.h"
#include "input/list_header.h"
#include "input/list_row.h"
#include "input/named_table.h"
#include "input/warnings.h"

enum {
    REGISTRAR_SIZE_MAX = 1024, /* EPP allows a name 255 characters */
};

enum {
    DOMAIN,
    REGISTRAR,
    SUFFIX,
    COLUMNS
};

static const struct named_column columns[COLUMNS] = {
    [DOMAIN] = {"domain", HEADERS_OF_DOMAINS "a-label|ace|u-label|idn|label|name|", false},
    [REGISTRAR] = {"registrar",
                   "registrar name|sponsoring registrar|sponsor|registrar handle|registrar id|"
                   "clid|registrar domain|registrar iana id|iana id|registrars|registrador|"
                   "registrator|bureau d enregistrement|nom be|",
                   false},
    [SUFFIX] = {"tld", HEADERS_OF_SUFFIXES, true},
};

struct registrars {
    struct disk_map *map;
    uint64_t rows, labels; /* with a registrar; and of those, with no dot in the domain's cell */
    uint64_t names, bare;  /* that were stored; and of those, with one label */
    uint64_t bad_rows;
    const char *path;
    dname zone[NAME_SIZE_MAX]; /* of the bare labels */
    char found[REGISTRAR_SIZE_MAX];
};

static const char *find_key(struct registrars *table, const dname *key)
{
    struct bytes value;
    if (!disk_map_get(table->map, (struct bytes){key, name_size(key)}, &value))
        return NULL;
    memcpy(table->found, value.data, value.size);
    table->found[value.size] = 0;
    return table->found;
}

/* Returns true, since the reading goes on. */
static bool warn(struct registrars *table, const struct named_row *row, const char *what)
{
    char excerpt[EXCERPT_SIZE];
    if (++table->bad_rows <= WARNINGS_SHOWN_MAX)
        say("%s:%" PRIu64 ": '%s' %s", row->file, row->line,
            excerpt_of(span_of(row->cells[DOMAIN]), excerpt), what);
    return true;
}

static void store_row(struct registrars *table, const dname *name, const char *text)
{
    struct bytes key = {name, name_size(name)};
    struct bytes registrar = {text, strlen(text)};
    if (disk_map_add(table->map, key, registrar))
        return;
    const char *earlier = find_key(table, name);
    if (!earlier || !strcmp(earlier, text) || !disk_map_put(table->map, key, registrar))
        return;
    char domain[NAME_TEXT_SIZE];
    name_to_text(name, domain);
    if (++table->bad_rows <= WARNINGS_SHOWN_MAX)
        say("%s: '%s' has another registrar in an earlier row; the later one counts", table->path,
            domain);
}

static bool take_row(void *context, const struct named_row *row, struct error *error)
{
    struct registrars *table = context;
    struct span domain = span_of(row->cells[DOMAIN]), suffix = span_of(row->cells[SUFFIX]);
    struct bytes registrar = {row->cells[REGISTRAR], strlen(row->cells[REGISTRAR])};
    if (!registrar.size)
        return true;
    char whole[CELL_NAME_SIZE];
    table->rows++;
    table->labels += !span_has(domain, '.');
    bool is_relative = 2 * table->labels >= table->rows;
    size_t size = suffix.size ? cell_complete(domain, suffix, is_relative, whole) : 0;
    if (size)
        domain = (struct span){whole, size};
    dname name[NAME_SIZE_MAX];
    if (!name_normalize_bytes(domain.at, domain.size, name, NULL) || name_is_root(name))
        return warn(table, row, "is no valid domain name; the row is skipped");
    if (registrar.size >= REGISTRAR_SIZE_MAX)
        return warn(table, row, "has a registrar whose name is too long; the row is skipped");
    table->names++;
    table->bare += name_is_root(name_parent(name));
    store_row(table, name, row->cells[REGISTRAR]);
    return disk_map_ok(table->map, error);
}

struct registrars *registrars_read(const char *path, struct error *error)
{
    struct registrars *table = xcalloc(1, sizeof *table);
    table->map = disk_map_new("the table of registrars");
    table->path = path;
    bool ok = named_table_read(path, columns, COLUMNS, take_row, table, error) &&
              disk_map_settle(table->map, error);
    if (table->bad_rows > WARNINGS_SHOWN_MAX)
        say("%s: %" PRIu64 " more warnings are not shown", path,
            table->bad_rows - WARNINGS_SHOWN_MAX);
    if (ok &&
        (table->names || error_set(error, "%s has no row with a domain and a registrar", path)))
        return table;
    registrars_free(table);
    return NULL;
}

void registrars_free(struct registrars *registrars)
{
    if (registrars)
        disk_map_free(registrars->map);
    free(registrars);
}

bool registrars_need_zone(const struct registrars *registrars)
{
    return registrars && registrars->bare && name_is_root(registrars->zone);
}

void registrars_set_zone(struct registrars *registrars, const dname *zone)
{
    memcpy(registrars->zone, zone, name_size(zone));
}

const char *registrars_find(struct registrars *registrars, const dname *domain)
{
    if (!registrars || !domain)
        return NULL;
    const char *found = find_key(registrars, domain);
    const dname *zone = registrars->zone;
    if (found || !registrars->bare || name_is_root(zone) || !name_is_within(domain, zone))
        return found;
    /* Only among bare labels is "cedar.co" short for cedar.co.example. */
    if (2 * registrars->bare < registrars->names && !name_equal(name_parent(domain), zone))
        return NULL;
    dname relative[NAME_SIZE_MAX] = {0};
    memcpy(relative, domain, name_size(domain) - name_size(zone));
    return find_key(registrars, relative);
}

bool registrars_ok(const struct registrars *registrars, struct error *error)
{
    return !registrars || disk_map_ok(registrars->map, error);
}
