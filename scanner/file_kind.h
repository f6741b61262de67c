/* Recognises the files that a slip on the command line must not replace. */
#pragma once

/* What it holds, such as "a zone", however it is compressed. NULL unless that is records, a zone, a
 * recording, a ledger or the totals of past nights. */
const char *file_kind_precious(const char *path);
