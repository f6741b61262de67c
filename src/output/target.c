/* Opens, locks, writes and replaces output files. */
#include "output/target.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/buffer.h"

enum {
    OPEN_TRIES_MAX = 8, /* each further try means that another scan has just replaced the file */
};

static bool fail(const struct target *target, const char *verb, struct error *error)
{
    return error_set(error, "cannot %s %s: %s", verb, target->name, strerror(errno));
}

static bool in_use(const struct target *target, struct error *error)
{
    return error_set(error, "another scan is writing %s", target->name);
}

static bool lock(struct target *target, struct error *error)
{
    struct stat status;
    if (fstat(target->fd, &status))
        return fail(target, "write", error);
    target->regular = S_ISREG(status.st_mode);
    if (!target->regular || !flock(target->fd, LOCK_EX | LOCK_NB))
        return true;
    if (errno == EWOULDBLOCK)
        return in_use(target, error);
    say("cannot lock %s (%s): see that no other scan writes it", target->name, strerror(errno));
    return true;
}

static bool is_still_at(int fd, const char *path)
{
    struct stat ours, named;
    return !fstat(fd, &ours) && !stat(path, &named) && ours.st_dev == named.st_dev &&
           ours.st_ino == named.st_ino;
}

static bool open_by_name(struct target *target, const char *path, bool readable,
                         struct error *error)
{
    int flags = (readable ? O_RDWR : O_WRONLY) | O_CREAT | O_CLOEXEC | O_NOCTTY;
    for (int tries = 0; tries < OPEN_TRIES_MAX; tries++) {
        target->fd = open(path, flags | O_EXCL, 0666);
        bool created = target->fd >= 0;
        if (!created && errno == EEXIST)
            target->fd = open(path, flags, 0666);
        if (target->fd < 0)
            return fail(target, "write", error);
        if (!lock(target, error))
            return false;
        if (!target->regular)
            return true;
        /* The lock is worthless on a file that lost its name between open and flock. */
        if (is_still_at(target->fd, path)) {
            target->created = created;
            target->path = realpath(path, NULL);
            if (!target->path)
                target->path = xstrdup(path);
            return true;
        }
        close(target->fd);
        target->fd = -1;
    }
    return in_use(target, error);
}

bool target_open(struct target *target, const char *path, bool readable, struct error *error)
{
    signal(SIGXFSZ, SIG_IGN); /* a file size limit is then a failed write like any other */
    if (path && strcmp(path, "-")) {
        *target = (struct target){.name = xstrdup(path), .fd = -1};
        return open_by_name(target, path, readable, error);
    }
    *target = (struct target){
        .name = xstrdup("standard output"), .fd = STDOUT_FILENO, .standard_output = true};
    return lock(target, error);
}

bool target_cut(struct target *target, uint64_t size, struct error *error)
{
    off_t end = lseek(target->fd, 0, SEEK_END);
    if ((end != (off_t)size && ftruncate(target->fd, (off_t)size)) ||
        lseek(target->fd, (off_t)size, SEEK_SET) < 0)
        return fail(target, "shorten", error);
    return true;
}

static void take_back(struct target *target, size_t size)
{
    struct error ignored; /* --resume cuts off what stays */
    off_t end = lseek(target->fd, 0, SEEK_CUR);
    if (target->regular && size && end >= (off_t)size)
        target_cut(target, (uint64_t)end - size, &ignored);
}

bool target_write(struct target *target, const char *data, size_t size, bool lines,
                  struct error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = write(target->fd, data + done, size - done);
        if (count >= 0) {
            done += (size_t)count;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = target->fd, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            fail(target, "write", error);
            const char *newline = lines ? memrchr(data, '\n', done) : NULL;
            take_back(target, newline ? (size_t)(data + done - newline) - 1 : done);
            return false;
        }
    }
    return true;
}

bool target_sync(struct target *target, struct error *error)
{
    if (target->regular && fdatasync(target->fd) && errno != EINVAL && errno != ENOSYS)
        return fail(target, "write", error);
    return true;
}

static char *draft_path(const struct target *target)
{
    struct buffer path = {0};
    buffer_printf(&path, "%s.zonesweep-draft", target->path);
    return path.data;
}

void target_remove_draft(const struct target *target)
{
    char *path = draft_path(target);
    unlink(path);
    free(path);
}

bool target_open_draft(const struct target *target, struct target *draft, struct error *error)
{
    *draft = (struct target){.name = draft_path(target), .path = draft_path(target)};
    draft->fd = open(draft->path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    draft->created = draft->fd >= 0;
    struct stat status;
    if (draft->fd < 0 || fstat(target->fd, &status))
        return fail(draft, "write", error);
    /* Only root may keep the owner, and only a member the group. */
    if (fchown(draft->fd, status.st_uid, status.st_gid) &&
        fchown(draft->fd, (uid_t)-1, status.st_gid))
        status.st_mode &= ~(mode_t)S_IRWXG;
    fchmod(draft->fd, status.st_mode & 0777);
    return lock(draft, error);
}

/* Without this, a power cut could bring back the old file and lose all that was added since. */
static void sync_directory(const char *path)
{
    char *directory = xstrdup(path), *slash = strrchr(directory, '/');
    if (slash)
        slash[1] = '\0';
    int fd = open(slash ? directory : ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
    free(directory);
}

bool target_replace(struct target *target, struct target *draft, struct error *error)
{
    if (!target_sync(draft, error))
        return false;
    if (rename(draft->path, target->path))
        return fail(target, "replace", error);
    close(target->fd);
    target->fd = draft->fd;
    draft->fd = -1;
    draft->created = false;
    sync_directory(target->path);
    return true;
}

void target_close(struct target *target, bool discard)
{
    if (discard && target->created)
        unlink(target->path);
    if (target->standard_output && target->regular)
        flock(target->fd, LOCK_UN); /* the shell may keep the file open */
    else if (!target->standard_output && target->fd >= 0)
        close(target->fd);
    free(target->name);
    free(target->path);
    *target = (struct target){.fd = -1};
}
