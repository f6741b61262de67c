/* A scratch folder for each test, and whole files in it. */
#pragma once

#include <fcntl.h>
#include <ftw.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>
#include <zstd.h>

#include <cmocka.h>

#include "base/buffer.h"

/* A test that runs with a new folder as its working directory. */
#define scratch_test(test) cmocka_unit_test_setup_teardown(test, scratch_enter, scratch_leave)

#define assert_mentions(error, words) assert_non_null(strstr((error).text, words))

struct scratch {
    char path[32];
    int before;
};

static inline int scratch_enter(void **state)
{
    struct scratch *scratch = *state = xmalloc(sizeof *scratch);
    *scratch = (struct scratch){"/tmp/zonesweep-XXXXXX", open(".", O_PATH | O_CLOEXEC)};
    return mkdtemp(scratch->path) ? chdir(scratch->path) : -1;
}

static inline int scratch_remove(const char *path, const struct stat *status, int kind,
                                 struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static inline int scratch_leave(void **state)
{
    struct scratch *scratch = *state;
    int result =
        fchdir(scratch->before) || nftw(scratch->path, scratch_remove, 4, FTW_DEPTH | FTW_PHYS);
    close(scratch->before);
    free(scratch);
    return result;
}

static inline void file_write(const char *path, const void *data, size_t size)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0644);
    assert_int_equal(write(fd, data, size), size);
    close(fd);
}

static inline struct buffer fd_read(int fd)
{
    struct buffer content = {0};
    for (ssize_t count; (count = read(fd, buffer_room(&content, 65536), 65536)) > 0;)
        content.size += (size_t)count;
    close(fd);
    buffer_text(&content);
    return content;
}

static inline struct buffer file_read(const char *path)
{
    int fd = open(path, O_RDONLY);
    assert_true(fd >= 0);
    return fd_read(fd);
}

/* Fails the test unless the file is nothing but complete frames with checksums. */
static inline struct buffer file_decompress(const char *path, size_t *frames)
{
    struct buffer packed = file_read(path), content = {0};
    *frames = 0;
    for (size_t at = 0, size; at < packed.size; at += size, ++*frames) {
        const char *frame = packed.data + at;
        size = ZSTD_findFrameCompressedSize(frame, packed.size - at);
        assert_false(ZSTD_isError(size));
        assert_true(frame[4] & 4);
        size_t room = ZSTD_getFrameContentSize(frame, size);
        assert_int_equal(ZSTD_decompress(buffer_room(&content, room), room, frame, size), room);
        content.size += room;
    }
    buffer_free(&packed);
    buffer_text(&content);
    return content;
}

static inline void add_frame(struct buffer *out, const void *content, size_t size)
{
    ZSTD_CCtx *zstd = ZSTD_createCCtx();
    ZSTD_CCtx_setParameter(zstd, ZSTD_c_checksumFlag, 1);
    size_t room = ZSTD_compressBound(size);
    out->size += ZSTD_compress2(zstd, buffer_room(out, room), room, content, size);
    ZSTD_freeCCtx(zstd);
}

static inline void assert_file(const char *path, const void *data, size_t size)
{
    struct buffer content = file_read(path);
    assert_int_equal(content.size, size);
    assert_memory_equal(content.data, data, size);
    buffer_free(&content);
}

/* Makes writes fail beyond `size`, as on a full disk. Returns the limit to restore. */
static inline rlim_t limit_file_size(rlim_t size)
{
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){size, limit.rlim_max});
    return limit.rlim_cur;
}
