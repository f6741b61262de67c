/* The survey's facts as shares. All of it follows the table in diagnosis/survey/facts.h. */
#pragma once

#include "base/span.h"
#include "diagnosis/survey/facts.h"
#include "records/result.h"
#include "stats/share.h"

enum {
    FACT_VALUES_MAX = 5 /* of one that is counted by value */
};

/* Zeroed counts are empty. */
struct adoption {
    uint32_t surveyed;
    uint32_t of[SURVEY_FACT_COUNT], domains[SURVEY_FACT_COUNT][FACT_VALUES_MAX];
};

/* The record's `survey`; NULL if it has none, or its outcome is unknown. */
const struct jr_node *survey_of(const struct result *result);

void adoption_add(struct adoption *adoption, const struct jr_node *survey);

/* One share: a fact, or one value of it. Start with a zeroed one. */
struct adoption_row {
    const struct survey_fact *fact;
    size_t place;      /* of the value */
    struct span value; /* empty for a fact with one share */
    char label[64];    /* "DMARC policy: reject" */
};

/* Moves to the next. False after the last. */
bool adoption_next(struct adoption_row *row);

#define ADOPTION_EACH(row) for (struct adoption_row row = {0}; adoption_next(&(row));)

struct share adoption_share(const struct adoption *adoption, const struct adoption_row *row);

/* Adds the member `survey` to an open object, unless no domain was surveyed. Takes NULL. */
void adoption_write_json(struct buffer *out, const struct adoption *adoption, double sampled);

/* Reads that member's value back; it may be NULL. */
struct json_t;
void adoption_read_json(struct adoption *adoption, const struct json_t *survey);
