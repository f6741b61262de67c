/* Reads a file, and keeps the first bytes of any stream for a look ahead. */
#include "base/stream.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static ssize_t pull_file(struct stream *stream, void *data, size_t size)
{
    ssize_t got;
    while ((got = read(stream->fd, data, size)) < 0 && (errno == EAGAIN || errno == EINTR))
        poll(&(struct pollfd){.fd = stream->fd, .events = POLLIN}, 1, -1);
    if (got < 0 && stream->name)
        error_set(stream->error, "cannot read %s: %s", stream->name, strerror(errno));
    else if (got < 0)
        error_set(stream->error, "%s", strerror(errno));
    return got;
}

struct stream stream_of_file(int fd, const char *name, struct error *error)
{
    struct stat status;
    bool is_pipe = fstat(fd, &status) != 0 || !S_ISREG(status.st_mode);
    return (struct stream){
        .name = name, .error = error, .pull = pull_file, .fd = fd, .is_pipe = is_pipe};
}

static ssize_t pull_nothing(struct stream *stream, void *data, size_t size)
{
    (void)stream, (void)data, (void)size;
    return 0;
}

bool stream_look(struct stream *stream)
{
    while (stream->head_size < STREAM_HEAD_SIZE && !memchr(stream->head, '\n', stream->head_size)) {
        ssize_t got = stream->pull(stream, stream->head + stream->head_size,
                                   STREAM_HEAD_SIZE - stream->head_size);
        if (got < 0)
            return false;
        if (!got) {
            stream->pull = pull_nothing; /* a terminal would wait for a second end of file */
            break;
        }
        stream->head_size += (size_t)got;
    }
    return true;
}

static bool is_within_limit(const struct stream *stream)
{
    const struct stream *packed = stream->packed;
    if (stream->given > UNPACKED_MAX)
        return error_set(stream->error, "%s unpacks to too much: the limit is %d GiB", packed->name,
                         (int)(UNPACKED_MAX >> 30));
    return stream->given <= UNPACKED_FREE + UNPACKED_RATIO_MAX * packed->given ||
           error_set(stream->error,
                     "%s unpacks to too much: the limit is %d MiB and %d times its packed size; if "
                     "you trust it, unpack it first",
                     packed->name, (int)(UNPACKED_FREE >> 20), UNPACKED_RATIO_MAX);
}

ssize_t stream_read(struct stream *stream, void *data, size_t size)
{
    ssize_t got = (ssize_t)MIN_OF(size, stream->head_size - stream->head_used);
    memcpy(data, stream->head + stream->head_used, (size_t)got);
    stream->head_used += (size_t)got;
    if (!got)
        got = stream->pull(stream, data, size);
    if (got < 0)
        return -1;
    stream->place.skip += (size_t)got;
    stream->given += (size_t)got;
    return !stream->packed || is_within_limit(stream) ? got : -1;
}

bool stream_is_idle(const struct stream *stream, int wait_ms)
{
    struct pollfd wanted = {.fd = stream->fd, .events = POLLIN};
    return stream->is_pipe && stream->head_used == stream->head_size &&
           poll(&wanted, 1, wait_ms) == 0;
}
