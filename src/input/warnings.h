/* Ties the lines of an input to the sink, and warns of the bad ones. */
#pragma once

#include "base/lines.h"
#include "input/sink.h"

enum {
    EXCERPT_SIZE = 100,
    WARNINGS_SHOWN_MAX = 10, /* of bad lines, and as many notes */
};

/* As lines_open. */
bool lines_open_input(struct lines *lines, struct stream *stream, struct sink *sink);

static inline struct sink *lines_sink(const struct lines *lines)
{
    return lines->owner;
}

/* Puts the file and the line number first. A warning, unlike a note, counts a bad line. */
void lines_say(const struct lines *lines, bool is_bad, uint64_t number, const char *format, ...)
    PRINTF_LIKE(4);
#define lines_note(lines, ...) lines_say(lines, false, __VA_ARGS__)
#define lines_warn(lines, ...) lines_say(lines, true, __VA_ARGS__)

/* Says how many were not shown. */
void warnings_end(const struct sink *sink);

/* The start of the text, fit for a message. Returns `excerpt`. */
const char *excerpt_of(struct span text, char excerpt[EXCERPT_SIZE]);
