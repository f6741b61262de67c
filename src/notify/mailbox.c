/* Takes the addresses that are in real use: a dot-atom (RFC 5322) at a host name. */
#include "notify/mailbox.h"

#include <idn2.h>
#include <stdio.h>
#include <string.h>

#define LETTERS_AND_DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

enum {
    LOCAL_PART_MAX = 64, /* RFC 5321, section 4.5.3.1.1 */
};

/* Copies the text without the blanks around it. */
static bool copy_trimmed(char *out, size_t capacity, const char *start, const char *end)
{
    while (start < end && strchr(" \t", *start))
        start++;
    while (start < end && strchr(" \t", end[-1]))
        end--;
    return snprintf(out, capacity, "%.*s", (int)(end - start), start) < (int)capacity;
}

static bool is_dotted(const char *text, const char *characters)
{
    size_t size = strlen(text);
    return size && strspn(text, characters) == size && !strchr(".-", text[0]) &&
           text[size - 1] != '.' && !strstr(text, "..");
}

/* A mail server may take '|', '/', '%' and '!' for a program, a file or a route. */
static bool set_address(struct mailbox *mailbox, const char *start, const char *end)
{
    char text[sizeof mailbox->address], *ascii = NULL;
    char *at = copy_trimmed(text, sizeof text, start, end) ? strchr(text, '@') : NULL;
    if (!at || at - text > LOCAL_PART_MAX)
        return false;
    *at = 0;
    bool good = is_dotted(text, LETTERS_AND_DIGITS ".#$&'*+-=^_{}~") &&
                idn2_to_ascii_8z(at + 1, &ascii, IDN2_NONTRANSITIONAL) == IDN2_OK &&
                is_dotted(ascii, LETTERS_AND_DIGITS ".-") &&
                snprintf(mailbox->address, sizeof mailbox->address, "%s@%s", text, ascii) <
                    (int)sizeof mailbox->address;
    idn2_free(ascii);
    return good;
}

static bool set_name(struct mailbox *mailbox, const char *start, const char *end)
{
    char *name = mailbox->name;
    if (!copy_trimmed(name, sizeof mailbox->name, start, end))
        return false;
    size_t size = strlen(name);
    if (size >= 2 && name[0] == '"' && name[size - 1] == '"') {
        memmove(name, name + 1, size - 2);
        name[size - 2] = 0;
    }
    return !strpbrk(name, "\r\n");
}

bool mailbox_take(const char **list, struct mailbox *mailbox)
{
    const char *start = *list, *end = start, *bracket = NULL;
    bool quoted = false, has_address = false;
    *mailbox = (struct mailbox){0};
    /* A comma before any address is part of a name: Example, Inc. <noc@example.org>. */
    for (; *end && (quoted || !has_address || !strchr(",;", *end)); end++) {
        quoted ^= *end == '"';
        has_address |= *end == '@' && !quoted;
        if (*end == '<' && !quoted)
            bracket = end;
    }
    *list = end + strspn(end, ",; \t");
    if (!bracket)
        return set_address(mailbox, start, end);
    const char *close = memchr(bracket, '>', (size_t)(end - bracket));
    return close && close + 1 + strspn(close + 1, " \t") == end &&
           set_name(mailbox, start, bracket) && set_address(mailbox, bracket + 1, close);
}
