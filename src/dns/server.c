/* Sets of servers and names. They are small and mostly filled in order, so they are arrays. */
#include "dns/server.h"

const struct server *server_new(struct arena *arena, const dname *name,
                                const struct address *address)
{
    char text[NAME_TEXT_SIZE + ADDRESS_TEXT_SIZE];
    size_t slash = name_to_text(name, text);
    bool plain = !strpbrk(text, "\\\"");
    text[slash] = '/';
    size_t size = slash + 1 + address_to_text(address, text + slash + 1);
    struct server *server = arena_alloc(arena, sizeof *server);
    const char *kept = arena_text(arena, text, size);
    *server = (struct server){name_copy(arena, name), kept, kept + slash + 1, *address,
                              (uint16_t)size,         plain};
    return server;
}

void servers_add(struct arena *arena, struct servers *set, const struct server *server)
{
    size_t place = set->count;
    for (; place; place--) {
        const struct server *before = set->at[place - 1];
        int order = before == server ? 0 : strcmp(before->text, server->text);
        if (order == 0)
            return;
        if (order < 0)
            break;
    }
    set->at = arena_extend(arena, set->at, set->count, sizeof(void *));
    for (size_t i = set->count++; i > place; i--)
        set->at[i] = set->at[i - 1];
    set->at[place] = server;
}

void servers_add_all(struct arena *arena, struct servers *set, struct servers more)
{
    SERVERS_EACH (server, more)
        servers_add(arena, set, server);
}

bool servers_have(struct servers set, const struct server *server)
{
    SERVERS_EACH (member, set)
        if (address_equal(&member->address, &server->address) &&
            name_equal(member->name, server->name))
            return true;
    return false;
}

bool servers_have_name(struct servers set, const dname *name)
{
    SERVERS_EACH (member, set)
        if (name_equal(member->name, name))
            return true;
    return false;
}

bool servers_have_address(struct servers set, const struct address *address)
{
    SERVERS_EACH (member, set)
        if (address_equal(&member->address, address))
            return true;
    return false;
}

struct servers servers_by_address(struct arena *arena, struct servers set)
{
    struct servers firsts = {0};
    SERVERS_EACH (server, set)
        if (!servers_have_address(firsts, &server->address))
            servers_add(arena, &firsts, server);
    return firsts;
}

void names_add(struct arena *arena, struct names *set, const dname *name)
{
    size_t place = set->count;
    for (; place; place--) {
        int order = name_compare(set->at[place - 1], name);
        if (order == 0)
            return;
        if (order < 0)
            break;
    }
    set->at = arena_extend(arena, set->at, set->count, sizeof(void *));
    for (size_t i = set->count++; i > place; i--)
        set->at[i] = set->at[i - 1];
    set->at[place] = name;
}

void names_add_all(struct arena *arena, struct names *set, struct names more)
{
    NAMES_EACH (name, more)
        names_add(arena, set, name);
}

bool names_have(struct names set, const dname *name)
{
    NAMES_EACH (member, set)
        if (name_equal(member, name))
            return true;
    return false;
}

bool names_equal(struct names a, struct names b)
{
    if (a.count != b.count)
        return false;
    for (size_t i = 0; i < a.count; i++)
        if (!name_equal(a.at[i], b.at[i]))
            return false;
    return true;
}
