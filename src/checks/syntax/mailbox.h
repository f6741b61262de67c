/* The syntax of a mail address: addr-spec of RFC 5322 section 3.4.1, obsolete forms included. */
#pragma once

#include "base/util.h"

enum {
    /* RFC 5321 section 4.5.3.1.3 has room for 254 octets, and an RNAME for no more. */
    MAILBOX_SIZE_MAX = 254
};

/* Whether the text, which may hold any bytes, is an address. If so, `domain` becomes the string
 * after the "@", without the comments and white space around its parts. */
bool mailbox_parse(const char *text, size_t size, char domain[MAILBOX_SIZE_MAX]);
