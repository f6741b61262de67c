/* Opens, locks, writes and replaces output files. */
#include "base/safe_file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    OPEN_TRIES_MAX = 8, /* each further try means that another scan has just replaced the file */
    LINKS_MAX = 40,     /* as in Linux */
};

_Static_assert(sizeof(off_t) == 8, "the records of a large zone exceed 2 GiB");

static bool fail(const struct safe_file *file, const char *verb, struct error *error)
{
    return error_set(error, "cannot %s %s: %s", verb, file->name, strerror(errno));
}

static bool in_use(const struct safe_file *file, struct error *error)
{
    return error_set(error, "another scan is writing %s", file->name);
}

static bool lock(struct safe_file *file, struct error *error)
{
    struct stat status;
    if (fstat(file->fd, &status))
        return fail(file, "write", error);
    file->regular = S_ISREG(status.st_mode);
    if (!file->regular || !flock(file->fd, LOCK_EX | LOCK_NB))
        return true;
    if (errno == EWOULDBLOCK)
        return in_use(file, error);
    say("cannot lock %s (%s): see that no other scan writes it", file->name, strerror(errno));
    return true;
}

static int folder_size(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

char *safe_file_follow_links(const char *path)
{
    char *place = xstrdup(path), link[PATH_MAX];
    ssize_t size;
    for (int i = 0; i < LINKS_MAX && (size = readlink(place, link, sizeof link)) > 0; i++) {
        struct buffer next = {0};
        buffer_printf(&next, "%.*s%.*s", *link == '/' ? 0 : folder_size(place), place, (int)size,
                      link);
        free(place);
        place = next.data;
    }
    return place;
}

static bool is_still_at(int fd, const char *path)
{
    struct stat ours, named;
    return !fstat(fd, &ours) && !stat(path, &named) && ours.st_dev == named.st_dev &&
           ours.st_ino == named.st_ino;
}

static bool open_by_name(struct safe_file *file, const char *path, bool readable,
                         struct error *error)
{
    int flags = (readable ? O_RDWR : O_WRONLY) | O_CREAT | O_CLOEXEC | O_NOCTTY;
    for (int tries = 0; tries < OPEN_TRIES_MAX; tries++) {
        file->fd = open(path, flags | O_EXCL, 0666);
        bool created = file->fd >= 0;
        if (!created && errno == EEXIST)
            file->fd = open(path, flags, 0666);
        if (file->fd < 0)
            return fail(file, "write", error);
        if (!lock(file, error))
            return false;
        if (!file->regular)
            return true;
        /* The lock is worthless on a file that lost its name between open and flock. */
        if (is_still_at(file->fd, path)) {
            file->created = created;
            file->path = safe_file_follow_links(path);
            return true;
        }
        close(file->fd);
        file->fd = -1;
    }
    return in_use(file, error);
}

bool safe_file_open(struct safe_file *file, const char *path, bool readable, struct error *error)
{
    signal(SIGXFSZ, SIG_IGN); /* a file size limit is then a failed write like any other */
    if (path && strcmp(path, "-")) {
        *file = (struct safe_file){.name = xstrdup(path), .fd = -1};
        return open_by_name(file, path, readable, error);
    }
    *file = (struct safe_file){
        .name = xstrdup("standard output"), .fd = STDOUT_FILENO, .standard_output = true};
    return lock(file, error);
}

bool safe_file_cut(struct safe_file *file, uint64_t size, struct error *error)
{
    off_t end = lseek(file->fd, 0, SEEK_END);
    if ((end != (off_t)size && ftruncate(file->fd, (off_t)size)) ||
        lseek(file->fd, (off_t)size, SEEK_SET) < 0)
        return fail(file, "shorten", error);
    return true;
}

static void take_back(struct safe_file *file, size_t size)
{
    struct error ignored; /* --resume cuts off what stays */
    off_t end = lseek(file->fd, 0, SEEK_CUR);
    if (file->regular && size && end >= (off_t)size)
        safe_file_cut(file, (uint64_t)end - size, &ignored);
}

bool safe_file_write(struct safe_file *file, const char *data, size_t size, bool lines,
                     struct error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = write(file->fd, data + done, size - done);
        if (count >= 0) {
            done += (size_t)count;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = file->fd, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            fail(file, "write", error);
            const char *newline = lines ? memrchr(data, '\n', done) : NULL;
            take_back(file, newline ? (size_t)(data + done - newline) - 1 : done);
            return false;
        }
    }
    return true;
}

bool safe_file_sync(struct safe_file *file, struct error *error)
{
    if (file->regular && fdatasync(file->fd) && errno != EINVAL && errno != ENOSYS)
        return fail(file, "write", error);
    return true;
}

static char *draft_path(const struct safe_file *file)
{
    struct buffer path = {0};
    buffer_printf(&path, "%s" SAFE_FILE_DRAFT_ENDING, file->path);
    return path.data;
}

void safe_file_remove_draft(const struct safe_file *file)
{
    char *path = draft_path(file);
    unlink(path);
    free(path);
}

/* While it is a draft, nobody else may read what will replace a private file. */
static bool make_draft(struct safe_file *file, struct error *error)
{
    file->fd = open(file->draft, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC,
                    access(file->path, F_OK) ? 0666 : 0600);
    file->regular = true;
    return file->fd >= 0 || fail(file, "write", error);
}

/* A `durable` file outlasts a power cut, which could else bring back the old one. */
static bool put_in_place(struct safe_file *file, bool durable, struct error *error)
{
    struct stat old;
    if (!stat(file->path, &old)) {
        /* Only root may keep the owner, and only a member the group. */
        if (fchown(file->fd, old.st_uid, old.st_gid) && fchown(file->fd, (uid_t)-1, old.st_gid))
            old.st_mode = (old.st_mode & ~(mode_t)S_IRWXG) | (old.st_mode & S_IRWXO) << 3;
        fchmod(file->fd, old.st_mode & 0777);
    }
    if (durable && !safe_file_sync(file, error))
        return false;
    if (rename(file->draft, file->path))
        return fail(file, "replace", error);
    file->draft[folder_size(file->draft)] = '\0';
    int fd = durable ? open(*file->draft ? file->draft : ".", O_RDONLY | O_CLOEXEC) : -1;
    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
    free(file->draft);
    file->draft = NULL;
    return true;
}

bool safe_file_open_draft(const struct safe_file *file, struct safe_file *draft,
                          struct error *error)
{
    *draft = (struct safe_file){
        .name = draft_path(file), .path = xstrdup(file->path), .draft = draft_path(file)};
    return make_draft(draft, error) && lock(draft, error);
}

bool safe_file_replace(struct safe_file *file, struct safe_file *draft, struct error *error)
{
    if (!put_in_place(draft, true, error))
        return false;
    close(file->fd);
    file->fd = draft->fd;
    draft->fd = -1;
    return true;
}

/* Such a name means the open file, whatever that is. */
static bool names_descriptor(const char *path)
{
    return !strncmp(path, "/dev/std", 8) || !strncmp(path, "/dev/fd/", 8) ||
           (!strncmp(path, "/proc/", 6) && strstr(path, "/fd/"));
}

bool safe_file_is_replaceable(const char *path)
{
    struct stat status;
    char link[PATH_MAX] = "";
    if (!strcmp(path, "-") || names_descriptor(path) ||
        (readlink(path, link, sizeof link - 1) > 0 && names_descriptor(link)))
        return false;
    return stat(path, &status) || S_ISREG(status.st_mode);
}

bool safe_file_can_begin(const char *path, struct error *error)
{
    struct stat status;
    char *place = safe_file_follow_links(path);
    int cause = 0;
    if (safe_file_is_replaceable(path))
        cause =
            (stat(path, &status) && errno != ENOENT) || access(dirname(place), W_OK) ? errno : 0;
    else if (strcmp(path, "-"))
        cause = stat(path, &status) ? errno : S_ISDIR(status.st_mode) ? EISDIR : 0;
    free(place);
    return (*path && !cause) ||
           error_set(error, "cannot write %s: %s", path, strerror(*path ? cause : ENOENT));
}

bool safe_file_begin(struct safe_file *file, const char *path, struct error *error)
{
    *file = (struct safe_file){.name = xstrdup(path), .fd = -1};
    if (!strcmp(path, "-")) {
        file->stream = stdout;
    } else if (!safe_file_is_replaceable(path)) {
        file->stream = fopen(path, "ae");
    } else {
        struct buffer draft = {0};
        file->path = safe_file_follow_links(path);
        buffer_printf(&draft, "%.*s.draft-%d-%s", folder_size(file->path), file->path,
                      (int)getpid(), path + folder_size(path));
        file->draft = draft.data;
        unlink(file->draft); /* left by a killed process that had the same number */
        file->stream = make_draft(file, error) ? fdopen(dup(file->fd), "w") : NULL;
    }
    return file->stream || fail(file, "write", error);
}

static bool end(struct safe_file *file, bool whole, bool durable, struct error *error)
{
    if (file->stream && file->stream != stdout) { /* main looks after standard output */
        bool failed = ferror(file->stream);
        if ((fclose(file->stream) || failed) && whole)
            whole = fail(file, "write", error);
    }
    whole = whole && (!file->draft || put_in_place(file, durable, error));
    if (file->draft)
        unlink(file->draft);
    free(file->draft);
    if (file->name)
        safe_file_close(file, false);
    return whole;
}

bool safe_file_end(struct safe_file *file, bool whole, struct error *error)
{
    return end(file, whole, true, error);
}

bool safe_file_save(const char *path, struct buffer *content, struct error *error)
{
    struct safe_file file;
    bool open = safe_file_begin(&file, path, error);
    if (open)
        fputs(buffer_text(content), file.stream);
    buffer_free(content);
    return end(&file, open, false, error);
}

void safe_file_close(struct safe_file *file, bool discard)
{
    if (discard && file->created)
        unlink(file->path);
    if (file->standard_output && file->regular)
        flock(file->fd, LOCK_UN); /* the shell may keep the file open */
    else if (!file->standard_output && file->fd >= 0)
        close(file->fd);
    free(file->name);
    free(file->path);
    *file = (struct safe_file){.fd = -1};
}
