/* Domain names. */
#include "dns/name.h"

size_t name_labels(const dname *name)
{
    size_t labels = 0;
    for (; *name; name = name_parent(name))
        labels++;
    return labels;
}

const dname *name_suffix(const dname *name, size_t labels)
{
    for (size_t has = name_labels(name); has > labels; has--)
        name = name_parent(name);
    return name;
}

bool name_is_within(const dname *name, const dname *zone)
{
    size_t size = name_size(name), zone_size = name_size(zone);
    while (size > zone_size) {
        size -= *name + 1U;
        name = name_parent(name);
    }
    return size == zone_size && !memcmp(name, zone, size);
}

int name_compare(const dname *a, const dname *b)
{
    for (; a != b && (*a || *b); a = name_parent(a), b = name_parent(b)) {
        int order = memcmp(a + 1, b + 1, MIN_OF(*a, *b));
        if (order || *a != *b)
            return order ? order : *a - *b;
    }
    return 0;
}

const dname *name_prepend(struct arena *arena, const char *label, const dname *name)
{
    size_t length = strlen(label), size = name_size(name);
    if (!length || length > LABEL_SIZE_MAX || 1 + length + size > NAME_SIZE_MAX)
        return NULL;
    dname *longer = arena_alloc(arena, 1 + length + size);
    longer[0] = (uint8_t)length;
    memcpy(mempcpy(longer + 1, label, length), name, size);
    return longer;
}

void name_lower(dname *name)
{
    /* Length octets are below 'A', so they stay as they are. */
    for (size_t i = 0, size = name_size(name); i < size; i++)
        name[i] = ascii_lower(name[i]);
}

static char *escape_octet(char *at, uint8_t c)
{
    *at++ = '\\';
    if (c > ' ' && c < 0x7f) {
        *at++ = (char)c;
    } else {
        *at++ = (char)('0' + c / 100);
        *at++ = (char)('0' + c / 10 % 10);
        *at++ = (char)('0' + c % 10);
    }
    return at;
}

size_t name_to_text(const dname *name, char text[NAME_TEXT_SIZE])
{
    char *at = text;
    if (name_is_root(name))
        *at++ = '.';
    for (; *name; name = name_parent(name)) {
        if (at != text)
            *at++ = '.';
        for (size_t i = 1; i <= *name; i++) {
            uint8_t c = name[i];
            if (c <= ' ' || c >= 0x7f || c == '.' || c == '\\' || c == ';' || c == '(' || c == ')')
                at = escape_octet(at, c);
            else
                *at++ = (char)c;
        }
    }
    *at = '\0';
    return (size_t)(at - text);
}

/* Reads one octet of a label, which may be escaped. Returns -1 for a bad escape. */
static int read_octet(const char **text)
{
    const uint8_t *at = (const uint8_t *)*text;
    if (at[0] != '\\') {
        *text += 1;
        return at[0];
    }
    if (at[1] < '0' || at[1] > '9') {
        *text += at[1] ? 2 : 1;
        return at[1] ? at[1] : -1;
    }
    int value = 0;
    for (int i = 1; i <= 3; i++) {
        if (at[i] < '0' || at[i] > '9')
            return -1;
        value = 10 * value + at[i] - '0';
    }
    *text += 4;
    return value <= UINT8_MAX ? value : -1;
}

bool name_from_text(const char *text, dname name[NAME_SIZE_MAX])
{
    size_t size = 0;
    if (!*text)
        return false;
    if (!strcmp(text, "."))
        text++;
    while (*text) {
        size_t start = size++;
        while (*text && *text != '.') {
            int octet = read_octet(&text);
            if (octet < 0 || size - start > LABEL_SIZE_MAX || size + 1 >= NAME_SIZE_MAX)
                return false;
            name[size++] = ascii_lower((uint8_t)octet);
        }
        if (size == start + 1)
            return false;
        name[start] = (uint8_t)(size - start - 1);
        text += *text == '.';
    }
    name[size] = 0;
    return true;
}
