/* Recognises the files that a slip on the command line must not replace. */
#pragma once

/* "the records of a scan", "a zone" or "a recording", however it is compressed; else NULL. */
const char *file_kind_precious(const char *path);
