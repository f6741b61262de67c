/* zonesweep export: flat tables for a warehouse. */
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/safe_file.h"
#include "config/number.h"
#include "export/export.h"
#include "export/sql.h"
#include "records/reader.h"
#include "scanner/result_options.h"

static const struct cli_option options[] = {
    {"to", 0, "FORMAT", "csv, ndjson, or postgresql (a stream for psql)."},
    {"table", 0, "NAME",
     "Print this table: domains (the default), nameservers, messages, problems or scans."},
    {"output", 'o', CLI_REPLACED, "Write to this file, not to standard output."},
    {"directory", 'd', "DIR", "Write all tables of csv or ndjson as files in DIR."},
    {"night", 0, "DATE", "File all records under this night (YYYY-MM-DD), not their scan's date."},
    {"force", 0, NULL, "Replace even a file of records or a zone file."},
    {"definitions", 0, "SYSTEM",
     "Only print the SQL that makes or migrates the tables in postgresql, duckdb, clickhouse or "
     "bigquery."},
    {0},
};

static const char *const format_names[] = {"csv", "ndjson", "postgresql"};

static bool read_format(const struct cli *cli, enum export_format *format, struct error *error)
{
    const char *name = cli_value(cli, "to");
    for (size_t i = 0; i < COUNT_OF(format_names); i++) {
        if (same_text(name, format_names[i])) {
            *format = (enum export_format)i;
            return true;
        }
    }
    return error_set(error, "export needs --to csv, --to ndjson or --to postgresql");
}

static bool read_night(const struct cli *cli, int64_t *night_s, struct error *error)
{
    const char *date = cli_value(cli, "night");
    if (!date)
        return true;
    struct buffer noon = {0};
    buffer_printf(&noon, "%sT12:00:00Z", date);
    bool good = time_from_text(buffer_text(&noon), night_s) &&
                same_text(figure_time(*night_s, "%Y-%m-%d").text, date);
    buffer_free(&noon);
    return good || error_set(error, "--night takes a date such as 2026-12-22, not '%.80s'", date);
}

static bool open_table(const char *path, struct safe_file *file, FILE **stream, struct error *error)
{
    bool good = safe_file_begin(file, path, error);
    *stream = file->stream;
    return good;
}

static bool open_directory(const struct cli *cli, struct exporter *exporter,
                           struct safe_file *files, struct error *error)
{
    const char *directory = cli_value(cli, "directory");
    if (cli_has(cli, "table") || cli_has(cli, "output"))
        return error_set(error, "--directory writes every table, so it takes no --table or -o");
    if (mkdir(directory, 0777) != 0 && errno != EEXIST)
        return error_set(error, "cannot make %s: %s", directory, strerror(errno));
    bool good = true;
    for (enum table_id id = 0; good && id < TABLE_COUNT; id++) {
        struct buffer path = {0};
        buffer_printf(&path, "%s/%s.%s", directory, flat_tables[id].name,
                      format_names[exporter->format]);
        good = cli_may_replace(cli, path.data, "--directory", error) &&
               open_table(buffer_text(&path), &files[id], &exporter->files[id], error);
        buffer_free(&path);
    }
    return good;
}

static bool open_files(const struct cli *cli, struct exporter *exporter, struct safe_file *files,
                       struct error *error)
{
    bool stream = exporter->format == EXPORT_POSTGRESQL;
    if (stream && (cli_has(cli, "table") || cli_has(cli, "directory")))
        return error_set(error, "--to postgresql has all tables in one stream, so it takes no "
                                "--table or --directory");
    if (cli_has(cli, "directory"))
        return open_directory(cli, exporter, files, error);
    enum table_id id = 0;
    const char *table = cli_value(cli, "table"), *path = cli_value(cli, "output");
    while (table && strcmp(table, flat_tables[id].name) != 0)
        if (++id == TABLE_COUNT)
            return error_set(error,
                             "--table takes domains, nameservers, messages, problems or scans");
    if (!open_table(path ? path : "-", &files[id], &exporter->files[id], error))
        return false;
    for (enum table_id other = 0; stream && other < TABLE_COUNT; other++)
        exporter->files[other] = exporter->files[id];
    return true;
}

static bool print_definitions(const char *system, struct error *error)
{
    struct buffer text = {0};
    bool known = sql_definitions(&text, system);
    print_and_free(&text);
    return known ||
           error_set(error, "--definitions takes postgresql, duckdb, clickhouse or bigquery");
}

static bool export_all(const struct cli *cli, struct error *error)
{
    struct exporter exporter = {0};
    struct safe_file files[TABLE_COUNT] = {0};
    size_t count;
    const char *const *paths = cli_operands(cli, &count);
    if (!count)
        return error_set(error, "export needs RESULTS...");
    const char *directory = cli_value(cli, "directory");
    bool directory_is_new = directory && access(directory, F_OK) != 0;
    struct arena arena = {0};
    struct providers providers = {0};
    bool good = read_format(cli, &exporter.format, error) &&
                read_night(cli, &exporter.scans.night_s, error) &&
                providers_from_cli(cli, &arena, &providers, error) &&
                selection_from_cli_with(cli, &providers, &exporter.selection, error) &&
                open_files(cli, &exporter, files, error);
    if (good) {
        struct result_parser parser = {.providers = &providers};
        export_begin(&exporter);
        good = read_results(&parser, paths, count, export_add, &exporter, error);
        export_end(&exporter, good);
        result_parser_free(&parser);
        if (good && !exporter.records && !selection_is_empty(&exporter.selection))
            say("warning: no record meets the selection");
    }
    arena_free(&arena);
    for (enum table_id id = 0; id < TABLE_COUNT; id++)
        good = safe_file_end(&files[id], good, error);
    if (!good && directory_is_new)
        rmdir(directory);
    return good;
}

static int run(const struct cli *cli)
{
    struct error error;
    const char *system = cli_value(cli, "definitions");
    bool good = system ? print_definitions(system, &error) : export_all(cli, &error);
    return good ? EXIT_SUCCESS : cli_fail(&error);
}

const struct command export_command = {
    .name = "export",
    .operands = "RESULTS...",
    .summary =
        "Write flat tables of scans, domains, problems, servers and messages for a warehouse.",
    .operands_max = SIZE_MAX,
    .options = {options, selection_options, provider_options},
    .run = run,
};
