/* Takes the survey once the test cases have ended, so that it cannot change what they find. */
#include "scan/domain.h"

bool survey_advance(struct domain *domain)
{
    if (domain->survey.text)
        return true;
    struct asker *asker = &domain->asker;
    bool spent_by_plan = budget_is_spent(&asker->budget), asked_shared = domain->asked_shared;
    struct run run;
    run_begin(&run, domain, TESTCASE_BASIC00);
    struct survey survey = survey_take(&run.check, domain_as_of_s(domain));
    domain->asked_shared = asked_shared;
    /* Which facts came in before the cap depends on what other domains had asked, so none is kept.
     * A recording that was made without --survey has no reply for any. */
    if (check_unrecorded(&run.check) || budget_is_spent(&asker->budget)) {
        run.check.waiting = false;
        survey = survey_unknown(&run.check, domain_as_of_s(domain));
    }
    if (run.check.waiting)
        return false;
    for (enum lookup_cap cap = 0; cap < LOOKUP_CAPS; cap++)
        if (asker->budget.caps & 1U << cap)
            domain_note_limit(domain, lookup_cap_name(cap));
    if (!spent_by_plan) /* the lookups of the test cases have been paid for, and stand */
        asker->budget.caps &= ~(1U << CAP_BUDGET);
    domain->survey = survey;
    return true;
}
