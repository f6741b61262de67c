/* Reads the records of result files, one at a time. Damage is an error that gives its place. */
#pragma once

#include "base/pieces.h"
#include "records/result.h"

struct reader;

/* "-" is standard input. The parser and the path must outlive the reader. */
struct reader *reader_open(struct result_parser *parser, const char *path, struct error *error);

/* Sets *result to the next record, or to NULL at the end. */
bool reader_next(struct reader *reader, const struct result **result, struct error *error);

/* After an error of reader_next: whether it was one line's alone, so that the next can be read. */
bool reader_can_go_on(const struct reader *reader);

/* Where the last record stands. To go back there costs at most one zstd frame; with other
 * compressions, all that comes before it. */
struct file_place reader_place(const struct reader *reader);
bool reader_seek(struct reader *reader, struct file_place place, struct error *error);

/* Takes NULL too. */
void reader_close(struct reader *reader);

/* `file` counts from 0. To stop the reading, set the error and return false. */
typedef bool result_fn(void *context, const struct result *result, size_t file,
                       struct error *error);

/* Gives `take` every record of the files, once however often it stands in them. Warns of a file
 * that is empty, unfinished or has repeats. */
bool read_results(struct result_parser *parser, const char *const *paths, size_t count,
                  result_fn *take, void *context, struct error *error);

/* The same for a reader that compares files, and so wants each as it is. */
bool read_results_with_repeats(struct result_parser *parser, const char *const *paths, size_t count,
                               result_fn *take, void *context, struct error *error);
