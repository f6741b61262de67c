/* One run of `zonesweep notify`: from results and the ledger to a mail for each registrar. */
#pragma once

#include "notify/due.h"
#include "notify/wordings.h"
#include "records/selection.h"

struct notify_options {
    const char *const *results;
    size_t result_count;
    const char *contacts, *ledger;
    const char *folder;   /* may be NULL in a dry run */
    const char *sendmail; /* or NULL */
    struct mailbox from;
    struct due_rules rules;
    struct selection selection;
    bool dry_run, force, json;
};

/* Prints each notice on standard output, and the totals on standard error. */
bool notify_run(const struct notify_options *options, struct wordings *wordings,
                struct error *error);
