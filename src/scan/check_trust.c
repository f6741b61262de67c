/* The part of check.h that validates, and that follows what names depend on. */
#include "scan/domain.h"

struct validation check_validation(struct check *c)
{
    /* The clock is read when a test begins, and an on-line signer dates by its reply. */
    return validation_start(c->verifier, c->scratch, c->now_s,
                            c->plan->now_s ? 0 : DOMAIN_TIME_MAX_S);
}

/* Once for each zone at which the chain breaks. */
static void tell_of_broken_chain(struct engine *engine, const struct trust *trust)
{
    if (engine->broken_zones.count == BROKEN_ZONES_TOLD_MAX ||
        names_have(engine->broken_zones, trust->zone))
        return;
    names_add(&engine->arena, &engine->broken_zones, name_copy(&engine->arena, trust->zone));
    char zone[NAME_TEXT_SIZE];
    name_to_text(trust->zone, zone);
    say("WARNING: the chain of trust is broken at \"%s\": %s. If the trust anchor is right, "
        "validating resolvers reach no domain below it. Each is still judged by its own DS "
        "records.",
        zone, breach_text(trust->breach));
}

const struct trust *check_parent_trust(struct check *c, const dname *parent)
{
    struct validation v = check_validation(c);
    struct lookup_mark mark = run_begin_lookup(c);
    const struct trust *trust = trust_of(mark.resolver, &v, parent);
    run_end_lookup(c, mark);
    if (trust->security == SECURITY_BOGUS)
        tell_of_broken_chain(run_of(c)->domain->engine, trust);
    return trust;
}

struct rrset check_anchors(struct check *c, const dname *zone)
{
    struct validation v = check_validation(c);
    struct lookup_mark mark = run_begin_lookup(c);
    struct rrset anchors = trust_anchors_of(mark.resolver, &v, zone);
    run_end_lookup(c, mark);
    return anchors;
}

const struct reply *check_ask_zone(struct check *c, const dname *name, uint16_t type)
{
    struct lookup_mark mark = run_begin_lookup(c);
    const struct reply *reply = resolver_ask_signed(mark.resolver, name, type);
    run_end_lookup(c, mark);
    return reply;
}

struct secure_lookup check_lookup_secure(struct check *c, const dname *name, uint16_t type)
{
    struct validation v = check_validation(c);
    struct lookup_mark mark = run_begin_lookup(c);
    struct secure_lookup result = trust_lookup(mark.resolver, &v, name, type);
    run_end_lookup(c, mark);
    return result;
}

struct dependencies check_dependencies(struct check *c, const dname *name)
{
    struct lookup_mark mark = run_begin_lookup(c);
    struct dependencies result = dependencies_of(mark.resolver, name);
    run_end_lookup(c, mark);
    return result;
}

const dname *check_unregistered_domain(struct check *c, const dname *name)
{
    struct lookup_mark mark = run_begin_lookup(c);
    const dname *domain = unregistered_domain_of(mark.resolver, name);
    run_end_lookup(c, mark);
    return domain;
}
