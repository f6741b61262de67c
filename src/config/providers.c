/* Reads and searches the table of providers. */
#include "config/providers.h"

#include <fnmatch.h>

#include "base/buffer.h"
#include "config/lines.h"
#include "dns/public_suffix.h"

static const struct provider built_in[] = {
#include "provider_rows.h"
};

struct reading {
    struct arena *arena;
    struct providers *providers;
};

static const char *domain_text(struct arena *arena, char *word)
{
    size_t size = strlen(word);
    for (size_t i = 0; i < size; i++)
        word[i] = (char)ascii_lower((uint8_t)word[i]);
    return arena_text(arena, word, size - (size > 1 && word[size - 1] == '.'));
}

static bool read_row(void *context, const struct line *line, struct error *error)
{
    struct reading *reading = context;
    struct providers *all = reading->providers;
    dname name[NAME_SIZE_MAX];
    if (line->count < 2 || !strchr(line->words[0], '.') || !name_from_text(line->words[0], name))
        return error_set(error, "expected the operator's domain, its other domains parted by "
                                "commas (or -), and its common name");
    struct buffer title = {0};
    for (size_t i = 2; i < line->count; i++)
        buffer_printf(&title, i > 2 ? " %s" : "%s", line->words[i]);
    struct provider row = {.key = domain_text(reading->arena, line->words[0])};
    if (title.size)
        row.title = arena_text(reading->arena, title.data, title.size);
    buffer_free(&title);
    if (line->count > 2 && strchr(line->words[2], '.') &&
        strcasecmp(line->words[2], row.key) != 0 &&
        *line->words[2] == (char)ascii_lower((uint8_t)*line->words[2]))
        return error_set(error, "part the domains by commas, with no space");
    char *rest = line->words[1];
    for (char *pattern; (pattern = strsep(&rest, ","));) {
        row.pattern = domain_text(reading->arena, pattern);
        all->at = arena_extend(reading->arena, all->at, all->count, sizeof row);
        all->at[all->count++] = row;
    }
    return true;
}

bool providers_read(const char *path, struct arena *arena, struct providers *providers,
                    struct error *error)
{
    return lines_read(path, read_row, &(struct reading){arena, providers}, error);
}

static const struct provider *row_at(const struct providers *providers, size_t index)
{
    size_t own = providers ? providers->count : 0;
    if (index < own)
        return &providers->at[index];
    return index - own < COUNT_OF(built_in) ? &built_in[index - own] : NULL;
}

const char *providers_operator(const struct providers *providers, const char *server,
                               const char *domain)
{
    const char *found = registrable_domain(server);
    size_t size = strlen(server), own = domain ? strlen(domain) : size;
    /* A registry may delegate below names that no list knows as public suffixes. */
    if (own < size && own > strlen(found) && server[size - own - 1] == '.' &&
        !strcmp(server + size - own, domain))
        found = server + size - own;
    const struct provider *row;
    for (size_t i = 0; (row = row_at(providers, i)); i++) {
        bool may_match = *row->pattern == *found || strchr("*?[", *row->pattern);
        if (may_match && !fnmatch(row->pattern, found, 0))
            return row->key;
    }
    return found;
}

const char *providers_title(const struct providers *providers, const char *key)
{
    const struct provider *row;
    for (size_t i = 0; (row = row_at(providers, i)); i++)
        if (row->title && !strcmp(row->key, key))
            return row->title;
    return NULL;
}
