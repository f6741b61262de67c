/* Messages on the lines of an input. */
#include "input/warnings.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "dns/normalize.h"

bool lines_open_input(struct lines *lines, struct stream *stream, struct sink *sink)
{
    bool ok = lines_open(lines, stream, "a zone file or a list of domains");
    lines->owner = sink;
    lines->idle = sink->options->idle;
    lines->idle_context = sink->context;
    return ok;
}

void lines_say(const struct lines *lines, bool is_bad, uint64_t number, const char *format, ...)
{
    struct sink *sink = lines_sink(lines);
    uint64_t count = is_bad ? ++sink->totals.bad_lines : ++sink->notes;
    /* That a file may be cut short is worth more than any line before. */
    if (sink->options->quiet || (count > WARNINGS_SHOWN_MAX && !lines_end_abruptly(lines))) {
        sink->unshown++;
        return;
    }
    struct error message;
    va_list args;
    va_start(args, format);
    lines_compose(lines, number, &message, format, args);
    va_end(args);
    say("%s", message.text);
}

void warnings_end(const struct sink *sink)
{
    if (sink->unshown && !sink->options->quiet)
        say("%" PRIu64 " more warnings are not shown; bad lines in all: %" PRIu64, sink->unshown,
            sink->totals.bad_lines);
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
