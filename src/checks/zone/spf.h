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
