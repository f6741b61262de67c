/* Mail addresses as people write them: "noc@example.org" or "The NOC <noc@example.org>". */
#pragma once

#include "base/util.h"

struct mailbox {
    char name[256];    /* UTF-8; may be empty */
    char address[256]; /* ASCII that is safe in a header and as an argument of a program */
};

/* Reads one mailbox from the front of a list with commas or semicolons, and moves *list to the next
 * or to the end. An international domain becomes A-labels. */
bool mailbox_take(const char **list, struct mailbox *mailbox);
