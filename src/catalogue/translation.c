/* Finds the PO file of a language, and reads it. */
#include "catalogue/translation.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "catalogue/text_file.h"

#include "translations.h" /* assets[] */

struct entry {
    struct buffer id, text, ignored;
    struct buffer *open; /* where a string goes; NULL before the first keyword */
    bool has_text, unused;
};

static void end_entry(struct translation *t, struct entry *entry)
{
    if (!entry->has_text)
        return;
    if (!entry->id.size)
        t->by_machine = strstr(buffer_text(&entry->text), "X-Machine-Translated: yes") != NULL;
    else if (!entry->unused && entry->text.size)
        table_put(&t->texts, arena_text(&t->arena, entry->id.data, entry->id.size), entry->id.size,
                  arena_text(&t->arena, entry->text.data, entry->text.size));
    entry->id.size = entry->text.size = entry->ignored.size = 0;
    entry->has_text = entry->unused = false;
    entry->open = NULL;
}

static bool read_string(struct buffer *out, const char *at)
{
    static const char escapes[] = "nt\"\\", meanings[] = "\n\t\"\\";
    at += strspn(at, " \t");
    if (*at++ != '"')
        return false;
    for (; *at != '"'; at++) {
        const char *escape = *at == '\\' && at[1] ? strchr(escapes, at[1]) : NULL;
        if (!*at || (*at == '\\' && !escape))
            return false;
        buffer_add(out, escape ? &meanings[escape - escapes] : at, 1);
        at += escape != NULL;
    }
    return !at[1 + strspn(at + 1, " \t\r")];
}

/* No text of ours has a context or a plural, so entries with one are read and left unused. */
static bool read_line(struct translation *t, struct entry *entry, const char *line)
{
    line += strspn(line, " \t\r");
    size_t keyword = strcspn(line, " \t\"");
    if (*line == '#' || !strncmp(line, "msgid", 5) || !strncmp(line, "msgctxt", 7))
        end_entry(t, entry);
    if (*line == '#' || !*line) {
        entry->unused |= !strncmp(line, "#,", 2) && strstr(line, "fuzzy");
        entry->unused &= strncmp(line, "#~", 2) != 0; /* the flag was an obsolete entry's */
        return true;
    }
    if (keyword == 5 && !strncmp(line, "msgid", 5)) {
        entry->open = &entry->id;
    } else if (!strncmp(line, "msgstr", 6) && entry->open) {
        entry->open = &entry->text;
        entry->has_text = true;
    } else if (!strncmp(line, "msgctxt", 7) || !strncmp(line, "msgid_plural", 12)) {
        entry->open = &entry->ignored;
        entry->unused = true;
    } else if (keyword) {
        return false;
    }
    return entry->open && read_string(entry->open, line + keyword);
}

bool translation_parse(struct translation *translation, const char *name, const char *text,
                       size_t size, struct error *error)
{
    struct entry entry = {0};
    char *rest = arena_text(&translation->arena, text, size);
    bool good = true;
    for (size_t number = 1; good && rest; number++)
        if (!read_line(translation, &entry, strsep(&rest, "\n")))
            good = error_set(error, "%s:%zu: this is no line of a PO file", name, number);
    end_entry(translation, &entry);
    buffer_free(&entry.id);
    buffer_free(&entry.text);
    buffer_free(&entry.ignored);
    return good;
}

static enum translation_found load_named(struct translation *t, const char *folder,
                                         struct error *error)
{
    struct buffer name = {0}, text = {0};
    bool found = false, good = true;
    buffer_printf(&name, "%s.po", t->language);
    for (const struct asset *asset = assets; asset < assets + COUNT_OF(assets); asset++) {
        if (!strcmp(asset->name, buffer_text(&name))) {
            found = true;
            good =
                translation_parse(t, asset->name, (const char *)asset->bytes, asset->size, error);
        }
    }
    name.size = 0;
    buffer_printf(&name, "%s/%s.po", folder ? folder : "", t->language);
    if (good && folder && access(buffer_text(&name), F_OK) == 0) {
        found = true;
        good = text_file_read(name.data, &text, error) &&
               translation_parse(t, name.data, buffer_text(&text), text.size, error);
    }
    buffer_free(&name);
    buffer_free(&text);
    return !good ? TRANSLATION_BROKEN : found ? TRANSLATION_FOUND : TRANSLATION_MISSING;
}

enum translation_found translation_load(struct translation *translation, const char *language,
                                        const char *folder, struct error *error)
{
    char *code = translation->language;
    size_t size = strcspn(language, ".@:"), main_size = strcspn(language, "-_.@:");
    for (size_t i = 0; i < size; i++)
        if (size >= LANGUAGE_SIZE || (i != main_size && !isalnum((uint8_t)language[i])))
            return TRANSLATION_MISSING;
    for (size_t i = 0; i < size; i++)
        code[i] = (char)(i == main_size ? '_' : (i < main_size ? tolower : toupper)(language[i]));
    code[size] = 0;
    enum translation_found found = load_named(translation, folder, error);
    if (found == TRANSLATION_MISSING && main_size < size) {
        code[main_size] = 0;
        found = load_named(translation, folder, error);
    }
    if (found != TRANSLATION_MISSING)
        return found;
    bool english = !strcmp(code, "en") || !strcmp(code, "c") || !strcmp(code, "posix");
    *code = 0;
    return english ? TRANSLATION_FOUND : TRANSLATION_MISSING;
}

bool translation_load_default(struct translation *translation, const char *folder,
                              struct error *error)
{
    static const char *const variables[] = {"LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"};
    const char *all = getenv("LC_ALL"), *list = NULL;
    if (all && (!strcmp(all, "C") || !strcmp(all, "POSIX")))
        return true;
    for (size_t i = 0; i < COUNT_OF(variables) && !(list && *list); i++)
        list = getenv(variables[i]);
    enum translation_found found = TRANSLATION_MISSING;
    while (list && found == TRANSLATION_MISSING) {
        found = translation_load(translation, list, folder, error);
        list = strchr(list, ':');
        list = list ? list + 1 : NULL;
    }
    return found != TRANSLATION_BROKEN;
}

const char *translate(const struct translation *translation, const char *text)
{
    const char *found = table_get(&translation->texts, text, strlen(text));
    return found ? found : text;
}

void translation_free(struct translation *translation)
{
    table_free(&translation->texts);
    arena_free(&translation->arena);
}
