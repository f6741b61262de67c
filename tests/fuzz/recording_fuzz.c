/* Reads any bytes as a recording: as they are if they start like zstd, else as its content. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zstd.h>

#include "recording/replay.h"

static int file_of(const uint8_t *data, size_t size)
{
    size_t room = ZSTD_compressBound(size);
    uint8_t *frame = xmalloc(room);
    if (!size || data[0] != (ZSTD_MAGICNUMBER & 0xff)) {
        size = ZSTD_compress(frame, room, data, size, -5);
        data = frame;
    }
    int fd = memfd_create("recording", 0);
    if (write(fd, data, size) != (ssize_t)size)
        abort();
    free(frame);
    return fd;
}

static bool is_wanted(void *context, const char *domain)
{
    (void)context;
    return domain[0] != 's';
}

/* Asks what the seeds have. */
static void ask(const struct exchange_source *source, int64_t started_ms)
{
    for (uint8_t host = 1; host <= 2; host++) {
        struct address address = address_from_octets((uint8_t[]){192, 0, 2, host}, 4);
        struct question question = question_dns((const dname *)"\1a\4test", TYPE_A);
        const struct exchange *found =
            source->find(source->self, &address, &question, host == 1, started_ms);
        if (found &&
            (found->reply->status == REPLY_PENDING || !address_equal(&found->address, &address)))
            abort();
    }
}

static void ask_parent(const struct delegation_source *parent)
{
    struct arena arena = {0};
    struct delegation delegation;
    const dname *name = (const dname *)"\2ns\1a\4test";
    const dname *zone = parent ? parent->find(parent->self, name, &arena, &delegation) : NULL;
    if (zone && !name_is_within(name, zone))
        abort();
    arena_free(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    int fd = file_of(data, size);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    struct settings settings = {.asn_db = "unused"}; /* so that no path of the input is looked at */
    struct error error;
    struct replay *replay = replay_open(path, &settings, (bool[FAMILY_COUNT]){0}, &error);
    for (struct replayed_domain found; replay && replay_next(replay, is_wanted, NULL, &found);) {
        ask(replay_source(replay), found.started_ms);
        ask_parent(replay_parent(replay));
    }
    replay_close(replay);
    arena_free(&settings.arena);
    close(fd);
    return 0;
}
