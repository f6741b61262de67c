/* Turns. A domain's turn is each day on which its number is a multiple of --refresh. That follows
 * from its name alone, so the turns are even from the first night on and in every shard. */
#include "scan/steady/turn.h"

#include "config/identity.h"
#include "config/number.h"
#include "input/fingerprint.h"
#include "records/earlier.h"

static const struct {
    const char *name, *text;
} reasons[WHOLE_REASONS] = {
    [WHOLE_NO_REFRESH] = {"no_refresh", "no --refresh"},
    [WHOLE_NEW] = {"new", "no earlier record"},
    [WHOLE_TURN] = {"turn", "their turn"},
    [WHOLE_DELEGATION] = {"delegation", "a changed delegation"},
    [WHOLE_ANSWERS] = {"answers", "changed answers"},
    [WHOLE_UNFINISHED] = {"unfinished", "an earlier outcome of unknown"},
    [WHOLE_OTHER_RELEASE] = {"other_release", "a record from another release"},
    [WHOLE_OTHER_SETTINGS] = {"other_settings", "a record made with other settings"},
    [WHOLE_LATER_DATE] = {"later_date", "a record from a later date"},
};

const char *whole_reason_name(enum whole_reason reason)
{
    return reasons[reason].name;
}

const char *whole_reason_text(enum whole_reason reason)
{
    return reasons[reason].text;
}

bool nights_open(struct nights *nights, const struct since_options *since,
                 const struct settings *settings, bool parent_from_input, struct error *error)
{
    struct settings timeless = *settings;
    timeless.plan.now_s = 0;
    settings_digest(&timeless, parent_from_input, nights->basis);
    nights->refresh_days = since->refresh_days;
    nights->earlier =
        since->count ? earlier_load(since->paths, since->count, nights->basis, error) : NULL;
    return nights->earlier || !since->count;
}

double nights_whole_share(const struct nights *nights)
{
    if (!nights->refresh_days)
        return 1;
    struct earlier_totals totals = earlier_totals(nights->earlier);
    double trusted = (double)totals.with_basis / (double)MAX_OF(totals.domains, 1);
    return 1 - trusted + trusted / nights->refresh_days;
}

uint64_t turn_number(const char *domain, int64_t time_s)
{
    return (fingerprint_of(domain, strlen(domain)).high >> 16) + (uint64_t)(time_s / DAY_S);
}

enum whole_reason turn_decide(const struct nights *nights, const char *domain,
                              const struct jr_node *earlier, int64_t as_of_s, int64_t *whole_plan_s)
{
    if (!nights->refresh_days)
        return WHOLE_NO_REFRESH;
    if (!earlier)
        return WHOLE_NEW;
    const struct jr_node *state = jr_get(earlier, "steady");
    const char *outcome = jr_string(jr_get(earlier, "outcome"));
    const char *basis = jr_string(jr_get(state, "basis"));
    const char *whole_plan = jr_string(jr_get(earlier, "whole_plan"));
    int64_t format = 0;
    if (!jr_integer(jr_get(state, "format"), &format) || format != STEADY_FORMAT)
        return WHOLE_OTHER_RELEASE;
    if (!outcome || !strcmp(outcome, outcome_text(OUTCOME_UNKNOWN)))
        return WHOLE_UNFINISHED;
    if (!basis || strcmp(basis, nights->basis) != 0)
        return WHOLE_OTHER_SETTINGS;
    if (!whole_plan || !time_from_text(whole_plan, whole_plan_s))
        return WHOLE_OTHER_RELEASE;
    uint64_t then = turn_number(domain, *whole_plan_s), today = turn_number(domain, as_of_s);
    if (then > today)
        return WHOLE_LATER_DATE;
    /* A turn on a night that was missed counts too. */
    return then / nights->refresh_days != today / nights->refresh_days ? WHOLE_TURN : WHOLE_NO;
}
