/* Translations, from gettext's PO files. Those of po/ are built in.
 *
 * The C library's gettext is not used to look them up: it has one language for the whole process,
 * and none at all unless the system has generated a locale, while one run writes to registrars in
 * several languages from a bare server. */
#pragma once

#include "base/arena.h"
#include "base/table.h"

/* Marks a text for xgettext where it is not passed to translate() at once. */
#define N_(text) text

enum {
    LANGUAGE_SIZE = 16
};

/* A zeroed translation leaves every text in English. */
struct translation {
    char language[LANGUAGE_SIZE]; /* "fr" or "pt_BR"; empty for English */
    bool by_machine;              /* the header has "X-Machine-Translated: yes" */
    struct table texts;
    struct arena arena;
};

enum translation_found {
    TRANSLATION_FOUND, /* also for English */
    TRANSLATION_MISSING,
    TRANSLATION_BROKEN, /* the error is set */
};

/* Fills a zeroed translation, which must be freed in any case. `language` is like "fr", "de-CH" or
 * "fr_FR.UTF-8". A file LANGUAGE.po in `folder`, which may be NULL, goes before the built-in one.
 */
enum translation_found translation_load(struct translation *translation, const char *language,
                                        const char *folder, struct error *error);

/* The same for the language of LANGUAGE, LC_ALL, LC_MESSAGES or LANG. Without one it is English. */
bool translation_load_default(struct translation *translation, const char *folder,
                              struct error *error);

/* Adds the entries of a PO file, but for fuzzy ones. `name` is for the error. */
bool translation_parse(struct translation *translation, const char *name, const char *text,
                       size_t size, struct error *error);

/* The translation, which lasts as long as its owner, or else the text itself. */
const char *translate(const struct translation *translation, const char *text);

void translation_free(struct translation *translation);
