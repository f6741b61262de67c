/* A composed letter in its three forms. The domains are streamed from the ledger's tables. */
#pragma once

#include <stdio.h>

#include "notify/letter.h"

/* The mail, with the CSV attachment if there are problems. */
void letter_write_mail(FILE *out, const struct letter *letter, struct sql *ledger);

/* One line of JSON. `file` may be NULL. */
void letter_write_json(FILE *out, const struct letter *letter, struct sql *ledger, const char *file,
                       const char *state);

/* For a person at a terminal: recipients, subject and body. */
void letter_write_preview(FILE *out, const struct letter *letter);
