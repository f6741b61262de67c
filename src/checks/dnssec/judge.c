/* Remembers verdicts on signatures, and keeps count of the work. */
#include "checks/dnssec/judge.h"

#include "base/hash.h"
#include "checks/dnssec/memo.h"

/* Caps for one test case on one domain, against sets made to waste time (CVE-2023-50387).
 * Thirty addresses that each sign on the fly with two algorithms need 60 signatures. */
enum {
    SIGNATURES_MAX = 256,
    HASHES_MAX = 16384, /* DS digests and NSEC3 iterations */
};

struct known_signature {
    struct known_signature *next;
    struct rrset set;
    const struct rr *sig, *key;
    enum verdict verdict;
    unsigned paid_by; /* the last judge that needed it */
};

/* The clock is read when a test begins, and a server that signs on the fly may date a signature
 * at the moment of its reply. */
bool judge_premature(const struct check *c, const struct rrsig *sig)
{
    bool fixed_time = c->plan->now_s != 0;
    return rrsig_premature(sig, c->now_s + (fixed_time ? 0 : DOMAIN_TIME_MAX_S));
}

struct judge judge_start(struct check *c)
{
    return (struct judge){.c = c,
                          .id = ++dnssec_memo(c)->judges,
                          .signatures_left = SIGNATURES_MAX,
                          .hashes_left = HASHES_MAX};
}

static bool pay(struct judge *judge, unsigned *left, unsigned cost, const char *limit)
{
    if (cost > *left) {
        check_reached_limit(judge->c, limit);
        return false;
    }
    *left -= cost;
    return true;
}

static bool same_rdata(const struct rr *a, const struct rr *b)
{
    return a == b || !rr_compare_rdata(a, b);
}

static enum verdict try_key(struct judge *judge, const struct rrset *set, const struct rrsig *sig,
                            const struct dnskey *key)
{
    struct check *c = judge->c;
    if (!verifier_supports(c->verifier, sig->algorithm))
        return VERDICT_UNSUPPORTED;
    if (sig->algorithm != key->algorithm)
        return VERDICT_WRONG;

    size_t place = hash_bytes(sig->signature, MIN_OF(sig->signature_size, 16), 0);
    struct known_signature **bucket = &dnssec_memo(c)->signatures[place % SIGNATURE_BUCKETS];
    struct known_signature *known = *bucket;
    while (known && !(same_rdata(known->sig, sig->rr) && same_rdata(known->key, key->rr) &&
                      rrset_equal(&known->set, set)))
        known = known->next;
    if (known && known->paid_by == judge->id)
        return known->verdict;

    if (!pay(judge, &judge->signatures_left, verify_signature_cost(set, key), "signatures"))
        return VERDICT_UNCHECKED;
    if (!known) {
        known = arena_alloc(c->kept, sizeof *known);
        *known = (struct known_signature){
            *bucket, *set, sig->rr, key->rr, verify_signature(c->verifier, set, sig, key), 0};
        *bucket = known;
    }
    known->paid_by = judge->id;
    return known->verdict;
}

enum verdict judge_signature(struct judge *judge, const struct rrset *set, const struct rrsig *sig,
                             const struct rrset *keys)
{
    enum verdict best = VERDICT_ABSENT;
    KEYS_EACH (key, keys) {
        if (key->tag != sig->tag)
            continue;
        enum verdict verdict = try_key(judge, set, sig, key);
        best = MAX_OF(best, verdict);
        if (best >= VERDICT_UNCHECKED)
            break;
    }
    return best;
}

enum verdict judge_signed_by(struct judge *judge, const struct rrset *set, const struct dnskey *key)
{
    enum verdict best = VERDICT_ABSENT;
    SIGS_EACH (sig, set) {
        if (sig->tag != key->tag)
            continue;
        enum verdict verdict =
            judge_in_force(judge->c, sig) ? try_key(judge, set, sig, key) : VERDICT_WRONG;
        best = MAX_OF(best, verdict);
        if (best >= VERDICT_UNCHECKED)
            break;
    }
    return best;
}

enum verdict judge_ds(struct judge *judge, const struct ds *ds, const struct dnskey *key)
{
    if (ds->tag != key->tag)
        return VERDICT_ABSENT;
    if (!pay(judge, &judge->hashes_left, 1, "digests"))
        return VERDICT_UNCHECKED;
    return verify_ds(judge->c->verifier, ds, key);
}

const struct dnskey *judge_key_of_ds(struct judge *judge, const struct ds *ds,
                                     const struct rrset *keys, enum verdict *match)
{
    const struct dnskey *best = NULL;
    *match = VERDICT_ABSENT;
    KEYS_EACH (key, keys) {
        enum verdict verdict = judge_ds(judge, ds, key);
        if (verdict == VERDICT_ABSENT)
            continue;
        if (verdict > *match ||
            (verdict == *match && judge_signed_by(judge, keys, key) == VERDICT_RIGHT)) {
            best = key;
            *match = verdict;
        }
        if (verdict >= VERDICT_UNCHECKED)
            break;
    }
    return best;
}

enum verdict judge_nsec3_of_apex(struct judge *judge, const struct rr *nsec3)
{
    const struct rr *last = judge->last_nsec3;
    if (last && same_rdata(last, nsec3) && name_equal(last->owner, nsec3->owner))
        return judge->last_nsec3_verdict;
    unsigned iterations = MIN_OF(rr_nsec3(nsec3).iterations, NSEC3_ITERATIONS_MAX);
    if (!pay(judge, &judge->hashes_left, 1 + iterations, "digests"))
        return VERDICT_UNCHECKED;
    judge->last_nsec3 = nsec3;
    judge->last_nsec3_verdict =
        verify_nsec3_of_apex(judge->c->verifier, nsec3, judge->c->zone->name);
    if (judge->last_nsec3_verdict == VERDICT_UNCHECKED)
        check_reached_limit(judge->c, "nsec3_iterations");
    return judge->last_nsec3_verdict;
}
