/* Extends trust one label at a time, by asking each name's parent for its DS records. */
#include "resolve/trust.h"

#include "dns/dnssec/algorithms.h"
#include "dns/dnssec/denial_proof.h"
#include "resolve/resolver.h"

enum {
    ALIASES_MAX = 12,
};

static const struct trust pending = {.security = SECURITY_UNSETTLED, .zone = NAME_ROOT};

static struct trust ended(const dname *zone, enum breach breach)
{
    bool bogus = breach > BREACH_KEYS_UNAVAILABLE;
    return (struct trust){bogus ? SECURITY_BOGUS : SECURITY_INDETERMINATE, zone, .breach = breach};
}

static struct rrset anchors_from_keys(struct resolver *resolver, struct validation *v)
{
    const struct reply *reply = resolver_ask_signed(resolver, NAME_ROOT, TYPE_DNSKEY);
    struct rrset keys = rrset_from(v->scratch, reply->answer, NAME_ROOT, TYPE_DNSKEY);
    struct rr *all = arena_alloc(v->scratch, keys.count * sizeof *all);
    size_t count = 0;
    KEYS_EACH (key, &keys)
        count += verifier_make_ds(v->verifier, v->scratch, key, DIGEST_TYPE_SHA256, &all[count]);
    return (struct rrset){.at = all, .count = count};
}

struct rrset trust_anchors_of(struct resolver *resolver, struct validation *v, const dname *zone)
{
    const struct anchors *anchors = &resolver->asker->network->settings->anchors;
    if (anchors->source == ANCHORS_ROOT_KEYS && name_is_root(zone))
        return anchors_from_keys(resolver, v);
    return rrset_from(v->scratch, anchors->ds, zone, TYPE_DS);
}

/* Whether the user or the input has the zone's delegation, whose DS records are trusted. */
static bool find_given(struct resolver *resolver, struct validation *v, const dname *zone,
                       struct rrset *ds)
{
    const struct delegation_source *parent = resolver->asker->network->parent;
    struct delegation known = {0};
    if (resolver->given && name_equal(zone, resolver->asker->apex))
        known = *resolver->given;
    else if (!parent || parent->find(parent->self, zone, v->scratch, &known) != zone)
        return false;
    *ds = (struct rrset){.at = known.ds.at, .count = known.ds.count};
    return true;
}

static struct trust enter_zone(struct resolver *resolver, struct validation *v, const dname *zone,
                               const struct rrset *ds)
{
    if (!ds_set_is_usable(v->verifier, ds))
        return (struct trust){SECURITY_INSECURE, zone, .breach = BREACH_NONE};
    const struct reply *reply = resolver_ask_signed(resolver, zone, TYPE_DNSKEY);
    if (!reply_authoritative(reply))
        return ended(zone, BREACH_KEYS_UNAVAILABLE);
    struct rrset keys = rrset_from(v->scratch, reply->answer, zone, TYPE_DNSKEY);
    enum breach breach = validate_keys(v, &keys, ds).breach;
    return breach ? ended(zone, breach) : (struct trust){SECURITY_SECURE, zone, keys, BREACH_NONE};
}

struct delegation_verdict trust_delegation(struct validation *v, const struct reply *reply,
                                           const struct rrset *parent_keys, const dname *name)
{
    struct rrset ds = rrset_from(v->scratch, reply->answer, name, TYPE_DS);
    if (ds.count)
        return (struct delegation_verdict){
            validate_set(v, &ds, parent_keys).breach,
            ds_set_is_usable(v->verifier, &ds) ? DELEGATION_SIGNED : DELEGATION_UNSIGNED};
    struct rrset alias = rrset_from(v->scratch, reply->answer, name, TYPE_CNAME);
    if (alias.count)
        return (struct delegation_verdict){BREACH_NONE, DELEGATION_ABSENT};
    struct denial denial = prove_denial(v, reply, parent_keys, name, TYPE_DS);
    return (struct delegation_verdict){
        denial.breach, denial.proves == PROVES_ABSENCE ? DELEGATION_ABSENT : DELEGATION_UNSIGNED};
}

static struct trust work_out(struct resolver *resolver, struct validation *v, const dname *name)
{
    struct rrset ds = trust_anchors_of(resolver, v, name);
    if (ds.count || find_given(resolver, v, name, &ds))
        return enter_zone(resolver, v, name, &ds);
    if (name_is_root(name))
        return ended(name, BREACH_NONE);
    const struct trust *above = trust_of(resolver, v, name_parent(name));
    if (above->security != SECURITY_SECURE)
        return *above;
    const struct reply *reply = resolver_ask_signed(resolver, name, TYPE_DS);
    if (!reply->aa)
        return ended(name, BREACH_UNCHECKED);
    struct delegation_verdict verdict = trust_delegation(v, reply, &above->keys, name);
    if (verdict.breach)
        return ended(name, verdict.breach);
    if (verdict.is == DELEGATION_ABSENT)
        return *above;
    ds = rrset_from(v->scratch, reply->answer, name, TYPE_DS);
    return enter_zone(resolver, v, name, &ds);
}

static struct trust *keep(struct arena *arena, struct trust trust)
{
    trust.zone = name_copy(arena, trust.zone);
    trust.keys =
        rrset_from(arena, (struct section){trust.keys.at, trust.keys.count}, NULL, TYPE_DNSKEY);
    return arena_copy(arena, &trust, sizeof trust);
}

const struct trust *trust_of(struct resolver *resolver, struct validation *v, const dname *name)
{
    struct asker *asker = resolver->asker;
    /* Replies from the tested zone are the domain's own, and end with its test. */
    bool own = resolver->given || (resolver->home.zone && name_is_within(name, asker->apex));
    struct fact_key key;
    fact_key_set(&key, FACT_TRUST, NULL, 0, name);
    const struct trust *known = own ? NULL : budget_recall(asker, &key);
    if (known)
        return known;
    struct learning learning = asker_start_learning(asker);
    struct bill bill = bill_open(asker);
    struct trust trust = work_out(resolver, v, name);
    bill_close(asker, &bill);
    if (!asker_learnt(asker, &learning))
        return &pending;
    /* A verdict that was cut short by this caller's allowance is not everyone's. */
    if (own || !v->signatures_left || trust.breach == BREACH_UNCHECKED)
        return arena_copy(v->scratch, &trust, sizeof trust);
    struct trust *kept = keep(&asker->knowledge->arena, trust);
    budget_remember(asker, &learning, &bill, &key, kept);
    return kept;
}

/* The zone that claims to have signed something in the section for `name`, or else the name. */
static const dname *signer_for(struct section section, const dname *owner, const dname *name)
{
    RR_EACH (rr, section, owner, TYPE_RRSIG)
        if (name_is_within(name, rr_rrsig(rr).signer))
            return rr_rrsig(rr).signer;
    return name;
}

static enum security security_of(struct denial denial)
{
    if (denial.breach)
        return ended(NAME_ROOT, denial.breach).security;
    return denial.proves == PROVES_NOTHING_SECURE ? SECURITY_INSECURE : SECURITY_SECURE;
}

/* Of the set in the reply, or of its denial if it is empty. */
static enum security judge_step(struct resolver *resolver, struct validation *v,
                                const struct reply *reply, const struct rrset *set,
                                const dname *name, uint16_t type)
{
    const dname *holder = type == TYPE_DS ? name_parent(name) : name;
    const struct trust *trust = trust_of(resolver, v,
                                         set->count ? signer_for(reply->answer, name, holder)
                                                    : signer_for(reply->authority, NULL, holder));
    if (trust->security != SECURITY_SECURE)
        return trust->security;
    if (!set->count)
        return security_of(prove_denial(v, reply, &trust->keys, name, type));
    struct validated found = validate_set(v, set, &trust->keys);
    bool literal_wildcard = name[0] == 1 && name[1] == '*';
    if (found.breach || found.sig->labels >= name_labels(name) - literal_wildcard)
        return security_of((struct denial){.breach = found.breach});
    return security_of(prove_wildcard(v, reply, &trust->keys, name, found.sig->labels));
}

/* The DNAME set from which the server made the alias, which is itself unsigned; or an empty set. */
static struct rrset dname_behind(struct arena *arena, const struct reply *reply,
                                 const struct rr *alias)
{
    RR_EACH (rr, reply->answer, NULL, TYPE_DNAME) {
        if (!name_is_within(name_parent(alias->owner), rr->owner))
            continue;
        size_t head = name_size(alias->owner) - name_size(rr->owner);
        if (alias->size == head + rr->size && !memcmp(alias->rdata, alias->owner, head) &&
            !memcmp(alias->rdata + head, rr->rdata, rr->size))
            return rrset_from(arena, reply->answer, rr->owner, TYPE_DNAME);
    }
    return (struct rrset){0};
}

struct secure_lookup trust_lookup(struct resolver *resolver, struct validation *v,
                                  const dname *name, uint16_t type)
{
    struct secure_lookup result = {.security = SECURITY_SECURE, .name = name};
    for (int aliases = 0; aliases <= ALIASES_MAX; aliases++) {
        const struct reply *reply = result.reply = resolver_ask_signed(resolver, result.name, type);
        if (!reply->aa)
            break;
        struct rrset set = rrset_from(v->scratch, reply->answer, result.name, type);
        const struct rr *alias =
            set.count ? NULL : section_first(reply->answer, result.name, TYPE_CNAME);
        if (alias)
            set = dname_behind(v->scratch, reply, alias);
        if (alias && !set.count)
            set = rrset_from(v->scratch, reply->answer, result.name, TYPE_CNAME);
        enum security step =
            judge_step(resolver, v, reply, &set, set.count ? set.at->owner : result.name, type);
        if (step == SECURITY_UNSETTLED)
            return (struct secure_lookup){.reply = reply_without_content(REPLY_PENDING),
                                          .name = name};
        if (result.security != SECURITY_BOGUS && (step == SECURITY_BOGUS || step > result.security))
            result.security = step;
        if (!alias) {
            result.records = (struct section){set.at, set.count};
            return result;
        }
        result.name = rr_target(alias);
    }
    if (result.reply->aa) /* the aliases loop */
        result.reply = reply_without_content(REPLY_SILENT);
    result.security =
        result.reply->status == REPLY_PENDING ? SECURITY_UNSETTLED : SECURITY_INDETERMINATE;
    return result;
}
