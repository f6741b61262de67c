/* A profile's file, as people type it, turned into JSON. */
#include "base/lines.h"
#include "config/profile_parts.h"
#include "dns/normalize.h"

enum {
    PROFILE_SIZE_MAX = 4 << 20 /* a hundred times one that sets every level */
};

/* Leaves out what people add to JSON: lines of comment, the fence of a Markdown block, and a comma
 * at the end of the line before a closing bracket. No string spans lines, so none is touched. */
static void add_line(struct buffer *text, struct span line)
{
    line.size = name_trim(&line.at, line.size);
    if (span_starts(line, "}") || span_starts(line, "]")) {
        size_t end = text->size;
        while (end && text->data[end - 1] == '\n')
            end--;
        if (end && text->data[end - 1] == ',')
            text->data[end - 1] = ' ';
    }
    if (!span_starts(line, "//") && !span_starts(line, "#") && !span_starts(line, "```"))
        buffer_add(text, line.at, line.size);
    buffer_add_char(text, '\n');
}

static bool gather_text(void *context, struct lines *lines)
{
    struct buffer *text = context;
    for (struct span line; lines_next(lines, &line);) {
        if (text->size > PROFILE_SIZE_MAX)
            return lines_fail(lines, lines->number, "the profile is too long: the limit is %d MiB",
                              PROFILE_SIZE_MAX >> 20);
        add_line(text, line);
    }
    return true;
}

json_t *profile_load(const char *path, struct error *error)
{
    struct buffer text = {0};
    json_error_t syntax;
    bool is_text = lines_of_file(path, LINES_OF_JSON, gather_text, &text, error) &&
                   (text.size || error_set(error, "%s is empty; a profile must be JSON", path));
    json_t *root = is_text ? json_loadb(text.data, text.size - 1, 0, &syntax) : NULL;
    buffer_free(&text);
    if (is_text && !root)
        error_set(error, "%s:%d: a profile must be JSON: %s", path, syntax.line, syntax.text);
    return root;
}
