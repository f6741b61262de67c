/* Quotes a cell, and keeps it from being run as a formula. */
#include "base/csv.h"

/* A spreadsheet would run such a cell as a formula, or drop its apostrophe. */
static bool needs_apostrophe(const char *text)
{
    char first = text[strspn(text, " ")];
    return text[0] == '\'' || (first && strchr("=+-@", first));
}

void csv_add_text(struct buffer *out, const char *text, make_visible_fn *make_visible,
                  struct buffer *scratch)
{
    scratch->size = 0;
    buffer_add_text(scratch, needs_apostrophe(text) ? "'" : "");
    make_visible(scratch, text);
    text = buffer_text(scratch);
    const char *quote = !*text || strpbrk(text, "\",; ") ? "\"" : "";
    buffer_add_text(out, quote);
    for (; *text; text++) {
        if (*text == '"')
            buffer_add_char(out, '"');
        buffer_add_char(out, *text);
    }
    buffer_add_text(out, quote);
}
