/* Reads a small file of prose, such as a template or a translation. */
#pragma once

#include "base/buffer.h"

/* Adds the content as UTF-8 with LF line ends. Fails on a byte that is not text. */
bool text_file_read(const char *path, struct buffer *out, struct error *error);
