/* The causes that validation (ZONESWEEP01) has met. */
#include "checks/zonesweep/verdicts.h"
#include "diagnosis/rules.h"
#include "dns/dnssec/algorithms.h"

enum {
    RIGHT_DS_MAX = 8,
};

static const enum problem_kind kind_of_breach[BREACH_COUNT] = {
    [BREACH_KEYS_UNAVAILABLE] = PROBLEM_KEYS_UNAVAILABLE,
    [BREACH_NO_KEYS] = PROBLEM_DS_WITHOUT_KEYS,
    [BREACH_NO_KEY_FOR_DS] = PROBLEM_DS_MATCHES_NO_KEY,
    [BREACH_UNSIGNED] = PROBLEM_SIGNATURES_MISSING,
    [BREACH_SIGNATURE_WRONG] = PROBLEM_SIGNATURES_INVALID,
    [BREACH_SIGNATURE_PREMATURE] = PROBLEM_SIGNATURES_NOT_YET_VALID,
    [BREACH_SIGNATURE_EXPIRED] = PROBLEM_SIGNATURES_EXPIRED,
    [BREACH_NO_PROOF] = PROBLEM_DENIAL_BROKEN,
};

static void note_expiry(struct problem *problem, const struct rrsig *sig, int64_t now_s)
{
    int64_t expires_s = rrsig_date_s(sig->expiration, now_s);
    if (!problem->expires_s || expires_s < problem->expires_s)
        problem->expires_s = expires_s;
}

/* The DS records of the keys that validly sign the DNSKEY set: those with the SEP flag, if any. */
static struct section right_ds(struct check *c, const struct rrset *keys)
{
    struct validation v = check_validation(c);
    struct rr *records = arena_alloc(c->scratch, RIGHT_DS_MAX * sizeof *records);
    size_t count = 0;
    for (int sep = DNSKEY_SEP; sep >= 0 && !count; sep--) {
        KEYS_EACH (key, keys) {
            const struct rrset one = {key->rr, 1, key, NULL, 0};
            if (count < RIGHT_DS_MAX && (key->flags & DNSKEY_SEP) == sep &&
                !validate_set(&v, keys, &one).breach)
                count += verifier_make_ds(c->verifier, c->scratch, key, DIGEST_TYPE_SHA256,
                                          &records[count]);
        }
    }
    return (struct section){records, count};
}

/* ds_without_keys, ds_matches_no_key, keys_unavailable, and signatures that are missing, invalid,
 * expired or not yet valid */
static void add_breach(struct diagnosis *d, const struct server_verdict *verdict, bool everywhere)
{
    enum problem_kind kind = kind_of_breach[verdict->breach];
    /* With keys that nothing signs, a new DS record would be no repair. */
    if (kind == PROBLEM_DS_MATCHES_NO_KEY && !verdict->keys->sig_count)
        kind = PROBLEM_SIGNATURES_MISSING;
    bool first = !d->problems[kind];
    struct problem *problem = diagnosis_add_one(d, kind, verdict->server);
    if (kind == PROBLEM_SIGNATURES_EXPIRED)
        note_expiry(problem, verdict->soa_sig ? verdict->soa_sig : verdict->key_sig, d->c->now_s);
    if (!everywhere) {
        /* The DS records suit the other servers, so it is this one that must change. */
        problem->harm = HARM_DEGRADED;
        problem->who = WHO_OPERATOR;
    } else if (first && !verdict->key_sig && verdict->keys) {
        problem->ds = right_ds(d->c, verdict->keys);
    }
}

/* Signers renew a signature while a tenth of its life is left, at the very latest, and those that
 * sign on line make it last a day or two. So one with less is no longer being looked after, and
 * nor is one of five days or more that ends tomorrow. */
static bool is_overdue(const struct rrsig *sig, int64_t now_s)
{
    int64_t expires_s = rrsig_date_s(sig->expiration, now_s), left_s = expires_s - now_s;
    int64_t life_s = expires_s - rrsig_date_s(sig->inception, now_s);
    if (life_s >= (int64_t)5 * DAY_S && left_s <= DAY_S + DAY_S / 4)
        return true;
    return left_s < life_s / 10 && left_s < (int64_t)14 * DAY_S;
}

/* signatures_expiring */
static void watch_expiry(struct diagnosis *d, const struct server_verdict *verdict)
{
    const struct rrsig *sigs[] = {verdict->key_sig, verdict->soa_sig};
    for (size_t i = 0; i < COUNT_OF(sigs); i++)
        if (is_overdue(sigs[i], d->c->now_s))
            note_expiry(diagnosis_add_one(d, PROBLEM_SIGNATURES_EXPIRING, verdict->server), sigs[i],
                        d->c->now_s);
}

void diagnose_dnssec(struct diagnosis *d)
{
    const struct zone_verdict *zone = &verdicts_of(d->c)->zone;
    d->security = zone->security;
    if (d->resolves == RESOLVES_NO) {
        d->security = d->validates ? SECURITY_INDETERMINATE : SECURITY_UNSETTLED;
        return;
    }
    if (zone->bogus_parents.count)
        diagnosis_add(d, PROBLEM_PARENT_SIGNATURE_BROKEN, zone->bogus_parents)->harm =
            zone->all_parents_bogus ? HARM_DOWN : HARM_DEGRADED;
    for (size_t i = 0; zone->has_ds && i < zone->count; i++) {
        const struct server_verdict *verdict = &zone->at[i];
        if (verdict->breach > BREACH_UNCHECKED)
            add_breach(d, verdict, zone->all_servers_bogus);
        else if (!verdict->breach)
            watch_expiry(d, verdict);
        if (verdict->denial > BREACH_UNCHECKED)
            diagnosis_add_one(d, PROBLEM_DENIAL_BROKEN, verdict->server);
    }
}
