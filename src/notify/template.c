/* Cuts a template into paragraphs, translates them, and fills them in. */
#include "notify/template.h"

#include <unistd.h>

#include "catalogue/text_file.h"

#include "notice_template.h" /* assets[] */

static const char subject_mark[] = "Subject: ";

/* Takes the next paragraph from *text. A comment and a subject are one line each. */
static bool next_paragraph(const char **text, struct buffer *paragraph)
{
    paragraph->size = 0;
    for (bool alone = false; **text && !alone;) {
        const char *line = *text;
        size_t size = strcspn(line, "\n");
        bool blank = strspn(line, " \t") == size;
        alone = *line == '#' || !strncmp(line, subject_mark, strlen(subject_mark));
        if (paragraph->size && (blank || alone))
            break;
        *text += size + (line[size] != 0);
        if (!blank)
            buffer_printf(paragraph, "%s%.*s", paragraph->size ? "\n" : "", (int)size, line);
    }
    return paragraph->size != 0;
}

/* The text after the mark, or NULL if the paragraph is no subject. */
static const char *subject_of(const char *paragraph)
{
    size_t size = strlen(subject_mark);
    return strncmp(paragraph, subject_mark, size) != 0 ? NULL : paragraph + size;
}

bool template_load(struct buffer *out, const char *path, const struct translation *translation,
                   struct error *error)
{
    struct buffer text = {0}, own = {0}, paragraph = {0};
    bool good = true, after_comment = false;
    if (path) {
        buffer_printf(&own, "%s.%s", path, *translation->language ? translation->language : "en");
        good = text_file_read(access(buffer_text(&own), F_OK) ? path : own.data, &text, error);
    } else {
        buffer_add(&text, assets[0].bytes, assets[0].size);
    }
    for (const char *rest = buffer_text(&text); good && next_paragraph(&rest, &paragraph);) {
        const char *all = buffer_text(&paragraph), *subject = subject_of(all);
        bool joined = !out->size || (after_comment && *all == '#');
        buffer_printf(out, "%s%s%s\n", joined ? "" : "\n", subject ? subject_mark : "",
                      translate(translation, subject ? subject : all));
        after_comment = *all == '#';
    }
    buffer_free(&text);
    buffer_free(&own);
    buffer_free(&paragraph);
    return good;
}

/* The size of the name in the placeholder at `at`, or 0 if there is none. */
static size_t name_size(const char *at)
{
    size_t size = *at == '{' ? strspn(at + 1, "abcdefghijklmnopqrstuvwxyz_") : 0;
    return size && at[size + 1] == '}' ? size : 0;
}

static const struct placeholder *find(const struct placeholder *list, const char *at, size_t size)
{
    for (; size && list->name; list++)
        if (strlen(list->name) == size && !memcmp(list->name, at + 1, size))
            return list;
    return NULL;
}

bool template_check(const char *template, const struct placeholder *known, struct error *error)
{
    struct buffer paragraph = {0};
    bool good = true;
    while (good && next_paragraph(&template, &paragraph))
        for (const char *at = buffer_text(&paragraph); good && *at && *paragraph.data != '#'; at++)
            if (name_size(at) && !find(known, at, name_size(at)))
                good = error_set(error, "the template has %.*s, which is no placeholder",
                                 (int)name_size(at) + 2, at);
    buffer_free(&paragraph);
    return good;
}

bool template_fill(struct buffer *out, const char *text, const struct placeholder *values)
{
    size_t start = out->size;
    for (const char *at = text; *at; at++) {
        const struct placeholder *found = find(values, at, name_size(at));
        if (!found) {
            buffer_add_char(out, *at);
        } else if (found->value && *found->value) {
            buffer_add_text(out, found->value);
            at += name_size(at) + 1;
        } else {
            out->size = start;
            return false;
        }
    }
    return true;
}

void template_render(const char *template, const struct placeholder *values, struct buffer *subject,
                     struct buffer *body)
{
    struct buffer paragraph = {0}, filled = {0};
    while (next_paragraph(&template, &paragraph)) {
        const char *text = buffer_text(&paragraph);
        filled.size = 0;
        if (subject_of(text) && !subject->size)
            template_fill(subject, subject_of(text), values);
        else if (!subject_of(text) && *text != '#' && template_fill(&filled, text, values))
            buffer_printf(body, "%s%s\n", body->size ? "\n" : "", buffer_text(&filled));
    }
    buffer_free(&paragraph);
    buffer_free(&filled);
}
