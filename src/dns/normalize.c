/* Normalises names; the steps are those of "Requirements and normalization of domain names". */
#include "dns/normalize.h"

#include <idn2.h>
#include <stdio.h>

enum {
    U_LABEL_SIZE_MAX = 8 * LABEL_SIZE_MAX, /* room for decomposed letters */
    ESCAPE_SIZE = 4,                       /* \DDD */
};

#define CAPITAL_I_WITH_DOT "\xc4\xb0"
#define CAPITAL_SHARP_S "\xe1\xba\x9e"
#define SMALL_SHARP_S "\xc3\x9f"

/* The size of the UTF-8 character at `text`, or 0 if there is none. */
static size_t decode(const char *text, size_t size, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *at = (const uint8_t *)text;
    *code = at[0];
    if (at[0] < 0x80)
        return 1;
    size_t length = at[0] >= 0xf0 ? 4 : at[0] >= 0xe0 ? 3 : 2;
    if (at[0] < 0xc0 || at[0] > 0xf4 || length > size)
        return 0;
    *code &= 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (at[i] & 0x3f);
    }
    bool surrogate = *code >= 0xd800 && *code <= 0xdfff;
    return *code < least[length] || *code > 0x10ffff || surrogate ? 0 : length;
}

bool text_is_utf8(const char *text, size_t size)
{
    uint32_t code;
    for (size_t at = 0, length; at < size; at += length) {
        length = decode(text + at, size - at, &code);
        if (!length)
            return false;
    }
    return true;
}

const char *name_quote(const char *text, size_t size, char quote[NAME_QUOTE_SIZE])
{
    size_t used = 0;
    for (size_t at = 0; at < size && used + ESCAPE_SIZE < NAME_QUOTE_SIZE;) {
        uint32_t code;
        size_t length = decode(text + at, size - at, &code);
        if (!length || code < ' ' || (code >= 0x7f && code < 0xa0)) {
            used += (size_t)snprintf(quote + used, ESCAPE_SIZE + 1, "\\%03u", (uint8_t)text[at++]);
        } else {
            memcpy(quote + used, text + at, length);
            used += length;
            at += length;
        }
    }
    quote[used] = '\0';
    return quote;
}

/* Whether the bytes are exactly one character of table 3. */
static bool is_space(const char *text, size_t size)
{
    uint32_t code;
    return decode(text, size, &code) == size &&
           (code == ' ' || code == '\t' || code == 0xa0 || code == 0x1680 ||
            (code >= 0x2000 && code <= 0x200a) || code == 0x205f || code == 0x3000);
}

static bool is_visible_ascii(char c)
{
    return (uint8_t)c > ' ' && (uint8_t)c < 0x80;
}

size_t name_trim(const char **text, size_t size)
{
    for (size_t length = 1; length <= MIN_OF(size, 3) && !is_visible_ascii(**text); length++) {
        if (is_space(*text, length)) {
            *text += length;
            size -= length;
            length = 0;
        }
    }
    for (size_t length = 1; length <= MIN_OF(size, 3); length++) {
        if (is_visible_ascii((*text)[size - 1]))
            break;
        if (is_space(*text + size - length, length)) {
            size -= length;
            length = 0;
        }
    }
    return size;
}

/* The size of the full stop of any script at `at`, or 0. */
static size_t dot_size(const char *at, const char *end)
{
    if (at == end || (uint8_t)*at < 0x80)
        return at < end && *at == '.';
    uint32_t code;
    size_t length = decode(at, (size_t)(end - at), &code);
    return code == 0xff0e || code == 0x3002 || code == 0xff61 ? length : 0;
}

static bool is_valid_ascii(const char *label, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        uint8_t c = ascii_lower((uint8_t)label[i]);
        if ((c < 'a' || c > 'z') && (c < '0' || c > '9') && c != '-' && c != '_' && c != '/')
            return false;
    }
    return true;
}

/* Returns the size of the A-label, or 0. libidn2 lowers the case and composes. */
static size_t to_a_label(const char *label, size_t size, char a_label[LABEL_SIZE_MAX])
{
    char copy[U_LABEL_SIZE_MAX + 1], *to = copy;
    if (size > U_LABEL_SIZE_MAX || memchr(label, '\0', size) || !text_is_utf8(label, size))
        return 0;
    for (size_t i = 0; i < size; i++) {
        /* Some versions of libidn2 would make "ss" of it, which is another domain. */
        if (size - i >= 3 && !memcmp(label + i, CAPITAL_SHARP_S, 3)) {
            to = mempcpy(to, SMALL_SHARP_S, 2);
            i += 2;
        } else {
            *to++ = label[i];
        }
    }
    *to = '\0';
    char *result = NULL;
    if (idn2_to_ascii_8z(copy, &result, IDN2_NFC_INPUT | IDN2_NONTRANSITIONAL) != IDN2_OK)
        return 0;
    size_t length = strlen(result);
    if (length > LABEL_SIZE_MAX || !is_valid_ascii(result, length))
        length = 0;
    memcpy(a_label, result, length); /* NOLINT(bugprone-not-null-terminated-result): a label */
    idn2_free(result);
    return length;
}

static bool fail(struct name_problem *problem, enum name_fault fault, const char *label,
                 size_t size)
{
    if (problem)
        *problem = (struct name_problem){fault, label, size};
    return false;
}

static bool has_repeated_dots(const char *at, const char *end)
{
    for (; at < end; at++) {
        size_t dot = dot_size(at, end);
        if (dot && dot_size(at + dot, end))
            return true;
    }
    return false;
}

/* Steps 10 to 15. A bad character in any label goes before a label's length, and that before the
 * name's. */
static bool convert_labels(const char *at, const char *end, dname name[NAME_SIZE_MAX],
                           struct name_problem *problem)
{
    struct name_problem too_long = {NAME_DOMAIN_NAME_TOO_LONG, NULL, 0};
    size_t used = 0;
    for (; at < end; at += dot_size(at, end)) {
        const char *label = at;
        uint8_t bits = 0;
        while (at < end && !dot_size(at, end))
            bits |= (uint8_t)*at++;
        size_t size = (size_t)(at - label);
        char a_label[LABEL_SIZE_MAX];
        if (bits & 0x80) {
            size_t a_size = to_a_label(label, size, a_label);
            if (!a_size)
                return fail(problem, NAME_INVALID_U_LABEL, label, size);
            label = a_label;
            size = a_size;
        } else if (!is_valid_ascii(label, size)) {
            return fail(problem, NAME_INVALID_ASCII, label, size);
        } else if (size > LABEL_SIZE_MAX && !too_long.label) {
            too_long = (struct name_problem){NAME_LABEL_TOO_LONG, label, size};
        }
        if (used + 1 + size < NAME_SIZE_MAX) {
            name[used] = (uint8_t)size;
            for (size_t i = 0; i < size; i++)
                name[used + 1 + i] = ascii_lower((uint8_t)label[i]);
        }
        used += 1 + size;
    }
    if (too_long.label || used >= NAME_SIZE_MAX)
        return fail(problem, too_long.fault, too_long.label, too_long.label_size);
    name[used] = 0;
    return true;
}

bool name_normalize_bytes(const char *text, size_t size, dname name[NAME_SIZE_MAX],
                          struct name_problem *problem)
{
    size = name_trim(&text, size);
    const char *end = text + size;
    if (!size)
        return fail(problem, NAME_EMPTY_DOMAIN_NAME, NULL, 0);
    if (memmem(text, size, CAPITAL_I_WITH_DOT, 2))
        return fail(problem, NAME_AMBIGUOUS_DOWNCASING, NULL, 0);
    if (dot_size(text, end) == size) {
        name[0] = 0;
        return true;
    }
    if (dot_size(text, end))
        return fail(problem, NAME_INITIAL_DOT, NULL, 0);
    if (has_repeated_dots(text, end))
        return fail(problem, NAME_REPEATED_DOTS, NULL, 0);
    return convert_labels(text, end, name, problem);
}

bool name_normalize(const char *text, dname name[NAME_SIZE_MAX], struct name_problem *problem)
{
    return name_normalize_bytes(text, strlen(text), name, problem);
}

const char *name_problem_text(const struct name_problem *problem)
{
    static const char *const texts[] = {
        [NAME_AMBIGUOUS_DOWNCASING] = "a capital I with a dot has no single lower-case form",
        [NAME_DOMAIN_NAME_TOO_LONG] = "it is longer than 253 characters",
        [NAME_EMPTY_DOMAIN_NAME] = "it is empty",
        [NAME_INITIAL_DOT] = "it starts with a dot",
        [NAME_INVALID_ASCII] = "it has a character that is not allowed in a domain name",
        [NAME_INVALID_U_LABEL] = "a label is not valid under IDNA2008",
        [NAME_LABEL_TOO_LONG] = "a label is longer than 63 characters",
        [NAME_REPEATED_DOTS] = "it has two dots in a row",
    };
    if (problem->label && !text_is_utf8(problem->label, problem->label_size))
        return "its encoding is not UTF-8 (convert the text with iconv, or save it as UTF-8)";
    return texts[problem->fault];
}
