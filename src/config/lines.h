/* Reads the small text files of the settings as lines of words. */
#pragma once

#include "base/util.h"

enum {
    LINE_WORDS_MAX = 8 /* more than any of the formats has */
};

/* A line without its comment, which starts at '#' or at a word that starts with ';' or "//".
 * It is valid during the call. */
struct line {
    char *words[LINE_WORDS_MAX];
    size_t count; /* at least 1 */
    bool indented;
};

typedef bool line_reader(void *context, const struct line *line, struct error *error);

/* Takes every encoding, line end and packing that base/lines.h does.
 * Stops at the first line that `each` refuses, and puts "PATH:NUMBER: " before its error. */
bool lines_read(const char *path, line_reader *each, void *context, struct error *error);

/* The same for text in memory; `title` stands for the path. */
bool lines_read_text(const char *title, const char *text, line_reader *each, void *context,
                     struct error *error);
