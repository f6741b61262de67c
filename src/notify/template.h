/* The wording of a mail: paragraphs with {placeholders}. data/notice.txt has the rules. */
#pragma once

#include "base/buffer.h"
#include "catalogue/translation.h"

/* A list of these ends with a NULL name. */
struct placeholder {
    const char *name;
    const char *value; /* NULL or empty: it has none in this mail */
};

/* Adds the template for a language: the built-in one if `path` is NULL, else the file
 * PATH.LANGUAGE or PATH. Each paragraph that the translation knows is translated. */
bool template_load(struct buffer *out, const char *path, const struct translation *translation,
                   struct error *error);

/* Fails on a placeholder that is not in the list. */
bool template_check(const char *template, const struct placeholder *known, struct error *error);

/* Adds the text with its placeholders filled, or nothing and returns false if one has no value.
 * Values are not searched for placeholders in turn. */
bool template_fill(struct buffer *out, const char *text, const struct placeholder *values);

/* The subject stays empty if the template has none for these values. */
void template_render(const char *template, const struct placeholder *values, struct buffer *subject,
                     struct buffer *body);
