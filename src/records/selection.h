/* The one way in which readers choose records: by registrar, operator, kind, harm and age. */
#pragma once

#include "records/result.h"

enum {
    CHOICES_MAX = 64,
};

/* Any one of these names will do, in any letter case. With none, everything does. */
struct choices {
    const char *names[CHOICES_MAX];
    size_t count;
};

/* A zeroed selection takes every record. It borrows the names. */
struct selection {
    struct choices registrars, operators, kinds;
    enum harm harm;    /* this or worse */
    unsigned age_days; /* this old or older */
    bool needs_problem;
    const struct providers *providers; /* the user's, or NULL; set it before any operator */
};

/* Adds a condition. `key` is "registrar", "operator", "kind", "harm" or "age". */
bool selection_set(struct selection *selection, const char *key, const char *value,
                   struct error *error);

bool selection_is_empty(const struct selection *selection);

/* By kind, harm and age alone. */
bool selection_takes_problem(const struct selection *selection,
                             const struct result_problem *problem);

/* By registrar and operator alone. Either may be NULL. */
bool selection_takes_owners(const struct selection *selection, const char *registrar,
                            const char *operator_name);

/* Its owners must fit, and one and the same problem must meet all of kind, harm and age. */
bool selection_takes(const struct selection *selection, const struct result *result);

/* Adds the conditions for a person: "registrar Acme; harm down or worse". */
void selection_describe(struct buffer *out, const struct selection *selection);
