/* Reads a recording one frame at a time. Nothing of a frame is used before its checksum holds. */
#include "recording/replay.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#include "output/frame_reader.h"
#include "recording/exchange_store.h"
#include "recording/header.h"
#include "recording/parent_store.h"

enum {
    /* Ours have about 1 MiB. This leaves room for a recording that was compressed anew. */
    FRAME_CONTENT_MAX = 512 << 20,
};

enum replay_state {
    REPLAY_READING,
    REPLAY_ENDED,
    REPLAY_CUT_OFF,
    REPLAY_DAMAGED,
    REPLAY_FAILED,
};

struct replay {
    char *path;
    int fd, failure; /* the errno of REPLAY_FAILED */
    enum replay_state state;
    struct frame_reader *frames;
    struct buffer content;
    size_t used; /* of the content */
    struct replay_header header;
    struct exchange_store store;
    struct exchange_source source;
    struct parent_store parents;
    struct delegation_source parent;
};

static bool read_frame(struct replay *replay)
{
    buffer_consume(&replay->content, replay->used);
    replay->used = 0;
    enum frame_status status = FRAME_PART;
    while (status == FRAME_PART)
        status = replay->content.size > FRAME_CONTENT_MAX
                     ? FRAME_DAMAGED
                     : frame_read(replay->frames, &replay->content);
    if (status == FRAME_FAILED) {
        replay->failure = errno;
        replay->state = REPLAY_FAILED;
    } else if (status != FRAME_WHOLE) {
        replay->state = status == FRAME_DAMAGED ? REPLAY_DAMAGED : REPLAY_CUT_OFF;
    }
    return status == FRAME_WHOLE;
}

/* The next bytes of content, valid until the next call; or NULL. */
static const uint8_t *take(struct replay *replay, size_t size)
{
    while (!replay->content.data || replay->content.size - replay->used < size)
        if (!read_frame(replay))
            return NULL;
    replay->used += size;
    return (const uint8_t *)replay->content.data + replay->used - size;
}

static bool next_entry(struct replay *replay, uint8_t *kind, struct unpacker *body)
{
    const uint8_t *head = replay->state == REPLAY_READING ? take(replay, ENTRY_HEAD_SIZE) : NULL;
    if (!head)
        return false;
    *kind = head[0];
    size_t size = read_u32(head + 1);
    const uint8_t *data = take(replay, size);
    if (data)
        *body = (struct unpacker){data, data + size, false};
    return data;
}

static bool refuse_start(const struct replay *replay, struct error *error)
{
    if (replay->state == REPLAY_FAILED)
        return replay_ended_well(replay, error);
    return error_set(error,
                     "%s is not a recording of zonesweep, or its start is damaged or cut off",
                     replay->path);
}

static bool read_start(struct replay *replay, struct settings *recorded, struct error *error)
{
    const uint8_t *start = take(replay, RECORDING_MAGIC_SIZE + 2);
    if (!start || memcmp(start, RECORDING_MAGIC, RECORDING_MAGIC_SIZE))
        return refuse_start(replay, error);
    unsigned version = read_u16(start + RECORDING_MAGIC_SIZE);
    if (version != RECORDING_VERSION)
        return error_set(error, "%s is a recording of version %u, and this zonesweep reads only %d",
                         replay->path, version, RECORDING_VERSION);
    uint8_t kind;
    struct unpacker body;
    if (!next_entry(replay, &kind, &body) || kind != ENTRY_HEADER)
        return refuse_start(replay, error);
    header_unpack(&body, &replay->header, recorded);
    return !body.bad || refuse_start(replay, error);
}

struct replay *replay_open(const char *path, struct settings *settings,
                           const bool family_chosen[FAMILY_COUNT], struct error *error)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        error_set(error, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    /* Keeps -o from emptying this very file. It fails on a recording that is still being written,
     * which replays as one that is cut off. */
    flock(fd, LOCK_SH | LOCK_NB);
    struct replay *replay = xcalloc(1, sizeof *replay);
    replay->path = xstrdup(path);
    replay->fd = fd;
    replay->frames = frame_reader_new(fd, true);
    replay->source = store_source(&replay->store);
    replay->parent = parents_source(&replay->parents);
    struct settings recorded = {0};
    bool ok = read_start(replay, &recorded, error) &&
              header_apply(&recorded, settings, family_chosen, error);
    arena_free(&recorded.arena);
    if (ok)
        return replay;
    replay_close(replay);
    return NULL;
}

void replay_close(struct replay *replay)
{
    if (!replay)
        return;
    store_free(&replay->store);
    parents_free(&replay->parents);
    frame_reader_free(replay->frames);
    buffer_free(&replay->content);
    close(replay->fd);
    free(replay->path);
    free(replay);
}

const struct replay_header *replay_header(const struct replay *replay)
{
    return &replay->header;
}

const struct exchange_source *replay_source(const struct replay *replay)
{
    return &replay->source;
}

const struct delegation_source *replay_parent(const struct replay *replay)
{
    return replay->header.parent_from_input ? &replay->parent : NULL;
}

static bool read_domain(struct replay *replay, struct unpacker *body, struct replayed_domain *found)
{
    found->started_ms = unpack_time(body);
    found->given = unpack_delegation(body, &replay->store.own_arena);
    store_add_own(&replay->store, body);
    found->operator_name = body->at < body->end ? unpack_text(body) : NULL;
    if (body->bad) {
        store_drop_own(&replay->store);
        return false;
    }
    if (replay->header.parent_from_input) { /* it is the input's, and not from --ns */
        if (name_from_text(found->domain, replay->parents.own_zone))
            replay->parents.own = found->given;
        found->given = NULL;
    }
    return true;
}

bool replay_next(struct replay *replay, bool (*is_wanted)(void *context, const char *domain),
                 void *context, struct replayed_domain *found)
{
    struct exchange_store *store = &replay->store;
    store_drop_own(store);
    replay->parents.own = NULL;
    uint8_t kind;
    for (struct unpacker body; next_entry(replay, &kind, &body);) {
        if (kind == ENTRY_END) {
            replay->state = REPLAY_ENDED;
        } else if (kind == ENTRY_SHARED) {
            store_add_shared(store, &body);
        } else if (kind == ENTRY_PARENT) {
            parents_add(&replay->parents, &body);
        } else if (kind == ENTRY_DOMAIN) {
            found->domain = unpack_text(&body);
            if (!body.bad && is_wanted(context, found->domain) && read_domain(replay, &body, found))
                return true;
        }
        if (body.bad)
            replay->state = REPLAY_DAMAGED;
    }
    return false;
}

bool replay_ended_well(const struct replay *replay, struct error *error)
{
    if (replay->state == REPLAY_FAILED)
        return error_set(error, "cannot read %s: %s", replay->path, strerror(replay->failure));
    if (replay->state == REPLAY_DAMAGED)
        return error_set(error, "the recording %s is damaged", replay->path);
    if (replay->state == REPLAY_CUT_OFF)
        say("the recording %s is cut off; the domains after the cut are unknown", replay->path);
    return true;
}
