/* A strict JSON reader (RFC 8259). It decodes strings in place, and lists the
 * values in an array of nodes, each container followed by what it holds.
 * The prefix is jr_, since Jansson has json_. */
#pragma once

#include "base/buffer.h"

enum jr_type {
    JR_NULL,
    JR_FALSE,
    JR_TRUE,
    JR_NUMBER,
    JR_STRING,
    JR_ARRAY,
    JR_OBJECT,
};

struct jr_node {
    const char *key;  /* in an object, else NULL */
    const char *text; /* a string, with a NUL after it; or a number as written, without one */
    uint32_t size;    /* the bytes of `text`, or the items of a container */
    uint32_t span;    /* this node and all within it */
    uint32_t key_size;
    enum jr_type type;
};

enum {
    JR_PADDING = 16,   /* the zero bytes that must follow the text */
    JR_DEPTH_MAX = 64, /* records nest four deep; this bounds the stack */
};

struct jr_failure {
    const char *why; /* NULL if there were only too few nodes */
    size_t offset;
};

/* Reads one value into nodes[0] and onward. `text` is changed, and the nodes point into it.
 * \u0000 becomes the four characters \000, as jw_bytes writes a NUL. */
bool jr_parse(char *text, size_t size, struct jr_node *nodes, size_t capacity,
              struct jr_failure *failure);

/* The limits of a line of results. A test stops at 16 MiB, so its record stays well below them. */
enum {
    JR_SIZE_MAX = 32 << 20,
    JR_VALUES_MAX = 1 << 20,
};

/* Memory for jr_read, which uses it again and again. A zeroed one is empty. */
struct jr_document {
    struct buffer text;
    struct jr_node *nodes;
    size_t capacity;
};

/* Parses a copy of the text. The value lasts until the next call; NULL on failure. */
const struct jr_node *jr_read(struct jr_document *document, const char *text, size_t size,
                              struct error *error);
void jr_document_free(struct jr_document *document);

/* All that follows takes NULL, for an absent value, as it takes null. */

static inline bool jr_is(const struct jr_node *node, enum jr_type type)
{
    return node ? node->type == type : type == JR_NULL;
}

static inline const struct jr_node *jr_first(const struct jr_node *node)
{
    return node && node->span > 1 ? node + 1 : NULL;
}

static inline const struct jr_node *jr_next(const struct jr_node *parent,
                                            const struct jr_node *item)
{
    return item + item->span < parent + parent->span ? item + item->span : NULL;
}

/* Walks the items of an array or the members of an object. */
#define JR_EACH(item, parent)                                                                      \
    for (const struct jr_node *(item) = jr_first(parent); (item); (item) = jr_next(parent, item))

static inline const struct jr_node *jr_get(const struct jr_node *object, const char *key)
{
    size_t size = strlen(key);
    if (jr_is(object, JR_OBJECT))
        JR_EACH (member, object)
            if (member->key_size == size && !memcmp(member->key, key, size))
                return member;
    return NULL;
}

/* NULL unless it is a string. */
static inline const char *jr_string(const struct jr_node *node)
{
    return jr_is(node, JR_STRING) ? node->text : NULL;
}

/* False unless it is a whole number of at most 18 digits. */
bool jr_integer(const struct jr_node *node, int64_t *number);

/* Writes the value as compact JSON. */
void jr_write(struct buffer *out, const struct jr_node *node);
