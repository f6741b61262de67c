/* Counts outcomes, grades and facts, each with its denominator. */
#include "stats/totals.h"

#include <stdlib.h>

#include "catalogue/score.h"

const struct topic_name topic_names[TOPIC_COUNT] = {
    [TOPIC_RESOLVES] = {"resolves", "Name servers"},
    [TOPIC_VALIDATES] = {"validation", "Validation"},
    [TOPIC_ADOPTION] = {"dnssec", "DNSSEC adoption"},
    [TOPIC_EXPIRY] = {"dnssec", "Signature expiry"},
    [TOPIC_DENIAL] = {"dnssec", "Denial of existence"},
    [TOPIC_CDS] = {"cds", "Requests to change DS records"},
    [TOPIC_OTHER] = {NULL, "IPv6 and SPF"},
};

const struct share_name share_names[SHARE_COUNT] = {
    [SHARE_RESOLVES] = {TOPIC_RESOLVES, "yes", "All answer", HARM_NONE},
    [SHARE_RESOLVES_PARTLY] = {TOPIC_RESOLVES, "partly", "Some answer", HARM_DEGRADED},
    [SHARE_RESOLVES_NOT] = {TOPIC_RESOLVES, "no", "None answers", HARM_DOWN},
    [SHARE_SECURE] = {TOPIC_VALIDATES, "secure", "Secure", HARM_NONE},
    [SHARE_INSECURE] = {TOPIC_VALIDATES, "insecure", "Insecure", HARM_NONE},
    [SHARE_PARTLY_BOGUS] = {TOPIC_VALIDATES, "partly_bogus", "Partly bogus", HARM_DEGRADED},
    [SHARE_BOGUS] = {TOPIC_VALIDATES, "bogus", "Bogus", HARM_DOWN},
    [SHARE_INDETERMINATE] = {TOPIC_VALIDATES, "indeterminate", "Indeterminate", HARM_NONE},
    [SHARE_SIGNED] = {TOPIC_ADOPTION, "signed", "Signed", HARM_NONE},
    [SHARE_UNSIGNED] = {TOPIC_ADOPTION, "unsigned", "Unsigned", HARM_NONE},
    [SHARE_DS] = {TOPIC_ADOPTION, "ds", "DS at the parent", HARM_NONE},
    [SHARE_SIGNED_WITH_DS] = {TOPIC_ADOPTION, "signed_with_ds", "Signed, with DS", HARM_NONE},
    [SHARE_SIGNED_WITHOUT_DS] = {TOPIC_ADOPTION, "signed_without_ds", "Signed, without DS",
                                 HARM_NONE},
    [SHARE_DS_WITHOUT_SIGNATURE] = {TOPIC_ADOPTION, "ds_without_signature", "DS, but not signed",
                                    HARM_DOWN},
    [SHARE_CDS] = {TOPIC_ADOPTION, "cds", "CDS or CDNSKEY", HARM_NONE},
    [SHARE_NSEC] = {TOPIC_DENIAL, "nsec", "NSEC", HARM_NONE},
    [SHARE_NSEC3] = {TOPIC_DENIAL, "nsec3", "NSEC3", HARM_NONE},
    [SHARE_EXPIRED] = {TOPIC_EXPIRY, "expired", "A signature has expired", HARM_DOWN},
    [SHARE_EXPIRE_1_DAY] = {TOPIC_EXPIRY, "expire_in_1_day", "Expires within 1 day", HARM_AT_RISK},
    [SHARE_EXPIRE_3_DAYS] = {TOPIC_EXPIRY, "expire_in_3_days", "Expires within 3 days",
                             HARM_AT_RISK},
    [SHARE_EXPIRE_7_DAYS] = {TOPIC_EXPIRY, "expire_in_7_days", "Expires within 7 days",
                             HARM_AT_RISK},
    [SHARE_CDS_BOOTSTRAP] = {TOPIC_CDS, "bootstrap", "Asks for a first DS", HARM_NONE},
    [SHARE_CDS_UPDATE] = {TOPIC_CDS, "update", "Asks for other DS records", HARM_NONE},
    [SHARE_CDS_DELETE] = {TOPIC_CDS, "delete", "Asks for their removal", HARM_NONE},
    [SHARE_CDS_REFUSED] = {TOPIC_CDS, "refused", "Asks, and is refused", HARM_AT_RISK},
    [SHARE_IPV6] = {TOPIC_OTHER, "ipv6", "Answers over IPv6", HARM_NONE},
    [SHARE_SPF] = {TOPIC_OTHER, "spf", "Has an SPF policy", HARM_NONE},
};

static void count(struct totals *totals, enum share_id id, bool holds)
{
    totals->shares[id].of++;
    totals->shares[id].domains += holds;
}

static void count_truth(struct totals *totals, enum share_id id, enum truth truth)
{
    if (truth != TRUTH_UNKNOWN)
        count(totals, id, truth == TRUTH_YES);
}

static void count_dnssec(struct totals *totals, const struct result *result, int64_t now_s)
{
    bool is_signed = result->is_signed == TRUTH_YES, ds = result->ds == TRUTH_YES;
    count_truth(totals, SHARE_SIGNED, result->is_signed);
    if (result->is_signed != TRUTH_UNKNOWN)
        count(totals, SHARE_UNSIGNED, !is_signed);
    count_truth(totals, SHARE_DS, result->ds);
    count_truth(totals, SHARE_CDS, result->cds);
    if (result->is_signed != TRUTH_UNKNOWN && result->ds != TRUTH_UNKNOWN) {
        count(totals, SHARE_SIGNED_WITH_DS, is_signed && ds);
        count(totals, SHARE_SIGNED_WITHOUT_DS, is_signed && !ds);
        count(totals, SHARE_DS_WITHOUT_SIGNATURE, !is_signed && ds);
    }
    if (is_signed && result->denial != DENIAL_KIND_UNKNOWN) {
        count(totals, SHARE_NSEC, result->denial == DENIAL_KIND_NSEC);
        count(totals, SHARE_NSEC3, result->denial == DENIAL_KIND_NSEC3);
    }
    if (is_signed && result->expiry_s && now_s) {
        int64_t left_s = result->expiry_s - now_s;
        count(totals, SHARE_EXPIRED, left_s < 0);
        count(totals, SHARE_EXPIRE_1_DAY, left_s >= 0 && left_s <= DAY_S);
        count(totals, SHARE_EXPIRE_3_DAYS, left_s >= 0 && left_s <= INT64_C(3) * DAY_S);
        count(totals, SHARE_EXPIRE_7_DAYS, left_s >= 0 && left_s <= INT64_C(7) * DAY_S);
    }
}

/* For shares whose keys are the values of a field, which is NULL where it is not known. */
static void count_choice(struct totals *totals, enum topic topic, const char *value)
{
    for (enum share_id id = 0; value && id < SHARE_COUNT; id++)
        if (share_names[id].topic == topic)
            count(totals, id, !strcmp(value, share_names[id].key));
}

static void count_diagnosis(struct totals *totals, const struct result *result)
{
    totals->harms[result->harm]++;
    count_choice(totals, TOPIC_RESOLVES, resolves_text(result->resolves));
    count_choice(totals, TOPIC_VALIDATES, security_text(result->security));
    count_choice(totals, TOPIC_CDS, jr_string(jr_get(jr_get(result->json, "cds"), "action")));
}

static void count_sample(struct totals *totals, const struct result *result)
{
    const struct jr_node *node = jr_get(jr_get(result->json, "sample"), "fraction");
    double fraction = jr_is(node, JR_NUMBER) ? strtod(node->text, NULL) : 0;
    if (fraction > 0 && fraction <= 1 &&
        (!totals->sample_domains++ || fraction < totals->sample_fraction))
        totals->sample_fraction = fraction;
}

void totals_add(struct totals *totals, const struct result *result, int64_t now_s)
{
    totals->domains++;
    totals->outcomes[result->outcome]++;
    count_sample(totals, result);
    totals->only_surveyed += result->only_surveyed;
    if (survey_of(result))
        adoption_add(&totals->adoption, survey_of(result));
    if (result->time_s && (!totals->first_s || result->time_s < totals->first_s))
        totals->first_s = result->time_s;
    totals->last_s = MAX_OF(totals->last_s, result->time_s);
    if (result->outcome == OUTCOME_UNKNOWN)
        return;
    totals->score_sum += (uint64_t)result->score;
    totals->grades[strcspn(GRADES, grade_of(result->score))] += !result->only_surveyed;
    count_dnssec(totals, result, now_s ? now_s : result->time_s);
    count_truth(totals, SHARE_IPV6, result->ipv6);
    count_truth(totals, SHARE_SPF, result->spf);
    if (result->diagnosed)
        count_diagnosis(totals, result);
}

struct share totals_harmed(const struct totals *totals, enum harm least)
{
    struct share share = {0};
    for (enum harm harm = 0; harm < HARM_COUNT; harm++) {
        share.of += totals->harms[harm];
        share.domains += harm >= least ? totals->harms[harm] : 0;
    }
    return share;
}

void totals_headline(struct buffer *out, const struct totals *totals)
{
    uint64_t judged = totals_harmed(totals, HARM_NONE).of, down = totals->harms[HARM_DOWN];
    uint64_t degraded = totals->harms[HARM_DEGRADED], at_risk = totals->harms[HARM_AT_RISK];
    if (totals_only_surveyed(totals)) {
        buffer_add_text(out, "These domains were surveyed, and their health was not tested.");
    } else if (!judged) {
        buffer_add_text(out, totals_known(totals)
                                 ? "These results have no diagnosis: they are from release 0.1.0."
                                 : "No domain has a result.");
    } else if (!down && !degraded && !at_risk && totals->shares[SHARE_RESOLVES].of < judged) {
        buffer_add_text(out, "As far as the chosen tests tell, no domain is down or at risk.");
    } else if (judged == 1) {
        buffer_printf(out, "The domain %s.",
                      down && totals->shares[SHARE_BOGUS].domains
                          ? "is down for everyone whose resolver validates DNSSEC"
                      : down     ? "is down"
                      : degraded ? "works only in part"
                      : at_risk  ? "works, but is at risk"
                                 : "works");
    } else if (!down && !degraded && !at_risk) {
        buffer_printf(out, "All %s domains work.", figure_count(judged).text);
    } else {
        buffer_printf(out, "Of %s domains, %s %s down, %s degraded and %s at risk.",
                      figure_count(judged).text, figure_count(down).text, down == 1 ? "is" : "are",
                      figure_count(degraded).text, figure_count(at_risk).text);
    }
}
