/* The syntax of an SPF policy: the grammar of RFC 7208 section 12. Texts may hold any bytes. */
#pragma once

#include "base/util.h"

enum spf_syntax {
    SPF_INVALID,
    SPF_VALID,
    SPF_NULL, /* valid, and its only term is -all */
};

/* Whether the text is "v=spf1", alone or before a space, in any letter case. */
bool spf_is_policy(const char *text, size_t size);

enum spf_syntax spf_parse(const char *text, size_t size);

struct spf_term {
    enum {
        SPF_TERM_OTHER, /* it causes no lookup that counts (section 4.6.4) */
        SPF_TERM_ALL,
        SPF_TERM_LOOKUP, /* a, mx, ptr or exists */
        SPF_TERM_INCLUDE,
        SPF_TERM_REDIRECT,
    } kind;
    char qualifier;
    bool explains;      /* it is the modifier exp */
    const char *target; /* of include and redirect; it points into the policy */
    size_t target_size;
};

/* Reads the term at *at of a valid policy, and moves on. False at the end. */
bool spf_next_term(const char **at, const char *end, struct spf_term *term);

/* Finds what ends the policy: its first `all`, or else its redirect (section 6.1), or else a term
 * of the kind OTHER. False if it breaks the grammar, or has redirect or exp twice (section 6). */
bool spf_find_end(const char *text, size_t size, struct spf_term *end);
