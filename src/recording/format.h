/* The parts that a recording is built from, each with its writer and its reader. */
#pragma once

#include "base/buffer.h"
#include "dns/delegation.h"
#include "dns/exchange.h"

#define RECORDING_MAGIC "zonesweep recording\n"

enum {
    RECORDING_MAGIC_SIZE = sizeof RECORDING_MAGIC - 1,
    RECORDING_VERSION = 1,
    ENTRY_HEAD_SIZE = 5, /* the kind, and the size of the rest */
    CLASS_VERDICT = 0xff00,
    FORM_SIZE = 12, /* of a question's fields after its name */
    ID_SIZE = 2,    /* of a message's ID, which is random and is not stored */
};

enum entry_kind {
    ENTRY_HEADER = 'H',
    ENTRY_SHARED = 'S',
    ENTRY_PARENT = 'P',
    ENTRY_DOMAIN = 'D',
    ENTRY_END = 'E',
};

/* Stored values, which stay when enum reply_status changes. */
enum stored_status {
    STORED_ANSWERED = 1,
    STORED_SILENT = 2,
    STORED_WITHHELD = 3,
    STORED_FAILED = 4,
    STORED_AWAY = 5,
};

/* Reading past the end, or a bad value, sets `bad`. Every later read then gives something empty
 * and safe to use, so `bad` needs checking only at the end and in loops. */
struct unpacker {
    const uint8_t *at, *end;
    bool bad;
};

/* A big-endian number of `size` octets. */
static inline void pack_number(struct buffer *out, uint64_t number, size_t size)
{
    char *at = buffer_room(out, size);
    for (size_t i = size; i--; number >>= 8)
        at[i] = (char)number;
    out->size += size;
}

uint64_t unpack_number(struct unpacker *in, size_t size);

/* Eight octets with a sign, and small enough that sums of a few cannot overflow. */
int64_t unpack_time(struct unpacker *in);

/* Points into the data; NULL where too little is left. */
const uint8_t *unpack_bytes(struct unpacker *in, size_t size);

void pack_text(struct buffer *out, const char *text);
const char *unpack_text(struct unpacker *in); /* points into the data */

void pack_name(struct buffer *out, const dname *name);
const dname *unpack_name(struct unpacker *in); /* points into the data */

/* NULL is stored as no address, for which unpack_address returns false. */
void pack_address(struct buffer *out, const struct address *address);
bool unpack_address(struct unpacker *in, struct address *address);

/* An exchange's key: equal questions to equal addresses give equal bytes. */
void pack_key(struct buffer *out, const struct address *address, const struct question *question);
void skip_key(struct unpacker *in);
/* A verdict has the layout of a silent exchange: this key, and its value for the round trip. */
void pack_verdict_key(struct buffer *out, const struct probe_subject *subject);

void pack_servers(struct buffer *out, struct servers servers);
struct servers unpack_servers(struct unpacker *in, struct arena *arena);

/* The delegation may be NULL. What is read back points into the data and the arena. */
void pack_delegation(struct buffer *out, const struct delegation *delegation);
const struct delegation *unpack_delegation(struct unpacker *in, struct arena *arena);
