/* Reads root hints: NS records of the root, and the A and AAAA records of their names. */
#include "config/hints.h"

#include <limits.h>
#include <strings.h>

#include "config/lines.h"
#include "config/number.h"

static const char built_in[] =
#include "root_hints.h"
    ;

struct hints {
    struct arena *arena;
    struct names names;
    struct servers addresses;
    dname owner[NAME_SIZE_MAX]; /* of the last record, for one that leaves it out */
};

static bool read_name(const char *text, dname name[NAME_SIZE_MAX], struct error *error)
{
    return name_from_text(strcmp(text, "@") != 0 ? text : ".", name) ||
           error_set(error, "'%s' is not a domain name", text);
}

static bool add_record(struct hints *hints, const char *type, const char *data, struct error *error)
{
    if (!strcasecmp(type, "NS")) {
        dname target[NAME_SIZE_MAX];
        if (!name_is_root(hints->owner))
            return error_set(error, "an NS record in root hints must belong to the root");
        if (!read_name(data, target, error))
            return false;
        names_add(hints->arena, &hints->names, name_copy(hints->arena, target));
        return true;
    }
    bool ipv4 = !strcasecmp(type, "A");
    if (!ipv4 && strcasecmp(type, "AAAA") != 0)
        return error_set(error, "root hints have only NS, A and AAAA records, not '%s'", type);
    struct address address;
    if (!address_from_text(data, &address) || (address.family == FAMILY_IPV4) != ipv4)
        return error_set(error, "'%s' is not an IPv%d address", data, ipv4 ? 4 : 6);
    servers_add(hints->arena, &hints->addresses, server_new(hints->arena, hints->owner, &address));
    return true;
}

static bool read_line(void *context, const struct line *line, struct error *error)
{
    struct hints *hints = context;
    char *const *word = line->words, *const *end = word + line->count;
    if (!strcasecmp(*word, "$TTL") ||
        (!strcasecmp(*word, "$ORIGIN") && line->count == 2 && !strcmp(word[1], ".")))
        return true;
    if (!line->indented && !read_name(*word++, hints->owner, error))
        return false;
    unsigned ttl;
    while (word < end && (!strcasecmp(*word, "IN") || integer_from_text(*word, 0, UINT_MAX, &ttl)))
        word++;
    if (end - word != 2)
        return error_set(error, "expected NAME [TTL] [IN] NS|A|AAAA DATA");
    return add_record(hints, word[0], word[1], error);
}

bool hints_read(const char *path, struct settings *settings, struct error *error)
{
    struct hints hints = {.arena = &settings->arena};
    const char *title = path ? path : "the built-in root hints";
    if (!(path ? lines_read(path, read_line, &hints, error)
               : lines_read_text(title, built_in, read_line, &hints, error)))
        return false;
    settings->roots = (struct servers){0};
    SERVERS_EACH (server, hints.addresses)
        if (names_have(hints.names, server->name))
            servers_add(&settings->arena, &settings->roots, server);
    return settings->roots.count ||
           error_set(error, "%s: there is no root name server with an address", title);
}
