/* Numbers the test cases and tags met in records: those of the catalogue keep their numbers from
 * there, and those of later releases follow. A zeroed vocabulary is ready for use. */
#pragma once

#include "base/arena.h"
#include "base/table.h"
#include "catalogue/catalogue.h"

/* Over twice the catalogue. A file with more is not from a scan. */
enum {
    CASES_MAX = 192,
    KINDS_MAX = 4096,
};

/* A kind of finding: one tag of one test case. */
struct kind {
    int id;      /* below KINDS_MAX */
    int case_id; /* below CASES_MAX; an enum testcase if the catalogue has it */
    const char *testcase, *tag;
    const struct catalogue_row *row; /* NULL if the catalogue lacks it */
};

struct vocabulary {
    struct arena arena;
    struct table cases;
    int later_cases, later_kinds;
    const struct kind *kinds[KINDS_MAX]; /* by id; NULL for one not yet met */
};

/* -1 beyond CASES_MAX. */
int vocabulary_case(struct vocabulary *vocabulary, const char *testcase);

/* NULL beyond the caps. The kind lives as long as the vocabulary. */
const struct kind *vocabulary_kind(struct vocabulary *vocabulary, const char *testcase,
                                   const char *tag);

void vocabulary_free(struct vocabulary *vocabulary);

static inline bool kind_is(const struct kind *kind, enum tag tag)
{
    return kind->row && kind->row->tag == tag;
}
