/* A file for what must not grow in memory. */
#pragma once

/* Opens one that has no name, in TMPDIR, else /var/tmp, else /tmp. -1, with errno, on failure. */
int temporary_file(void);
