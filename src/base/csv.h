/* Cells of a CSV file that a spreadsheet takes for text. */
#pragma once

#include "base/buffer.h"

/* Adds `text` with its control characters in a form that can be seen. */
typedef void make_visible_fn(struct buffer *out, const char *text);

/* Adds one cell, with no comma. `scratch` saves an allocation for each cell. */
void csv_add_text(struct buffer *out, const char *text, make_visible_fn *make_visible,
                  struct buffer *scratch);
