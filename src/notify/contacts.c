/* Gathers the rows of each registrar into one contact. */
#include "notify/contacts.h"

#include <strings.h>

#include "catalogue/message.h"
#include "input/named_table.h"

enum column {
    REGISTRAR,
    EMAIL,
    NAME,
    LANGUAGE,
};

static const struct named_column columns[] = {
    [REGISTRAR] = {.name = "registrar"},
    [EMAIL] = {.name = "email", .aliases = "e-mail|mail|"},
    [NAME] = {.name = "name", .optional = true},
    [LANGUAGE] = {.name = "language", .aliases = "lang|", .optional = true},
};

static const char *key_of(struct contacts *contacts, const char *registrar)
{
    char *key = arena_text(&contacts->arena, registrar, strlen(registrar));
    for (char *at = key; *at; at++)
        *at = (char)ascii_lower((uint8_t)*at);
    return key;
}

static void add_recipient(struct arena *arena, struct contact *contact, const struct mailbox *to)
{
    for (size_t i = 0; i < contact->to_count; i++)
        if (!strcasecmp(contact->to[i].address, to->address))
            return;
    contact->to = arena_extend(arena, contact->to, contact->to_count, sizeof *to);
    contact->to[contact->to_count++] = *to;
}

static void keep_first(struct arena *arena, const char **kept, const char *text)
{
    if (!*kept && *text)
        *kept = arena_text(arena, text, strlen(text));
}

static bool take_row(void *context, const struct named_row *row, struct error *error)
{
    struct contacts *contacts = context;
    const char *key = key_of(contacts, row->cells[REGISTRAR]);
    struct contact *contact = table_get(&contacts->by_registrar, key, strlen(key));
    if (!contact) {
        contact = arena_zero(&contacts->arena, sizeof *contact);
        table_put(&contacts->by_registrar, key, strlen(key), contact);
    }
    keep_first(&contacts->arena, &contact->name, row->cells[NAME]);
    keep_first(&contacts->arena, &contact->language, row->cells[LANGUAGE]);
    for (const char *list = row->cells[EMAIL]; *list;) {
        struct mailbox to;
        if (!mailbox_take(&list, &to)) {
            error_set(error, "warning: %s:%llu: '%.100s' is no mail address", row->file,
                      (unsigned long long)row->line, row->cells[EMAIL]);
            say_untrusted(error->text);
            break;
        }
        add_recipient(&contacts->arena, contact, &to);
    }
    return true;
}

bool contacts_read(struct contacts *contacts, const char *path, struct error *error)
{
    return named_table_read(path, columns, COUNT_OF(columns), take_row, contacts, error);
}

const struct contact *contacts_find(struct contacts *contacts, const char *registrar)
{
    const struct contact *contact =
        table_get(&contacts->by_registrar, key_of(contacts, registrar), strlen(registrar));
    return contact && contact->to_count ? contact : NULL;
}

void contacts_free(struct contacts *contacts)
{
    table_free(&contacts->by_registrar);
    arena_free(&contacts->arena);
}
