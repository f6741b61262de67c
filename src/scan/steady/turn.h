/* Whether a domain is due for the whole plan, as far as its earlier record tells. */
#pragma once

#include "base/json_read.h"
#include "config/settings.h"

struct earlier;

/* Why a domain gets the whole plan. */
enum whole_reason {
    WHOLE_NO,
    WHOLE_NO_REFRESH,
    WHOLE_NEW,
    WHOLE_TURN,
    WHOLE_DELEGATION,
    WHOLE_ANSWERS,
    WHOLE_UNFINISHED,
    WHOLE_OTHER_RELEASE,
    WHOLE_OTHER_SETTINGS,
    WHOLE_LATER_DATE,
    WHOLE_REASONS,
};

enum {
    REFRESH_DAYS_MAX = 365,
    /* Raise it whenever the member `steady` changes its meaning, as with a new probe. */
    STEADY_FORMAT = 1,
};

struct since_options {
    const char **paths;
    size_t count;
    unsigned refresh_days; /* or 0 */
};

/* What a scan knows of the nights before it. A zeroed one knows nothing. */
struct nights {
    struct earlier *earlier; /* --since, or NULL */
    unsigned refresh_days;   /* --refresh, or 0 */
    char basis[17];          /* the digest of the settings, but for the clock */
};

/* Reads the earlier records. The caller frees `earlier`. */
bool nights_open(struct nights *nights, const struct since_options *since,
                 const struct settings *settings, bool parent_from_input, struct error *error);

/* The share of domains that will get the whole plan, as guessed before the input is read. */
double nights_whole_share(const struct nights *nights);

/* "new", as in records and summaries, and "it is new" for a person. NULL for WHOLE_NO. */
const char *whole_reason_name(enum whole_reason reason);
const char *whole_reason_text(enum whole_reason reason);

/* A number that is the domain's own, and grows by one each UTC day. */
uint64_t turn_number(const char *domain, int64_t time_s);

/* `earlier` is from earlier_find. With WHOLE_NO, *whole_plan_s is when it last had the whole plan.
 */
enum whole_reason turn_decide(const struct nights *nights, const char *domain,
                              const struct jr_node *earlier, int64_t as_of_s,
                              int64_t *whole_plan_s);
