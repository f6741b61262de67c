/* Colour, folding and foreign text in the report of `check`. */
#include "report/check_text.h"

#include "catalogue/message.h"

enum {
    FOLDED_WIDTH_MIN = 30 /* in less room, the terminal's own wrapping reads better */
};

/* Nagios takes what follows a '|' on any line for performance data. */
void report_add_foreign(const struct check_report *report, struct buffer *out, const char *text)
{
    struct buffer harmless = {0};
    text_for_terminal(&harmless, text);
    for (size_t i = 0; i < harmless.size; i++) {
        if (harmless.data[i] == '|' && report->piped && !report->raw)
            buffer_add_text(out, "\\124");
        else
            buffer_add_char(out, harmless.data[i]);
    }
    buffer_free(&harmless);
}

void report_add_painted(struct check_report *report, const char *colour, int width,
                        const char *text)
{
    if (report->colour)
        buffer_printf(&report->text, "\033[%sm%-*s\033[0m", colour, width, text);
    else
        buffer_printf(&report->text, "%-*s", width, text);
}

void report_fold(const struct check_report *report, struct buffer *text, size_t indent)
{
    if (report->raw || report->width < indent + FOLDED_WIDTH_MIN)
        return;
    struct buffer folded = {0};
    size_t column = indent;
    for (const char *word = buffer_text(text); *word;) {
        size_t size = 1 + strcspn(word + 1, " "); /* with the space before it */
        if (column > indent && column + size > report->width) {
            buffer_printf(&folded, "\n%*s", (int)indent, "");
            column = indent;
            word++;
            size--;
        }
        buffer_add(&folded, word, size);
        column += size;
        word += size;
    }
    buffer_free(text);
    *text = folded;
}
