/* The file of totals: one line of JSON for each night, from which trends are drawn long after the
 * records are gone. docs/results.md has the format. */
#pragma once

#include "stats/nights.h"

/* Adds the file's nights to a finished history, but for those that it has records of, and those
 * after the latest of these. Under the selection of one registrar, it takes that registrar's part.
 */
bool totals_file_read(struct history *history, const char *path, struct error *error);

/* The file's content with the history's nights in it, each in place of an earlier line for the
 * same scan. A missing file counts as empty. */
bool totals_file_merge(struct buffer *out, const struct history *history, const char *path,
                       struct error *error);
