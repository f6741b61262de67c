/* The parts of the statistics that researchers publish: the survey by owner and by night, and
 * concentration. */
#pragma once

#include "stats/nights.h"

enum {
    SURVEY_COLUMNS_MAX = 6 /* of a table that sets owners or nights side by side */
};

/* A column of such a table. */
struct survey_column {
    const char *name;   /* of an owner; NULL for a night */
    struct figure date; /* of a night */
    const struct adoption *adoption;
    double sampled;
};

/* Both return how many they filled: the largest owners that were surveyed, or nights from the first
 * surveyed to the last, evenly spread. The latter gives none for fewer than two, and takes NULL. */
size_t survey_owner_columns(const struct stats *stats, struct stats_view view, enum grouping by,
                            struct survey_column columns[SURVEY_COLUMNS_MAX]);
size_t survey_night_columns(const struct history *history,
                            struct survey_column columns[SURVEY_COLUMNS_MAX]);

/* Adds `concentration`, `method` and `survey_by_night` to an open object. */
void research_write_json(struct buffer *out, const struct stats *stats, struct stats_view view);

void research_write_text(struct buffer *out, const struct stats *stats, struct stats_view view);
