/* Joins a file's lines, and sees that each is fit to go into a mail. */
#include "catalogue/text_file.h"

#include "base/lines.h"
#include "catalogue/message.h"

enum {
    TEXT_SIZE_MAX = 4 << 20, /* a hundred times the largest translation */
};

static bool take_lines(void *context, struct lines *lines)
{
    struct buffer *out = context, visible = {0};
    bool good = true;
    for (struct span line; good && lines_next(lines, &line);) {
        size_t start = out->size;
        for (size_t i = 0; i < line.size; i++)
            buffer_add(out, line.at[i] == '\t' ? " " : &line.at[i], 1);
        visible.size = 0;
        text_for_terminal(&visible, buffer_text(out) + start);
        buffer_add_char(out, '\n');
        if (visible.size != line.size)
            good = lines_fail(lines, lines->number, "this is not plain text in UTF-8");
        else if (out->size > TEXT_SIZE_MAX)
            good = lines_fail(lines, lines->number, "the file is too long");
    }
    buffer_free(&visible);
    return good;
}

bool text_file_read(const char *path, struct buffer *out, struct error *error)
{
    return lines_of_file(path, "a text", take_lines, out, error);
}
