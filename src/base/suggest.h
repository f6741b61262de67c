/* Finds the right word nearest to a mistyped one. */
#pragma once

#include "base/util.h"

/* Set `typed`, leave the rest zero, and offer each right word. It borrows the words. */
struct suggestion {
    const char *typed;
    const char *best; /* NULL while no word is near enough */
    size_t distance;
};

/* Letter case does not count, nor does '_' against '-'. Of equally near words the first wins. */
void suggest_offer(struct suggestion *suggestion, const char *word);

/* Adds "; did you mean PREFIXword?" to the error, if there is a word. Returns false. */
bool suggest_in_error(const struct suggestion *suggestion, const char *prefix, struct error *error);
