/* Follows each scan's records, to tell one that was stopped, is running or lacks a shard. */
#include "notify/scans.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "records/coverage.h"

struct seen_scan {
    struct coverage coverage;
    int64_t as_of_s;
    unsigned shard, shards; /* 0 for a whole scan */
    size_t file;
    bool undiagnosed, has_history, streamed;
};

static struct seen_scan *scan_of(struct scans *scans, const struct result *result)
{
    const char *id = result->scan_id ? result->scan_id : "";
    struct seen_scan *scan = table_get(&scans->by_id, id, strlen(id));
    if (scan)
        return scan;
    scan = arena_zero(&scans->arena, sizeof *scan);
    if (!result->shard || !shard_parse(result->shard, &scan->shard, &scan->shards))
        scan->shard = scan->shards = 0;
    table_put(&scans->by_id, arena_text(&scans->arena, id, strlen(id)), strlen(id), scan);
    scans->all = arena_extend(&scans->arena, scans->all, scans->count, sizeof(void *));
    scans->all[scans->count++] = scan;
    return scan;
}

void scans_add(struct scans *scans, const struct result *result, size_t file)
{
    struct seen_scan *scan = scan_of(scans, result);
    /* A scan that was whole may be given again. */
    coverage_add(&scan->coverage, result, coverage_is_settled(&scan->coverage));
    scan->streamed = !result->input && !coverage_scan_size(result);
    scan->as_of_s = MAX_OF(scan->as_of_s, result->as_of_s);
    scan->file = file;
    scan->undiagnosed |= !result->diagnosed && result->outcome != OUTCOME_UNKNOWN;
    scan->has_history |= jr_string(jr_get(result->json, "previous_as_of")) != NULL;
    for (size_t i = 0; i < result->problem_count; i++)
        scan->has_history |= result->problems[i].age_days > 0;
}

/* -1 unless it is a regular file. */
static off_t size_of(const char *path)
{
    struct stat status;
    bool regular = strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode);
    return regular ? status.st_size : -1;
}

/* A scan holds a lock on its file. */
static bool is_being_written(const char *path)
{
    int fd = size_of(path) >= 0 ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (fd < 0)
        return false;
    bool locked = flock(fd, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    close(fd);
    return locked;
}

/* The shard after this one, round the circle: if each has its next, all are there. */
static bool has_next_shard(const struct scans *scans, const struct seen_scan *scan, int64_t start_s)
{
    for (size_t i = 0; i < scans->count; i++)
        if (scans->all[i]->as_of_s > start_s && scans->all[i]->shards == scan->shards &&
            scans->all[i]->shard == scan->shard % scan->shards + 1)
            return true;
    return false;
}

bool scans_judge(const struct scans *scans, size_t file_count, struct tonight *tonight,
                 struct error *error)
{
    struct error *doubt = &tonight->doubt;
    if (!scans->count)
        return error_set(error, "the scan is incomplete: there are no records");
    for (size_t i = 0; i < scans->count; i++)
        tonight->as_of_s = MAX_OF(tonight->as_of_s, scans->all[i]->as_of_s);
    for (size_t i = 0; i < file_count; i++)
        if (size_of(scans->paths[i]) == 0)
            error_set(doubt, "the scan is incomplete: %s has no records", scans->paths[i]);
    int64_t start_s = tonight->as_of_s - NIGHT_SPAN_S;
    for (size_t i = 0; i < scans->count; i++) {
        const struct seen_scan *scan = scans->all[i];
        const char *path = scans->paths[scan->file];
        if (scan->as_of_s <= start_s)
            continue;
        if (scan->undiagnosed || !scan->as_of_s)
            return error_set(error, "%s has no diagnosis: notices need a scan by 0.2.0 or later",
                             path);
        tonight->has_history |= scan->has_history;
        if (scan->streamed)
            say("warning: %s does not say how many domains its scan had, as when they came from a "
                "pipe; it is taken to be complete",
                path);
        if (is_being_written(path))
            error_set(doubt, "the scan is incomplete: %s is still being written", path);
        else if (coverage_is_off(&scan->coverage))
            error_set(doubt, "the scan is incomplete: %s does not have all domains of its input",
                      path);
        else if (scan->shards && !has_next_shard(scans, scan, start_s))
            error_set(doubt, "the scan is incomplete: shard %u/%u is missing",
                      scan->shard % scan->shards + 1, scan->shards);
    }
    return true;
}

void scans_free(struct scans *scans)
{
    table_free(&scans->by_id);
    arena_free(&scans->arena);
}
