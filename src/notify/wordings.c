/* Loads a translation and the template that goes with it. */
#include "notify/wordings.h"

#include <errno.h>
#include <unistd.h>

#include "catalogue/message.h"
#include "notify/template.h"

static bool load_default(const struct wordings *w, struct translation *translation,
                         struct error *error)
{
    if (w->translations_folder && access(w->translations_folder, X_OK) != 0)
        return error_set(error, "cannot read %s: %s", w->translations_folder, strerror(errno));
    if (!w->language)
        return translation_load_default(translation, w->translations_folder, error);
    error_set(error, "there is no translation for the language '%.40s'", w->language);
    return translation_load(translation, w->language, w->translations_folder, error) ==
           TRANSLATION_FOUND;
}

static bool load_translation(const struct wordings *w, struct translation *translation,
                             const char *language, struct error *error)
{
    if (*language) {
        enum translation_found found =
            translation_load(translation, language, w->translations_folder, error);
        if (found != TRANSLATION_MISSING)
            return found == TRANSLATION_FOUND;
        error_set(error, "warning: there is no translation for the language '%.40s'", language);
        say_untrusted(error->text);
    }
    return load_default(w, translation, error);
}

const struct wording *wordings_get(struct wordings *wordings, const char *language,
                                   struct error *error)
{
    language = language ? language : "";
    size_t size = strlen(language);
    struct wording *wording = table_get(&wordings->by_language, language, size);
    if (wording)
        return wording;
    wording = arena_zero(&wordings->arena, sizeof *wording);
    table_put(&wordings->by_language, arena_text(&wordings->arena, language, size), size, wording);
    bool good =
        load_translation(wordings, &wording->translation, language, error) &&
        template_load(&wording->template, wordings->template_path, &wording->translation, error) &&
        letter_check_template(buffer_text(&wording->template), error);
    return good ? wording : NULL;
}

void wordings_free(struct wordings *wordings)
{
    for (size_t i = 0; i < wordings->by_language.capacity; i++) {
        const struct table_slot *slot = &wordings->by_language.slots[i];
        struct wording *wording = slot->value;
        if (slot->key) {
            translation_free(&wording->translation);
            buffer_free(&wording->template);
        }
    }
    table_free(&wordings->by_language);
    arena_free(&wordings->arena);
}
