/* Counts outcomes, grades and facts, each with its denominator. */
#include "stats/totals.h"

#include "catalogue/score.h"

const struct share_name share_names[SHARE_COUNT] = {
    [SHARE_SIGNED] = {"signed", "Signed"},
    [SHARE_DS] = {"ds", "DS at the parent"},
    [SHARE_SIGNED_WITH_DS] = {"signed_with_ds", "Signed, with DS"},
    [SHARE_SIGNED_WITHOUT_DS] = {"signed_without_ds", "Signed, without DS"},
    [SHARE_DS_WITHOUT_SIGNATURE] = {"ds_without_signature", "DS, but not signed"},
    [SHARE_CDS] = {"cds", "CDS or CDNSKEY"},
    [SHARE_NSEC] = {"nsec", "NSEC"},
    [SHARE_NSEC3] = {"nsec3", "NSEC3"},
    [SHARE_EXPIRED] = {"expired", "A signature has expired"},
    [SHARE_EXPIRE_1_DAY] = {"expire_in_1_day", "Expires within 1 day"},
    [SHARE_EXPIRE_3_DAYS] = {"expire_in_3_days", "Expires within 3 days"},
    [SHARE_EXPIRE_7_DAYS] = {"expire_in_7_days", "Expires within 7 days"},
    [SHARE_IPV6] = {"ipv6", "Answers over IPv6"},
    [SHARE_SPF] = {"spf", "Has an SPF policy"},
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
    const int64_t day_s = 86400;
    bool is_signed = result->is_signed == TRUTH_YES, ds = result->ds == TRUTH_YES;
    count_truth(totals, SHARE_SIGNED, result->is_signed);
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
        count(totals, SHARE_EXPIRE_1_DAY, left_s >= 0 && left_s <= day_s);
        count(totals, SHARE_EXPIRE_3_DAYS, left_s >= 0 && left_s <= 3 * day_s);
        count(totals, SHARE_EXPIRE_7_DAYS, left_s >= 0 && left_s <= 7 * day_s);
    }
}

void totals_add(struct totals *totals, const struct result *result, int64_t now_s)
{
    totals->domains++;
    totals->outcomes[result->outcome]++;
    if (result->time_s && (!totals->first_s || result->time_s < totals->first_s))
        totals->first_s = result->time_s;
    totals->last_s = MAX_OF(totals->last_s, result->time_s);
    if (result->outcome == OUTCOME_UNKNOWN)
        return;
    totals->score_sum += (uint64_t)result->score;
    totals->grades[strcspn(GRADES, grade_of(result->score))]++;
    count_dnssec(totals, result, now_s ? now_s : result->time_s);
    count_truth(totals, SHARE_IPV6, result->ipv6);
    count_truth(totals, SHARE_SPF, result->spf);
}
