/* Reads the opt-out list. */
#include "config/exclude.h"

#include "config/given.h"
#include "config/lines.h"

/* RFC 2317 puts '/' into reverse zones' names. Anywhere else it is a URL or a bad prefix. */
static bool may_be_domain(const char *text, const dname *name)
{
    return !strchr(text, '/') || name_is_within(name, (const dname *)"\4arpa");
}

static bool read_line(void *context, const struct line *line, struct error *error)
{
    struct settings *settings = context;
    struct arena *arena = &settings->arena;
    const char *text = line->words[0];
    struct prefix prefix;
    dname name[NAME_SIZE_MAX];
    if (line->count > 1)
        return error_set(error, "a line holds one domain or one prefix; a comment starts with #");
    if (prefix_from_text(text, &prefix)) {
        struct prefix *all = arena_extend(arena, settings->excluded_prefixes,
                                          settings->excluded_prefix_count, sizeof *all);
        all[settings->excluded_prefix_count++] = prefix;
        settings->excluded_prefixes = all;
        return true;
    }
    if (!given_host_name(text, name) || !may_be_domain(text, name))
        return error_set(error, "'%s' is not a domain, an address or a prefix", text);
    settings->excluded_domains = arena_extend(arena, settings->excluded_domains,
                                              settings->excluded_domain_count, sizeof(void *));
    settings->excluded_domains[settings->excluded_domain_count++] = name_copy(arena, name);
    return true;
}

bool exclude_read(const char *path, struct settings *settings, struct error *error)
{
    size_t before = settings->excluded_domain_count + settings->excluded_prefix_count;
    if (!lines_read(path, read_line, settings, error))
        return false;
    /* A failed download leaves such a file, and those who opted out would be asked again. */
    if (settings->excluded_domain_count + settings->excluded_prefix_count == before)
        say("warning: %s is empty: it excludes no domain and no prefix", path);
    return true;
}

bool exclude_has_domain(const struct settings *settings, const dname *name)
{
    for (size_t i = 0; i < settings->excluded_domain_count; i++)
        if (name_is_within(name, settings->excluded_domains[i]))
            return true;
    return false;
}
