/* Makes the file of an interrupted scan ready for more records. */
#pragma once

#include "output/frame_writer.h"
#include "output/output.h"

/* As output_start says. Afterwards `file` stands at its end, and may be a new file. */
bool resume_file(struct safe_file *file, struct frame_writer *writer, struct resume *resume,
                 struct error *error);
