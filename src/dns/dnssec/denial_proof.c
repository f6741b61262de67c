/* One proof for NSEC and NSEC3: each has a record that matches a name, or one that covers it. */
#include "dns/dnssec/denial_proof.h"

enum {
    /* Above this Unbound, BIND and Knot Resolver all call an answer insecure (RFC 9276). */
    ITERATIONS_TRUSTED_MAX = 150,
};

struct prover {
    struct validation *v;
    struct section authority;
    const struct rrset *keys;
    const dname *zone;
    const struct rr *model; /* the NSEC3 record whose parameters count; NULL for NSEC */
    enum breach breach;     /* of the records that would have served */
};

/* The canonical order of RFC 4034 section 6.1, in any letter case. */
static int canonical_compare(const dname *a, const dname *b)
{
    size_t a_labels = name_labels(a), b_labels = name_labels(b);
    for (size_t depth = 1; depth <= MIN_OF(a_labels, b_labels); depth++) {
        const dname *left = name_suffix(a, depth), *right = name_suffix(b, depth);
        for (size_t i = 1; i <= MIN_OF(left[0], right[0]); i++)
            if (ascii_lower(left[i]) != ascii_lower(right[i]))
                return ascii_lower(left[i]) - ascii_lower(right[i]);
        if (left[0] != right[0])
            return left[0] - right[0];
    }
    return (a_labels > b_labels) - (a_labels < b_labels);
}

static bool is_signed(struct prover *p, const struct rr *rr)
{
    struct rrset set = rrset_from(p->v->scratch, p->authority, rr->owner, rr->type);
    struct validated found = validate_set(p->v, &set, p->keys);
    /* RFC 4035 section 5.4: a record that a wildcard made up denies nothing. */
    bool wildcard_owner = rr->owner[0] == 1 && rr->owner[1] == '*';
    if (!found.breach && found.sig->labels < name_labels(rr->owner) - wildcard_owner)
        found.breach = BREACH_SIGNATURE_WRONG;
    if (found.breach && p->breach != BREACH_UNCHECKED)
        p->breach = found.breach;
    return !found.breach;
}

/* Whether the record's owner ends the zone's authority over the names below it. */
static bool is_cut(const struct rr *rr)
{
    return denial_has_type(rr, TYPE_NS) && !denial_has_type(rr, TYPE_SOA);
}

static bool hides_names_below(const struct rr *rr)
{
    return is_cut(rr) || denial_has_type(rr, TYPE_DNAME);
}

/* The last link of a chain leads back to its start. */
static bool in_link(int owner_to_name, int name_to_next, int owner_to_next)
{
    return owner_to_next < 0 ? owner_to_name < 0 && name_to_next < 0
                             : owner_to_name < 0 || name_to_next < 0;
}

static const struct rr *find_nsec(struct prover *p, const dname *name, bool covering)
{
    RR_EACH (rr, p->authority, covering ? NULL : name, TYPE_NSEC) {
        bool fits = !covering ||
                    (in_link(canonical_compare(rr->owner, name), canonical_compare(name, rr->rdata),
                             canonical_compare(rr->owner, rr->rdata)) &&
                     !(name_is_within(name, rr->owner) && hides_names_below(rr)));
        if (fits && is_signed(p, rr))
            return rr;
    }
    return NULL;
}

static bool same_parameters(const struct nsec3 *a, const struct nsec3 *b)
{
    return a->algorithm == b->algorithm && a->iterations == b->iterations &&
           a->salt_size == b->salt_size && !memcmp(a->salt, b->salt, a->salt_size);
}

static const struct rr *find_nsec3(struct prover *p, const dname *name, bool covering)
{
    struct nsec3 model = rr_nsec3(p->model);
    uint8_t hash[NSEC3_HASH_SIZE], owner[NSEC3_HASH_SIZE];
    if (model.iterations >= p->v->hashes_left || !nsec3_hash(p->v->verifier, &model, name, hash)) {
        p->breach = BREACH_UNCHECKED;
        return NULL;
    }
    p->v->hashes_left -= model.iterations + 1U;
    RR_EACH (rr, p->authority, NULL, TYPE_NSEC3) {
        struct nsec3 how = rr_nsec3(rr);
        const uint8_t *next = nsec3_next_hash(rr);
        if (!next || how.flags > NSEC3_OPT_OUT || !same_parameters(&how, &model) ||
            !nsec3_owner_hash(rr, owner) || !name_equal(name_parent(rr->owner), p->zone))
            continue;
        int order = memcmp(owner, hash, sizeof hash);
        bool fits = covering ? in_link(order, memcmp(hash, next, sizeof hash),
                                       memcmp(owner, next, sizeof hash))
                             : !order;
        if (fits && is_signed(p, rr))
            return rr;
    }
    return NULL;
}

static const struct rr *find(struct prover *p, const dname *name, bool covering)
{
    return (p->model ? find_nsec3 : find_nsec)(p, name, covering);
}

static struct denial failure(const struct prover *p)
{
    return (struct denial){.breach = p->breach};
}

static struct denial by_cover(const struct rr *cover)
{
    bool opt_out = cover->type == TYPE_NSEC3 && rr_nsec3(cover).flags & NSEC3_OPT_OUT;
    return (struct denial){.proves = opt_out ? PROVES_NOTHING_SECURE : PROVES_ABSENCE};
}

static struct denial by_match(const struct rr *match, const dname *name, uint16_t type)
{
    /* DS is the parent's to deny, and every other type the child's. */
    bool wrong_side =
        type == TYPE_DS ? denial_has_type(match, TYPE_SOA) && !name_is_root(name) : is_cut(match);
    if (wrong_side || denial_has_type(match, type) || denial_has_type(match, TYPE_CNAME))
        return (struct denial){.breach = BREACH_NO_PROOF};
    return (struct denial){.proves = is_cut(match) ? PROVES_UNSIGNED_CUT : PROVES_ABSENCE};
}

static size_t shared_labels(const dname *a, const dname *b)
{
    size_t labels = MIN_OF(name_labels(a), name_labels(b));
    while (canonical_compare(name_suffix(a, labels), name_suffix(b, labels)))
        labels--;
    return labels;
}

/* The record that covers the name, or its highest ancestor that does not exist. `encloser` gets
 * the lowest that does; for NSEC that is the name itself if it only has names below it. */
static const struct rr *find_cover(struct prover *p, const dname *name, const dname **encloser)
{
    if (!p->model) {
        const struct rr *cover = find(p, name, true);
        if (cover)
            *encloser = name_suffix(
                name, MAX_OF(shared_labels(name, cover->owner), shared_labels(name, cover->rdata)));
        return cover;
    }
    for (; !name_equal(name, p->zone); name = *encloser) {
        *encloser = name_parent(name);
        const struct rr *match = find(p, *encloser, false);
        if (match)
            return hides_names_below(match) ? NULL : find(p, name, true);
    }
    return NULL;
}

static struct prover prover_of(struct validation *v, const struct reply *reply,
                               const struct rrset *keys)
{
    struct prover p = {v, reply->authority, keys, keys->at->owner, NULL, BREACH_NO_PROOF};
    RR_EACH (rr, reply->authority, NULL, TYPE_NSEC3)
        if (!p.model && rr_nsec3(rr).algorithm == NSEC3_HASH_SHA1)
            p.model = rr;
    return p;
}

static bool too_costly(const struct prover *p)
{
    return p->model && rr_nsec3(p->model).iterations > ITERATIONS_TRUSTED_MAX;
}

static struct denial give_up(struct prover *p)
{
    return is_signed(p, p->model) ? (struct denial){.proves = PROVES_NOTHING_SECURE} : failure(p);
}

struct denial prove_denial(struct validation *v, const struct reply *reply,
                           const struct rrset *keys, const dname *name, uint16_t type)
{
    struct prover p = prover_of(v, reply, keys);
    if (!name_is_within(name, p.zone))
        return failure(&p);
    if (too_costly(&p))
        return give_up(&p);
    bool no_name = reply->rcode == RCODE_NXDOMAIN;
    const struct rr *match = no_name ? NULL : find(&p, name, false);
    if (match)
        return by_match(match, name, type);

    const dname *encloser = name;
    const struct rr *cover = find_cover(&p, name, &encloser);
    if (!cover || (no_name && encloser == name))
        return failure(&p);
    struct denial denial = by_cover(cover);
    if (encloser == name || (!no_name && denial.proves == PROVES_NOTHING_SECURE))
        return denial;
    match = find(&p, name_prepend(v->scratch, "*", encloser), no_name);
    if (!match)
        return failure(&p);
    return no_name ? denial : by_match(match, name, type);
}

struct denial prove_wildcard(struct validation *v, const struct reply *reply,
                             const struct rrset *keys, const dname *name, size_t labels)
{
    struct prover p = prover_of(v, reply, keys);
    if (too_costly(&p))
        return give_up(&p);
    const dname *encloser = name_suffix(name, labels);
    const struct rr *cover =
        p.model ? find(&p, name_suffix(name, labels + 1), true) : find_cover(&p, name, &encloser);
    return cover && name_labels(encloser) == labels ? by_cover(cover) : failure(&p);
}
