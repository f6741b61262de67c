/* A table of test cases, each with a table of its tags. */
#include "records/vocabulary.h"

struct known_case {
    const char *name;
    int id;
    struct table kinds;
};

static struct known_case *find_case(struct vocabulary *vocabulary, const char *name)
{
    size_t size = strlen(name);
    struct known_case *known = table_get(&vocabulary->cases, name, size);
    if (known)
        return known;
    int id = testcase_from_text(name);
    if (id < 0 || strcmp(name, testcases[id].name) != 0) {
        if (TESTCASE_COUNT + vocabulary->later_cases == CASES_MAX)
            return NULL;
        id = TESTCASE_COUNT + vocabulary->later_cases++;
    }
    known = arena_zero(&vocabulary->arena, sizeof *known);
    known->name = arena_text(&vocabulary->arena, name, size);
    known->id = id;
    table_put(&vocabulary->cases, known->name, size, known);
    return known;
}

int vocabulary_case(struct vocabulary *vocabulary, const char *testcase)
{
    const struct known_case *known = find_case(vocabulary, testcase);
    return known ? known->id : -1;
}

const struct kind *vocabulary_kind(struct vocabulary *vocabulary, const char *testcase,
                                   const char *tag)
{
    struct known_case *known = find_case(vocabulary, testcase);
    if (!known)
        return NULL;
    size_t size = strlen(tag);
    struct kind *kind = table_get(&known->kinds, tag, size);
    if (kind)
        return kind;
    const struct catalogue_row *row =
        known->id < TESTCASE_COUNT ? catalogue_find(testcase, tag) : NULL;
    if (row && strcmp(row->name, tag) != 0)
        row = NULL;
    if (!row && CATALOGUE_ROWS + vocabulary->later_kinds == KINDS_MAX)
        return NULL;
    kind = arena_alloc(&vocabulary->arena, sizeof *kind);
    *kind = (struct kind){
        .id = row ? (int)(row - catalogue) : CATALOGUE_ROWS + vocabulary->later_kinds++,
        .case_id = known->id,
        .testcase = known->name,
        .tag = arena_text(&vocabulary->arena, tag, size),
        .row = row,
    };
    table_put(&known->kinds, kind->tag, size, kind);
    vocabulary->kinds[kind->id] = kind;
    return kind;
}

void vocabulary_free(struct vocabulary *vocabulary)
{
    for (size_t i = 0; i < vocabulary->cases.capacity; i++) {
        struct known_case *known = vocabulary->cases.slots[i].value;
        if (known)
            table_free(&known->kinds);
    }
    table_free(&vocabulary->cases);
    arena_free(&vocabulary->arena);
    memset(vocabulary, 0, sizeof *vocabulary);
}
