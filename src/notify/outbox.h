/* Takes a letter through the ledger's steps into a folder, and to a mail program. A mail gets the
 * ending .eml only when it counts as gone out; until then it is a hidden draft. */
#pragma once

#include "notify/letter.h"

struct outbox {
    struct sql *ledger;
    const char *folder;   /* an absolute path */
    const char *sendmail; /* or NULL */
};

enum posted {
    POSTED,
    POST_REFUSED, /* by the mail program; other letters may still go */
    POST_FAILED,
};

/* Settles the notice that a killed run left under way. With `rehearsal`, no file is touched. */
bool outbox_recover(struct sql *ledger, bool rehearsal, struct error *error);

/* Adds the path of the mail to `file`. Unless it is POSTED, the error is set. */
enum posted outbox_post(const struct outbox *outbox, const struct letter *letter,
                        struct buffer *file, struct error *error);
