/* What the files of the survey's facts share. */
#pragma once

#include "base/span.h"
#include "checks/check.h"
#include "diagnosis/survey/facts.h"

/* Whether the lookup ended in records or in a denial. No answer is not absence. */
static inline bool lookup_is_usable(const struct lookup *lookup)
{
    return lookup->ending == LOOKUP_FOUND ||
           (lookup->ending <= LOOKUP_NXDOMAIN && !lookup->reply->malformed.count);
}

/* The TXT records at a name that are of one protocol. */
struct policy_records {
    bool answered;
    size_t count;
    struct span text; /* of one of them, in the run's scratch memory */
};

/* asking.c: `name` is NULL for one that is too long to exist. */
struct policy_records survey_find_policy(struct check *c, const dname *name,
                                         bool (*is_policy)(const char *text, size_t size));

/* spf_lookups.c: the fact of that name, or -1 where it is null. */
int survey_count_spf_lookups(struct check *c);

/* mail_hosts.c: in the run's scratch memory. */
struct names survey_unregistered_mail_domains(struct check *c);
