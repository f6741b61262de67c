/* The rules for a request, as a list of steps. The first that fails is the reason to refuse. */
#include "checks/zonesweep/verdicts.h"
#include "diagnosis/cds_case.h"
#include "dns/dnssec/algorithms.h"

enum {
    KEYS_MAX = 16, /* two providers in an algorithm rollover, with standby keys, need eight */
    KEY_REVOKED = 0x0080,
};

static bool none_blamed(const struct cds_case *k)
{
    return !k->decision->servers.count;
}

static bool parent_is_clear(struct cds_case *k)
{
    return !k->parent_unclear;
}

static bool every_server_answers(struct cds_case *k)
{
    k->decision->servers = k->unheard;
    return none_blamed(k) && !k->name_unheard;
}

/* RFC 8078 section 4, with its erratum. Some signers leave out the last octet. */
static bool is_deletion_alone(const struct rrset *set, const char *rdata)
{
    return !set->count ||
           (set->count == 1 && set->at->size <= 5 && !memcmp(set->at->rdata, rdata, set->at->size));
}

static bool has_sound_form(const struct cds_view *view)
{
    static const uint16_t digest_sizes[HASH_COUNT] = {0, 20, 32, 48, 64};
    if (view->malformed || view->wanted.count > KEYS_MAX)
        return false;
    if (view->deletion)
        return is_deletion_alone(view->cds, "\0\0\0\0") &&
               is_deletion_alone(view->cdnskeys, "\0\0\3\0");
    RECORDS_EACH (rr, &view->wanted) {
        struct ds ds = rr_ds(rr);
        if (rr->class != CLASS_IN ||
            ds.digest_size != digest_sizes[digest_type_of(ds.digest_type)->hash])
            return false;
    }
    return true;
}

static bool records_are_well_formed(struct cds_case *k)
{
    VIEWS_EACH(view, k)
    if (!has_sound_form(view))
        cds_blame(k, view->server);
    return none_blamed(k);
}

/* Providers may differ in the digests that they publish besides the one we take (RFC 9975). */
static bool asks_the_same(const struct cds_view *a, const struct cds_view *b)
{
    return a->deletion == b->deletion && !a->cds->count == !b->cds->count &&
           rrset_equal(a->cdnskeys, b->cdnskeys) && rrset_equal(&a->wanted, &b->wanted);
}

/* We cannot know which side is right, so all are named. */
static bool servers_agree(struct cds_case *k)
{
    bool agree = true;
    VIEWS_EACH(view, k)
    agree &= servers_have(k->unheard, view->server) || asks_the_same(view, k->lead);
    VIEWS_EACH(view, k)
    if (!agree)
        cds_blame(k, view->server);
    return agree;
}

static bool cds_matches_cdnskey(struct cds_case *k)
{
    const struct cds_view *view = k->lead;
    if (view->deletion || !view->cds->count || !view->cdnskeys->count)
        return true;
    RECORDS_EACH (rr, view->cds)
        if (!rrset_key_with_tag(view->cdnskeys, rr_ds(rr).tag))
            return false;
    return cds_names_exactly(k, &view->wanted, view->cdnskeys);
}

static bool may_sign(const struct dnskey *key)
{
    return (key->flags & (DNSKEY_ZONE | KEY_REVOKED)) == DNSKEY_ZONE &&
           key->protocol == DNSKEY_PROTOCOL;
}

/* The best verdict on the set's signatures by a key that `ds` names, with this algorithm (0: any).
 * `latest_s`, if not NULL, is raised to the inception of each that is right. */
static enum verdict signed_under(struct cds_case *k, const struct rrset *ds, uint8_t algorithm,
                                 const struct rrset *keys, const struct rrset *set,
                                 int64_t *latest_s)
{
    enum verdict best = VERDICT_ABSENT;
    RECORDS_EACH (rr, ds) {
        struct ds one = rr_ds(rr);
        if (algorithm && one.algorithm != algorithm)
            continue;
        enum verdict match;
        const struct dnskey *key = judge_key_of_ds(&k->judge, &one, keys, &match);
        if (!key || match == VERDICT_WRONG || !may_sign(key))
            continue;
        const struct rrset only = {.at = key->rr, .count = 1, .keys = key};
        SIGS_EACH (sig, set) {
            if (!judge_in_force(k->c, sig))
                continue;
            enum verdict verdict = judge_signature(&k->judge, set, sig, &only);
            verdict = MIN_OF(verdict, match);
            best = MAX_OF(best, verdict);
            if (verdict == VERDICT_RIGHT && latest_s)
                *latest_s = MAX_OF(*latest_s, rrsig_date_s(sig->inception, k->c->now_s));
        }
    }
    return best;
}

/* What we cannot compute vouches for no change, and is no fault where none is asked for. */
static bool request_is_signed_under(struct cds_case *k, const struct rrset *ds)
{
    enum verdict enough = k->decision->action == CDS_NONE ? VERDICT_UNSUPPORTED : VERDICT_RIGHT;
    VIEWS_EACH(view, k)
    {
        if (servers_have(k->unheard, view->server))
            continue;
        const struct rrset *sets[] = {view->cds, view->cdnskeys};
        bool good = signed_under(k, ds, 0, view->keys, view->keys, NULL) >= enough;
        for (size_t i = 0; good && i < COUNT_OF(sets); i++)
            good = !sets[i]->count ||
                   signed_under(k, ds, 0, view->keys, sets[i], &k->signed_s) >= enough;
        if (!good)
            cds_blame(k, view->server);
    }
    return none_blamed(k);
}

/* RFC 7344 section 4.1, "Signer". A zone may go on asking for a deletion that is done. */
static bool present_key_signs(struct cds_case *k)
{
    k->decision->proof = CDS_PROOF_DS;
    return !k->decision->old_ds.count || request_is_signed_under(k, &k->decision->old_ds);
}

static bool new_key_signs(struct cds_case *k)
{
    return request_is_signed_under(k, &k->decision->new_ds);
}

/* No key may drop out of the request for the digest that it is named with. */
static bool digest_is_accepted(struct cds_case *k)
{
    const struct rrset *wanted = &k->decision->new_ds;
    VIEWS_EACH(view, k)
    {
        RECORDS_EACH (asked, view->cds) {
            bool kept = false;
            RECORDS_EACH (rr, wanted)
                kept |= !memcmp(rr->rdata, asked->rdata, 3); /* key tag and algorithm */
            if (!kept)
                return false;
        }
    }
    return wanted->count;
}

static bool algorithms_are_accepted(struct cds_case *k)
{
    RECORDS_EACH (rr, &k->decision->new_ds)
        if (!cds_choice_has(&k->c->plan->cds.algorithms, rr_ds(rr).algorithm))
            return false;
    return true;
}

static bool signed_with_algorithm(struct cds_case *k, const struct rrset *set,
                                  const struct rrset *keys, uint8_t algorithm)
{
    KEYS_EACH (key, keys)
        if (key->algorithm == algorithm && may_sign(key) &&
            judge_signed_by(&k->judge, set, key) == VERDICT_RIGHT)
            return true;
    return false;
}

/* A resolver may know only one of the algorithms, so each must do alone. */
static bool validates_at(struct cds_case *k, const struct rrset *keys, const struct rrset *soa)
{
    const struct rrset *wanted = &k->decision->new_ds;
    RECORDS_EACH (rr, wanted) {
        uint8_t algorithm = rr_ds(rr).algorithm;
        if (signed_under(k, wanted, algorithm, keys, keys, NULL) != VERDICT_RIGHT ||
            !signed_with_algorithm(k, soa, keys, algorithm))
            return false;
    }
    return true;
}

/* RFC 7344 section 4.1, "Continuity". Resolvers also ask the servers that only the zone lists. */
static bool zone_stays_secure(struct cds_case *k)
{
    static const struct rrset empty;
    struct check *c = k->c;
    apex_ask_all(c, TYPE_DNSKEY);
    if (!apex_ask_all(c, TYPE_SOA))
        return true;
    SERVERS_EACH (server, c->zone->all) {
        const struct rrset *keys = apex_fetch(c, server, TYPE_DNSKEY);
        const struct rrset *soa = apex_fetch(c, server, TYPE_SOA);
        if ((keys || soa) && !validates_at(k, keys ? keys : &empty, soa ? soa : &empty))
            cds_blame(k, server);
    }
    return none_blamed(k);
}

/* Broken denials do no harm until there is a DS record. */
static bool denials_validate(struct cds_case *k)
{
    struct check *c = k->c;
    if (!check_ran(c, TESTCASE_DNSSEC10))
        return true;
    struct validation validation = check_validation(c);
    VIEWS_EACH(view, k)
    {
        struct server_verdict verdict = {.server = view->server, .keys = view->keys};
        if (verdict_on_denial(c, &validation, &verdict) > BREACH_UNCHECKED)
            cds_blame(k, view->server);
    }
    return none_blamed(k);
}

enum {
    IN_STEP = 1 << CDS_NONE,
    FIRST = 1 << CDS_BOOTSTRAP,
    UPDATE = 1 << CDS_UPDATE,
    DELETE = 1 << CDS_DELETE,
    CHANGES = FIRST | UPDATE | DELETE,
};

static const struct step {
    bool (*passes)(struct cds_case *k);
    unsigned requests; /* that must pass it */
    enum cds_reason refusal;
} steps[] = {
    {parent_is_clear, CHANGES, CDS_PARENT_UNCLEAR},
    {records_are_well_formed, CHANGES | IN_STEP, CDS_MALFORMED},
    {servers_agree, CHANGES | IN_STEP, CDS_SERVERS_DIFFER},
    {every_server_answers, CHANGES, CDS_SERVER_UNHEARD},
    {cds_matches_cdnskey, CHANGES | IN_STEP, CDS_TYPES_DIFFER},
    {present_key_signs, UPDATE | DELETE | IN_STEP, CDS_NOT_SIGNED_BY_DS_KEY},
    {digest_is_accepted, FIRST | UPDATE, CDS_DIGEST_NOT_ACCEPTED},
    {algorithms_are_accepted, FIRST | UPDATE, CDS_ALGORITHM_NOT_ACCEPTED},
    {zone_stays_secure, FIRST | UPDATE, CDS_WOULD_BREAK},
    {denials_validate, FIRST, CDS_WOULD_BREAK},
    {new_key_signs, FIRST, CDS_NOT_SIGNED_BY_NEW_KEY},
    {cds_is_newest, CHANGES, CDS_OLDER_SIGNAL},
    {cds_signals_validate, FIRST, CDS_SIGNAL_INVALID},
    {cds_signals_agree, FIRST, CDS_SIGNAL_DIFFERS},
    {cds_comes_over_tcp, FIRST, CDS_NO_TCP},
};

enum cds_reason cds_take_steps(struct cds_case *k)
{
    for (const struct step *step = steps; step < steps + COUNT_OF(steps) && !k->c->waiting; step++)
        if (step->requests & 1U << k->decision->action && !step->passes(k))
            return step->refusal;
    return CDS_REASON_NONE;
}
