/* Name servers, and sorted sets of servers and of names. A zeroed set is empty.
 * A set borrows its members. Copy a set only to read it: adding to two copies is a bug. */
#pragma once

#include "dns/address.h"

/* One address of one name. */
struct server {
    const dname *name;
    const char *text;         /* NAME/ADDRESS */
    const char *address_text; /* the tail of `text` */
    struct address address;
    uint16_t text_size;
    bool plain; /* `text` needs no escaping in JSON */
};

/* Sorted by `text`, without repeats. */
struct servers {
    const struct server **at;
    size_t count;
};

/* Sorted by name_compare, without repeats. */
struct names {
    const dname **at;
    size_t count;
};

#define SET_EACH(type, item, set)                                                                  \
    for (size_t item##_i = 0, item##_go = 1; item##_go && item##_i < (set).count; item##_i++)      \
        for (const type *(item) = (item##_go = 0, (set).at[item##_i]); !item##_go; item##_go = 1)

/* Loops in which `break` and `continue` work as usual. */
#define SERVERS_EACH(item, set) SET_EACH(struct server, item, set)
#define NAMES_EACH(item, set) SET_EACH(dname, item, set)

/* Copies the name. */
const struct server *server_new(struct arena *arena, const dname *name,
                                const struct address *address);

void servers_add(struct arena *arena, struct servers *set, const struct server *server);
void servers_add_all(struct arena *arena, struct servers *set, struct servers more);
bool servers_have(struct servers set, const struct server *server);
bool servers_have_name(struct servers set, const dname *name);
bool servers_have_address(struct servers set, const struct address *address);

/* The first server of each address. */
struct servers servers_by_address(struct arena *arena, struct servers set);

void names_add(struct arena *arena, struct names *set, const dname *name);
void names_add_all(struct arena *arena, struct names *set, struct names more);
bool names_have(struct names set, const dname *name);
bool names_equal(struct names a, struct names b);
