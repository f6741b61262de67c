/* Holds an SPF policy against RFC 7208. Functions are named after the rules of its grammar. */
#include "checks/zone/spf.h"

#include <arpa/inet.h>
#include <string.h>

enum {
    IP4_BITS = 32,
    IP6_BITS = 128,
    OCTET_MAX = 255,
};

/* What is left to read. */
struct span {
    const char *at, *end;
};

static bool is_empty(struct span s)
{
    return s.at == s.end;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_alpha(char c)
{
    return (uint8_t)(ascii_lower((uint8_t)c) - 'a') < 26;
}

/* Reads `word`, which is in lower case, in any case. */
static bool take(struct span *s, const char *word)
{
    const char *at = s->at;
    for (; *word; word++, at++)
        if (at == s->end || ascii_lower((uint8_t)*at) != (uint8_t)*word)
            return false;
    s->at = at;
    return true;
}

static bool take_one_of(struct span *s, const char *set)
{
    if (is_empty(*s) || !*s->at || !strchr(set, ascii_lower((uint8_t)*s->at)))
        return false;
    s->at++;
    return true;
}

static bool is_word(struct span s, const char *word)
{
    return take(&s, word) && is_empty(s);
}

/* A decimal number up to `most`, with no leading zero. */
static bool take_number(struct span *s, unsigned most)
{
    const char *start = s->at;
    unsigned value = 0;
    while (!is_empty(*s) && is_digit(*s->at) && value <= most)
        value = value * 10 + (unsigned)(*s->at++ - '0');
    return s->at > start && value <= most && (*start != '0' || s->at == start + 1);
}

/* What follows the "%" of a macro-expand. */
static bool take_macro_expand(struct span *s)
{
    if (take_one_of(s, "%_-"))
        return true;
    if (!take(s, "{") || !take_one_of(s, "slodiphcrtv"))
        return false;
    while (take_one_of(s, "0123456789"))
        continue;
    take(s, "r");
    while (take_one_of(s, ".-+,/_="))
        continue;
    return take(s, "}");
}

/* `tail` becomes the literal characters after the last macro. */
static bool is_macro_string(struct span s, struct span *tail)
{
    *tail = s;
    while (!is_empty(s)) {
        uint8_t c = (uint8_t)*s.at++;
        if (c <= ' ' || c > '~')
            return false;
        if (c == '%') {
            if (!take_macro_expand(&s))
                return false;
            *tail = s;
        }
    }
    return true;
}

/* Letters, digits and inner hyphens, but not digits alone. */
static bool is_toplabel(struct span s)
{
    bool only_digits = true;
    for (const char *at = s.at; at < s.end; at++) {
        bool inner_hyphen = *at == '-' && at > s.at && at + 1 < s.end;
        if (!is_alpha(*at) && !is_digit(*at) && !inner_hyphen)
            return false;
        only_digits &= is_digit(*at);
    }
    return !only_digits;
}

static bool is_domain_spec(struct span s)
{
    struct span tail;
    if (is_empty(s) || !is_macro_string(s, &tail))
        return false;
    if (is_empty(tail))
        return true;
    if (tail.end[-1] == '.')
        tail.end--;
    const char *dot = memrchr(tail.at, '.', (size_t)(tail.end - tail.at));
    return dot && is_toplabel((struct span){dot + 1, tail.end});
}

static bool is_colon_domain_spec(struct span s)
{
    return take(&s, ":") && is_domain_spec(s);
}

/* Cuts `slashes` and a prefix length off the end, if it ends that way. */
static void cut_cidr_length(struct span *s, const char *slashes, unsigned most)
{
    const char *digits = s->end;
    while (digits > s->at && is_digit(digits[-1]))
        digits--;
    size_t size = strlen(slashes);
    if ((size_t)(digits - s->at) < size)
        return;
    struct span suffix = {digits - size, s->end};
    if (take(&suffix, slashes) && take_number(&suffix, most) && is_empty(suffix))
        s->end = digits - size;
}

static bool is_ip4_network(struct span s)
{
    for (int i = 0; i < 4; i++)
        if ((i && !take(&s, ".")) || !take_number(&s, OCTET_MAX))
            return false;
    return is_empty(s);
}

static bool is_ip6_network(struct span s)
{
    char text[INET6_ADDRSTRLEN] = "";
    struct in6_addr address;
    size_t size = (size_t)(s.end - s.at);
    if (size >= sizeof text)
        return false;
    memcpy(text, s.at, size);
    return strlen(text) == size && inet_pton(AF_INET6, text, &address) == 1;
}

/* ALPHA *( ALPHA / DIGIT / "-" / "_" / "." ), or an empty span. */
static struct span take_name(struct span *s)
{
    const char *start = s->at;
    if (!is_empty(*s) && is_alpha(*s->at))
        while (!is_empty(*s) && (is_alpha(*s->at) || is_digit(*s->at) || *s->at == '-' ||
                                 *s->at == '_' || *s->at == '.'))
            s->at++;
    return (struct span){start, s->at};
}

static bool is_directive(struct span s)
{
    take_one_of(&s, "+-?~");
    struct span name = take_name(&s);
    if (is_word(name, "all"))
        return is_empty(s);
    if (is_word(name, "include") || is_word(name, "exists"))
        return is_colon_domain_spec(s);
    if (is_word(name, "ptr"))
        return is_empty(s) || is_colon_domain_spec(s);
    if (is_word(name, "a") || is_word(name, "mx")) {
        cut_cidr_length(&s, "//", IP6_BITS);
        cut_cidr_length(&s, "/", IP4_BITS);
        return is_empty(s) || is_colon_domain_spec(s);
    }
    if (is_word(name, "ip4")) {
        cut_cidr_length(&s, "/", IP4_BITS);
        return take(&s, ":") && is_ip4_network(s);
    }
    if (is_word(name, "ip6")) {
        cut_cidr_length(&s, "/", IP6_BITS);
        return take(&s, ":") && is_ip6_network(s);
    }
    return false;
}

static bool is_modifier(struct span s)
{
    struct span name = take_name(&s), tail;
    if (is_empty(name) || !take(&s, "="))
        return false;
    if (is_word(name, "redirect") || is_word(name, "exp"))
        return is_domain_spec(s);
    return is_macro_string(s, &tail);
}

static bool take_version(struct span *s)
{
    return take(s, "v=spf1") && (is_empty(*s) || *s->at == ' ');
}

bool spf_is_policy(const char *text, size_t size)
{
    return take_version(&(struct span){text, text + size});
}

enum spf_syntax spf_parse(const char *text, size_t size)
{
    struct span s = {text, text + size}, term = {text, text};
    if (!take_version(&s))
        return SPF_INVALID;
    size_t terms = 0;
    while (!is_empty(s)) {
        if (take(&s, " "))
            continue;
        const char *space = memchr(s.at, ' ', (size_t)(s.end - s.at));
        term = (struct span){s.at, space ? space : s.end};
        if (!is_directive(term) && !is_modifier(term))
            return SPF_INVALID;
        s.at = term.end;
        terms++;
    }
    return terms == 1 && is_word(term, "-all") ? SPF_NULL : SPF_VALID;
}

bool spf_next_term(const char **at, const char *end, struct spf_term *term)
{
    struct span s = {*at, end};
    while (take(&s, " "))
        continue;
    if (is_empty(s))
        return false;
    const char *space = memchr(s.at, ' ', (size_t)(end - s.at));
    *at = s.end = space ? space : end;
    *term = (struct spf_term){.qualifier = '+'};
    if (take_one_of(&s, "+-?~"))
        term->qualifier = s.at[-1];
    struct span name = take_name(&s);
    if (take(&s, "=")) {
        term->kind = is_word(name, "redirect") ? SPF_TERM_REDIRECT : SPF_TERM_OTHER;
        term->explains = is_word(name, "exp");
    } else if (is_word(name, "all")) {
        term->kind = SPF_TERM_ALL;
    } else if (is_word(name, "include") && take(&s, ":")) {
        term->kind = SPF_TERM_INCLUDE;
    } else if (!is_word(name, "ip4") && !is_word(name, "ip6")) {
        term->kind = SPF_TERM_LOOKUP;
    }
    term->target = s.at;
    term->target_size = (size_t)(s.end - s.at);
    return true;
}

bool spf_find_end(const char *text, size_t size, struct spf_term *end)
{
    *end = (struct spf_term){0};
    if (spf_parse(text, size) == SPF_INVALID)
        return false;
    size_t redirects = 0, explanations = 0;
    struct spf_term term;
    for (const char *at = text; spf_next_term(&at, text + size, &term);) {
        redirects += term.kind == SPF_TERM_REDIRECT;
        explanations += term.explains;
        if (end->kind != SPF_TERM_ALL &&
            (term.kind == SPF_TERM_ALL || term.kind == SPF_TERM_REDIRECT))
            *end = term;
    }
    return redirects <= 1 && explanations <= 1;
}
