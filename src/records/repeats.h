/* Notices records that were read before: a file given twice, a copy of it however compressed, or a
 * merged file beside its shards. */
#pragma once

#include "records/result.h"

struct repeats;

struct repeats *repeats_new(void) __attribute__((returns_nonnull));

/* Announces the file whose records come next. Its name must outlive the repeats. */
void repeats_begin_file(struct repeats *repeats, const char *path);

/* Notes the record, and tells whether it came before. */
bool repeats_has(struct repeats *repeats, const struct result *result);

/* Warns of the file's repeats. Fails if the temporary file did. */
bool repeats_end_file(struct repeats *repeats, struct error *error);

/* Takes NULL too. */
void repeats_free(struct repeats *repeats);
