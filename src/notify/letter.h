/* What one registrar is told: the words of its mail, from its rows of `due` and `repaired`. */
#pragma once

#include "base/buffer.h"
#include "catalogue/translation.h"
#include "notify/mailbox.h"
#include "notify/sql.h"

/* A language, with the template in it. */
struct wording {
    struct translation translation;
    struct buffer template; /* with a NUL after it */
};

struct letter {
    /* The caller sets these, and zeroes the rest. */
    const char *registrar, *name; /* as in the records, and as it is addressed */
    const struct mailbox *from, *to;
    size_t to_count;
    int64_t as_of_s;
    const struct wording *wording;
    const char *id; /* unique, in hex */

    int64_t domains, repaired;
    struct buffer subject, body; /* each with a NUL after it */
};

/* Fails if a template has an unknown placeholder, or would give a mail without a subject. */
bool letter_check_template(const char *template, struct error *error);

void letter_compose(struct letter *letter, struct sql *ledger);
void letter_free(struct letter *letter);
