/* The languages of a run, each loaded once with its template. */
#pragma once

#include "notify/letter.h"

/* Set the first three, which may be NULL, and zero the rest. */
struct wordings {
    const char *language; /* the default; NULL takes it from the environment */
    const char *template_path, *translations_folder;
    struct table by_language;
    struct arena arena;
};

/* NULL asks for the default, which also stands in for an unknown language, with a warning.
 * Returns NULL on failure. The wording lasts until wordings_free. */
const struct wording *wordings_get(struct wordings *wordings, const char *language,
                                   struct error *error);
void wordings_free(struct wordings *wordings);
