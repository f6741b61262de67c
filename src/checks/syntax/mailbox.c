/* Holds a mail address against RFC 5322. Functions are named after the rules of its grammar.
 * With the obsolete forms of section 4.4, which contain the others, it comes to:
 *
 *     addr-spec = word *("." word) "@" (atom *("." atom) / domain-literal)
 */
#include "checks/syntax/mailbox.h"

#include <string.h>

struct reader {
    const uint8_t *at, *end;
};

static bool next_is(const struct reader *r, char c)
{
    return r->at < r->end && *r->at == (uint8_t)c;
}

static bool take_char(struct reader *r, char c)
{
    bool found = next_is(r, c);
    r->at += found;
    return found;
}

static bool is_wsp(uint8_t c)
{
    return c == ' ' || c == '\t';
}

static bool is_atext(uint8_t c)
{
    return c > ' ' && c <= '~' && !strchr("()<>[]:;@\\,.\"", c);
}

/* White space, in which a line may break if the next one starts with white space. */
static void skip_fws(struct reader *r)
{
    for (;;) {
        if (r->at < r->end && is_wsp(*r->at))
            r->at++;
        else if (r->end - r->at >= 3 && !memcmp(r->at, "\r\n", 2) && is_wsp(r->at[2]))
            r->at += 3;
        else
            return;
    }
}

/* A comment, a quoted string or a domain literal, from its opening character. They allow the
 * same text but for their own brackets, and only comments nest. */
static bool take_enclosed(struct reader *r, char open, char close)
{
    r->at++;
    for (size_t depth = 1; depth;) {
        skip_fws(r);
        if (r->at == r->end)
            return false;
        uint8_t c = *r->at++;
        if (c == '\\') {
            if (r->at == r->end || *r->at++ > 0x7f)
                return false;
        } else if (c == (uint8_t)close) {
            depth--;
        } else if (c == '(' && open == '(') {
            depth++;
        } else if (c == (uint8_t)open || c == '\0' || c == '\r' || c == '\n' || c > 0x7f) {
            return false;
        }
    }
    return true;
}

/* False for a broken comment. */
static bool skip_cfws(struct reader *r)
{
    for (skip_fws(r); next_is(r, '('); skip_fws(r))
        if (!take_enclosed(r, '(', ')'))
            return false;
    return true;
}

static bool take_atom_text(struct reader *r)
{
    const uint8_t *start = r->at;
    while (r->at < r->end && is_atext(*r->at))
        r->at++;
    return r->at > start;
}

static bool take_local_part(struct reader *r)
{
    do {
        if (!skip_cfws(r))
            return false;
        bool word = next_is(r, '"') ? take_enclosed(r, '"', '"') : take_atom_text(r);
        if (!word || !skip_cfws(r))
            return false;
    } while (take_char(r, '.'));
    return true;
}

static bool take_domain(struct reader *r, char *domain)
{
    for (char *out = domain;; *out++ = '.') {
        if (!skip_cfws(r))
            return false;
        const uint8_t *start = r->at;
        bool literal = out == domain && next_is(r, '[');
        if (!(literal ? take_enclosed(r, '[', ']') : take_atom_text(r)))
            return false;
        out = mempcpy(out, start, (size_t)(r->at - start));
        *out = '\0';
        if (!skip_cfws(r))
            return false;
        if (literal || !take_char(r, '.'))
            return true;
    }
}

bool mailbox_parse(const char *text, size_t size, char domain[MAILBOX_SIZE_MAX])
{
    struct reader r = {(const uint8_t *)text, (const uint8_t *)text + size};
    return size <= MAILBOX_SIZE_MAX && take_local_part(&r) && take_char(&r, '@') &&
           take_domain(&r, domain) && r.at == r.end;
}
