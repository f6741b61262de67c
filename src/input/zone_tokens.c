/* The tokenizer of zone text. */
#include "input/zone_tokens.h"

enum kind {
    PLAIN,
    ESCAPE,
    QUOTE,
    BLANK,
    OPEN,
    CLOSE,
    END,
};

static const uint8_t kinds[UINT8_MAX + 1] = {
    ['\\'] = ESCAPE, ['"'] = QUOTE, [' '] = BLANK, ['\t'] = BLANK, ['\f'] = BLANK,
    ['\v'] = BLANK,  ['('] = OPEN,  [')'] = CLOSE, [';'] = END,    ['\n'] = END,
};

static enum kind kind_of(const char *at)
{
    return kinds[(uint8_t)*at];
}

static const char *after_escape(const char *at)
{
    return at + (at[1] == '\n' ? 1 : 2);
}

static const char *after_quoted(struct entry *entry, const char *at)
{
    for (at++; *at != '"'; at = *at == '\\' ? after_escape(at) : at + 1) {
        if (*at == '\n') {
            entry->fault = "a quotation mark is not closed";
            return at;
        }
    }
    return at + 1;
}

static const char *after_field(struct entry *entry, const char *at)
{
    for (;;) {
        while (kind_of(at) == PLAIN)
            at++;
        if (kind_of(at) > QUOTE)
            return at;
        at = kind_of(at) == ESCAPE ? after_escape(at) : after_quoted(entry, at);
    }
}

void entry_cut(struct entry *entry, struct span line, unsigned depth)
{
    size_t count = 0;
    entry->fault = NULL;
    entry->has_owner = kind_of(line.at) <= QUOTE;
    for (const char *at = line.at; kind_of(at) != END;) {
        enum kind kind = kind_of(at);
        if (kind <= QUOTE) {
            const char *start = at;
            at = after_field(entry, at);
            if (count < ENTRY_FIELDS_MAX)
                entry->fields[count++] = (struct span){start, (size_t)(at - start)};
            at += kind_of(at) == BLANK;
            continue;
        }
        if (kind == OPEN)
            depth++;
        else if (kind == CLOSE && depth)
            depth--;
        else if (kind == CLOSE)
            entry->fault = "a parenthesis is closed that was not open";
        at++;
    }
    entry->count = count;
    entry->depth = depth;
}
