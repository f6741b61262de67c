/* Splits a text file into lines and words. */
#include "config/lines.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum {
    LINE_SIZE_MAX = 4096 /* holds any name, and stops a file that is not text early */
};

static const char blanks[] = " \t\r";
static const char byte_order_mark[] = "\xef\xbb\xbf";

static bool next_line(FILE *file, char text[LINE_SIZE_MAX + 1], struct error *error)
{
    size_t size = 0;
    for (int c; (c = getc(file)) != EOF && c != '\n';) {
        if (c == 0)
            return error_set(error, "this is not UTF-8 text");
        if (size == LINE_SIZE_MAX)
            return error_set(error, "the line is longer than %d bytes", LINE_SIZE_MAX);
        /* A carriage return alone would let a comment swallow the lines after it. */
        if (size && text[size - 1] == '\r' && c != '\r')
            return error_set(error, "lines must end with LF or CR LF");
        text[size++] = (char)c;
    }
    text[size] = 0;
    return true;
}

static bool split_words(char *text, struct line *line, struct error *error)
{
    if (!strncmp(text, byte_order_mark, strlen(byte_order_mark)))
        text += strlen(byte_order_mark);
    text[strcspn(text, "#")] = 0;
    line->indented = strspn(text, blanks) > 0;
    char *rest;
    for (char *word = strtok_r(text, blanks, &rest); word && *word != ';';
         word = strtok_r(NULL, blanks, &rest)) {
        if (line->count == LINE_WORDS_MAX)
            return error_set(error, "the line has too many words");
        line->words[line->count++] = word;
    }
    return true;
}

/* Closes the file. NULL is one that could not be opened. */
static bool read_file(FILE *file, const char *path, line_reader *each, void *context,
                      struct error *error)
{
    if (!file)
        return error_set(error, "cannot read %s: %s", path, strerror(errno));
    bool good = true;
    for (size_t number = 1; good && !feof(file); number++) {
        char text[LINE_SIZE_MAX + 1] = "";
        struct line line = {0};
        struct error cause;
        good = next_line(file, text, &cause);
        if (ferror(file))
            good = error_set(error, "cannot read %s: %s", path, strerror(errno));
        else if (!good || !split_words(text, &line, &cause) ||
                 (line.count && !each(context, &line, &cause)))
            good = error_set(error, "%s:%zu: %s", path, number, cause.text);
    }
    fclose(file);
    return good;
}

bool lines_read(const char *path, line_reader *each, void *context, struct error *error)
{
    return read_file(fopen(path, "re"), path, each, context, error);
}

bool lines_read_text(const char *title, const char *text, line_reader *each, void *context,
                     struct error *error)
{
    return read_file(fmemopen((char *)text, strlen(text), "r"), title, each, context, error);
}
