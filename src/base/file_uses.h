/* What one run reads and writes, so that no output destroys an input or another output. */
#pragma once

#include "base/arena.h"

/* A zeroed one is empty. Files are told apart by inode, or by folder and name while missing.
 * Devices and pipes are left out, since writing destroys nothing in them. */
struct file_uses {
    struct file_use *all;
    size_t count;
    struct arena arena;
};

/* `role` is for messages: "--summary", "the input". "-" is standard input, or if `written`
 * standard output. Fails, naming both uses, if the file has another and one of them writes. */
bool file_uses_add(struct file_uses *uses, const char *path, const char *role, bool written,
                   struct error *error);

/* The same test for an input that comes to light later. It changes nothing; `uses` may be NULL. */
bool file_uses_allow_reading(const struct file_uses *uses, const char *path, const char *role,
                             struct error *error);

void file_uses_free(struct file_uses *uses);
