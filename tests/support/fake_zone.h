/* A zone in memory, and the reply that a correct authoritative server gives from it. */
#pragma once

#include "base/buffer.h"
#include "base/table.h"
#include "dns/reply.h"

struct fake_zone {
    struct arena *arena;
    const dname *origin;
    struct table nodes;
    struct section nsec3s; /* with their signatures */
};

struct fake_message {
    struct arena *arena;
    uint16_t rcode;
    bool aa;
    struct section sections[3];
};

/* Records from zone text. It fails the test on a bad line. */
struct section fake_records(struct arena *arena, const dname *origin, const char *text);

void fake_zone_add(struct fake_zone *zone, struct section records);
bool fake_zone_has(const struct fake_zone *zone, const dname *name, uint16_t type);
void fake_zone_answer(const struct fake_zone *zone, const dname *name, uint16_t type, bool dnssec,
                      struct fake_message *message);

/* Appends the three sections in wire form, with owners equal to `qname` compressed. */
void fake_message_write(const struct fake_message *message, const dname *qname, struct buffer *out);
