/* Messages on the lines of an input. */
#include "input/warnings.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "dns/normalize.h"

bool lines_open_input(struct lines *lines, struct stream *stream, struct sink *sink)
{
    bool ok = lines_open(lines, stream);
    lines->owner = sink;
    lines->idle = sink->options->idle;
    lines->idle_context = sink->context;
    return ok;
}

void lines_say(const struct lines *lines, bool is_bad, uint64_t number, const char *format, ...)
{
    struct sink *sink = lines_sink(lines);
    sink->totals.bad_lines += is_bad;
    if (sink->options->quiet)
        return;
    char text[sizeof(struct error)];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    say("%s:%" PRIu64 ": %s", lines->stream->name, number, text);
}

const char *excerpt_of(struct span text, char excerpt[EXCERPT_SIZE])
{
    char quote[NAME_QUOTE_SIZE];
    size_t whole = strlen(name_quote(text.at, text.size, quote));
    size_t size = MIN_OF(whole, EXCERPT_SIZE - sizeof "...");
    while (size && (quote[size] & 0xc0) == 0x80)
        size--;
    snprintf(excerpt, EXCERPT_SIZE, "%.*s%s", (int)size, quote, size < whole ? "..." : "");
    return excerpt;
}
