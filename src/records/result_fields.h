/* For the parser's own files: takes typed fields out of a record. */
#pragma once

#include "config/number.h"
#include "records/result.h"

/* The fields of one line as they are read. The first one of a wrong type spoils the record. */
struct fields {
    struct result_parser *parser;
    const char *bad;
};

static inline const struct jr_node *typed(struct fields *f, const struct jr_node *object,
                                          const char *key, enum jr_type type, bool needed)
{
    const struct jr_node *node = jr_get(object, key);
    if (jr_is(node, type))
        return node;
    if ((needed || !jr_is(node, JR_NULL)) && !f->bad)
        f->bad = key;
    return NULL;
}

static inline void expect(struct fields *f, bool good, const char *key)
{
    if (!good && !f->bad)
        f->bad = key;
}

static inline const char *optional_text(struct fields *f, const struct jr_node *object,
                                        const char *key)
{
    return jr_string(typed(f, object, key, JR_STRING, false));
}

static inline const char *needed_text(struct fields *f, const struct jr_node *object,
                                      const char *key)
{
    const struct jr_node *node = typed(f, object, key, JR_STRING, true);
    return node ? node->text : "";
}

/* -1 for null. */
static inline int64_t optional_count(struct fields *f, const struct jr_node *object,
                                     const char *key, int64_t most)
{
    const struct jr_node *node = typed(f, object, key, JR_NUMBER, false);
    int64_t number = -1;
    bool good = !node || (jr_integer(node, &number) && number >= 0 && number <= most);
    expect(f, good, key);
    return good ? number : -1;
}

static inline int64_t optional_time(struct fields *f, const struct jr_node *object, const char *key)
{
    const char *text = optional_text(f, object, key);
    int64_t seconds = 0;
    expect(f, !text || time_from_text(text, &seconds), key);
    return seconds;
}

/* In result_diagnosis.c. They need the domain, its servers and `as_of_s`. */
void result_read_owners(struct fields *f, struct result *result);
void result_read_diagnosis(struct fields *f, struct result *result);
