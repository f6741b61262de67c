/* Splits a text file into lines and words. */
#include "config/lines.h"

#include <string.h>

#include "base/lines.h"
#include "dns/normalize.h"

enum {
    WORDS_SIZE_MAX = 64 * 1024 /* holds any name, and any key of a trust anchor */
};

struct reading {
    line_reader *each;
    void *context;
    struct buffer text;
};

/* Spreadsheets and word processors put quotes around a word, and empty cells after it. */
static char *bare_word(char *word)
{
    const char *start = word;
    size_t size = strlen(word);
    while (size && strchr(",;", word[size - 1]))
        size--;
    size = name_trim(&start, size);
    word += start - word;
    if (size >= 2 && strchr("\"'", word[0]) && word[size - 1] == word[0]) {
        word++;
        size -= 2;
    }
    word[size] = 0;
    return word;
}

static bool split_words(char *text, struct line *line, struct error *error)
{
    static const char blanks[] = " \t\f\v";
    text[strcspn(text, "#")] = 0;
    line->indented = strspn(text, blanks) > 0;
    for (char *space; (space = strstr(text, "\xc2\xa0"));) /* no-break */
        memset(space, ' ', 2);
    char *rest;
    for (char *word = strtok_r(text, blanks, &rest);
         word && *word != ';' && strncmp(word, "//", 2) != 0;
         word = strtok_r(NULL, blanks, &rest)) {
        if (line->count == LINE_WORDS_MAX)
            return error_set(error, "the line has too many words");
        line->words[line->count] = bare_word(word);
        line->count += *line->words[line->count] != 0;
    }
    return true;
}

static bool take_line(struct reading *reading, struct span text, struct error *error)
{
    struct line line = {0};
    if (span_has(text, 0))
        return error_set(error, "this is not text");
    if (text.size > WORDS_SIZE_MAX)
        return error_set(error, "the line is longer than %d bytes", WORDS_SIZE_MAX);
    reading->text.size = 0;
    buffer_add(&reading->text, text.at, text.size);
    buffer_add_char(&reading->text, 0);
    return split_words(reading->text.data, &line, error) &&
           (!line.count || reading->each(reading->context, &line, error));
}

static bool take_lines(void *context, struct lines *lines)
{
    struct error cause;
    for (struct span text; lines_next(lines, &text);)
        if (!take_line(context, text, &cause))
            return lines_fail(lines, lines->number, "%s", cause.text);
    return true;
}

bool lines_read(const char *path, line_reader *each, void *context, struct error *error)
{
    struct reading reading = {.each = each, .context = context};
    bool ok = lines_of_file(path, "a file of settings", take_lines, &reading, error);
    buffer_free(&reading.text);
    return ok;
}

bool lines_read_text(const char *title, const char *text, line_reader *each, void *context,
                     struct error *error)
{
    struct reading reading = {.each = each, .context = context};
    struct error cause;
    bool ok = true;
    for (size_t number = 1, size; ok && *text; number++, text += size + (text[size] != 0)) {
        size = strcspn(text, "\n");
        ok = take_line(&reading, (struct span){text, size}, &cause) ||
             error_set(error, "%s:%zu: %s", title, number, cause.text);
    }
    buffer_free(&reading.text);
    return ok;
}
