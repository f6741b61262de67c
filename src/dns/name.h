/* Domain names in uncompressed wire form: labels with their lengths, then a zero byte.
 * Every name is lower case, except the name of a question that is spelt otherwise on purpose. */
#pragma once

#include "base/arena.h"

typedef uint8_t dname;

enum {
    NAME_SIZE_MAX = 255,
    LABEL_SIZE_MAX = 63,
    NAME_TEXT_SIZE = 4 * NAME_SIZE_MAX + 1, /* every octet as \DDD */
};

#define NAME_ROOT ((const dname *)"")

static inline bool name_is_root(const dname *name)
{
    return name[0] == 0;
}

/* The name without its first label; the root for the root. Points into `name`. */
static inline const dname *name_parent(const dname *name)
{
    return name[0] ? name + name[0] + 1 : name;
}

static inline size_t name_size(const dname *name)
{
    size_t size = 0;
    while (name[size])
        size += name[size] + 1U;
    return size + 1;
}

/* Octet for octet. */
static inline bool name_equal(const dname *a, const dname *b)
{
    if (a == b)
        return true;
    if (a[0] != b[0])
        return false;
    size_t size = name_size(a);
    return size == name_size(b) && !memcmp(a, b, size);
}

static inline const dname *name_copy(struct arena *arena, const dname *name)
{
    return arena_copy(arena, name, name_size(name));
}

/* The root has none. */
size_t name_labels(const dname *name);

/* The last `labels` labels. Points into `name`. */
const dname *name_suffix(const dname *name, size_t labels);

/* Whether `name` is `zone` or lies below it. */
bool name_is_within(const dname *name, const dname *zone);

/* A total order: by first label, then by the next. It is not the canonical order of DNSSEC. */
int name_compare(const dname *a, const dname *b);

/* LABEL.name, or NULL where that would be too long. */
const dname *name_prepend(struct arena *arena, const char *label, const dname *name);

void name_lower(dname *name);

/* Presentation form with no final dot ("." for the root), with \. and \DDD escapes.
 * Returns its length. */
size_t name_to_text(const dname *name, char text[NAME_TEXT_SIZE]);

/* Reads presentation form, with or without the final dot, and lowers its case. */
bool name_from_text(const char *text, dname name[NAME_SIZE_MAX]);
