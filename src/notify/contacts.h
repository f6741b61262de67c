/* The table of --contacts: where each registrar is written to, and in which language. */
#pragma once

#include "base/arena.h"
#include "base/table.h"
#include "notify/mailbox.h"

struct contact {
    struct mailbox *to;
    size_t to_count;
    const char *name, *language; /* or NULL */
};

/* Zeroed at first. It owns its contacts. */
struct contacts {
    struct table by_registrar;
    struct arena arena;
};

/* Warns of a row with a bad address, and goes on. Call contacts_free also after a failure. */
bool contacts_read(struct contacts *contacts, const char *path, struct error *error);

/* In any letter case of ASCII. NULL if the registrar has no address. */
const struct contact *contacts_find(struct contacts *contacts, const char *registrar);
void contacts_free(struct contacts *contacts);
