/* ZONESWEEP01: a validating resolver accepts the SOA record from each server.
 *
 *   parent's keys ─▶ DS set, or the proof that there is none ─▶ each server's DNSKEY ─▶ its SOA
 *
 * Beside the parent's chain, which is shared, it asks only what the DNSSEC test cases ask. */
#include "checks/dnssec/apex.h"
#include "checks/zonesweep/verdicts.h"
#include "dns/dnssec/denial_proof.h"

/* What the parent's side comes to. */
struct parent {
    enum security security; /* secure: there is a DS set that resolvers use */
    const char *why;        /* if it is not secure */
    struct rrset ds;
    struct servers bogus;
    size_t sound;
    enum breach breach;
    const struct trust *broken_chain;
    bool unrecorded; /* the parent's keys are not in the recording, so its DS is taken on trust */
};

static const dname *parent_zone(const struct zone_view *zone)
{
    const dname *deepest = NAME_ROOT;
    for (size_t i = 0; i < zone->parent_finding_count; i++) {
        const struct parent_finding *finding = &zone->parent_findings[i];
        bool has_child = finding->says == PARENT_DELEGATES || finding->says == PARENT_AA_SOA;
        if (has_child && finding->zone != deepest && name_is_within(finding->zone, deepest))
            deepest = finding->zone;
    }
    return deepest;
}

static void settle(struct parent *parent, enum security security, const char *why)
{
    parent->security = security;
    parent->why = why;
}

static void settle_by_ds(struct check *c, struct parent *parent)
{
    if (ds_set_is_usable(c->verifier, &parent->ds))
        settle(parent, SECURITY_SECURE, NULL);
    else
        settle(parent, SECURITY_INSECURE,
               parent->ds.count ? "its DS records have unknown algorithms or digests"
                                : "it has no DS record");
}

/* The keys that the parent's signatures are held against. Empty where there are none to use, and
 * then `parent` may be settled. */
static struct rrset find_parent_keys(struct check *c, struct validation *v, struct parent *parent)
{
    const dname *name = parent_zone(c->zone);
    const struct trust *trust = check_parent_trust(c, name);
    if (c->waiting || (trust->security == SECURITY_SECURE && name_equal(trust->zone, name)))
        return trust->keys;
    if (trust->security == SECURITY_INSECURE) {
        settle(parent, SECURITY_INSECURE, "no chain of trust leads to its parent");
        return (struct rrset){0};
    }
    if (trust->security == SECURITY_BOGUS)
        parent->broken_chain = trust;
    const struct reply *reply = check_ask_zone(c, name, TYPE_DNSKEY);
    struct rrset keys = rrset_from(c->scratch, reply->answer, name, TYPE_DNSKEY);
    if (!reply_authoritative(reply))
        settle(parent, SECURITY_INDETERMINATE, "the parent's keys cannot be had");
    else if (!keys.count)
        settle(parent, SECURITY_INSECURE, "its parent is not signed");
    else if (!validate_set(v, &keys, &keys).breach)
        return keys;
    /* A parent that fails to sign its own keys has one fault, and not one for each child. */
    return (struct rrset){0};
}

static void hear_parent(struct check *c, struct validation *v, struct parent *parent,
                        const struct rrset *keys)
{
    const struct reply *last = NULL;
    enum breach breach = BREACH_NONE;
    SERVERS_EACH (server, c->zone->parent) {
        const struct reply *reply = parent_ask_ds(c, server);
        if (!reply_authoritative(reply))
            continue;
        if (reply != last && keys->count) {
            struct delegation_verdict verdict = trust_delegation(v, reply, keys, c->zone->name);
            breach = verdict.breach;
            if (!breach && verdict.is == DELEGATION_ABSENT)
                breach = BREACH_NO_PROOF;
        }
        last = reply;
        if (breach > BREACH_UNCHECKED) {
            parent->breach = breach;
            set_add(c, &parent->bogus, server);
        } else {
            parent->sound++;
        }
    }
    parent->ds = parent_ds_records(c, reply_authoritative);
    if (last)
        settle_by_ds(c, parent);
    else
        settle(parent, SECURITY_INDETERMINATE, "the parent does not answer the DS question");
}

static struct parent examine_parent(struct check *c, struct validation *v)
{
    struct parent parent = {.ds = parent_ds_is_given(c) ? parent_ds_records(c, reply_authoritative)
                                                        : check_anchors(c, c->zone->name)};
    if (parent_ds_is_given(c) || parent.ds.count || !c->zone->parent.count) {
        settle_by_ds(c, &parent);
        return parent;
    }
    SERVERS_EACH (server, c->zone->parent_ips)
        parent_ask_ds(c, server);
    if (c->waiting)
        return parent;
    struct rrset keys = find_parent_keys(c, v, &parent);
    if (check_unrecorded(c)) {
        parent = (struct parent){.unrecorded = true};
        keys = (struct rrset){0};
    }
    if (c->waiting || parent.security == SECURITY_INSECURE)
        return parent;
    struct parent without_keys = parent;
    hear_parent(c, v, &parent, &keys);
    if (without_keys.security)
        settle(&parent, without_keys.security, without_keys.why);
    return parent;
}

/* An NSEC zone lacks NSEC3PARAM, and an NSEC3 zone lacks NSEC: DNSSEC10 asks for both. */
enum breach verdict_on_denial(struct check *c, struct validation *v,
                              const struct server_verdict *verdict)
{
    static const uint16_t types[] = {TYPE_NSEC3PARAM, TYPE_NSEC};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        const struct reply *reply = apex_ask(c, verdict->server, types[i]);
        if (!reply_authoritative(reply))
            break;
        if (!reply->answer.count)
            return prove_denial(v, reply, verdict->keys, c->zone->name, types[i]).breach;
    }
    return BREACH_NONE;
}

/* `ds` is NULL for a zone that resolvers do not validate. */
static void examine_server(struct check *c, struct validation *v, const struct rrset *ds,
                           struct server_verdict *verdict)
{
    verdict->keys = apex_fetch(c, verdict->server, TYPE_DNSKEY);
    if (!verdict->keys) {
        verdict->breach = BREACH_KEYS_UNAVAILABLE;
        return;
    }
    if (ds) {
        struct validated keys = validate_keys(v, verdict->keys, ds);
        verdict->breach = keys.breach;
        verdict->key_sig = keys.sig;
    }
    if (verdict->breach || !verdict->keys->count)
        return;
    const struct rrset *soa = apex_records(c, verdict->server, TYPE_SOA);
    struct validated found = {BREACH_UNCHECKED, NULL};
    if (soa)
        found = validate_set(v, soa, verdict->keys);
    verdict->breach = found.breach;
    verdict->soa_sig = found.sig;
    if (ds && !found.breach && check_ran(c, TESTCASE_DNSSEC10))
        verdict->denial = verdict_on_denial(c, v, verdict);
}

/* Most servers of a zone send the same bytes, and then share their replies. */
static bool same_replies(struct check *c, const struct server *a, const struct server *b)
{
    static const uint16_t types[] = {TYPE_DNSKEY, TYPE_SOA, TYPE_NSEC, TYPE_NSEC3PARAM};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        struct question question = question_dnssec(c->zone->name, types[i]);
        const struct reply *reply = check_peek(c, a, question);
        if (!reply_answered(reply) || reply != check_peek(c, b, question))
            return false;
    }
    return true;
}

static void examine_servers(struct check *c, struct validation *v, const struct rrset *ds,
                            struct zone_verdict *zone)
{
    zone->at = arena_zero(c->scratch, c->zone->all.count * sizeof *zone->at);
    SERVERS_EACH (server, c->zone->all) {
        if (check_withheld(c, server) || !apex_served(c, server))
            continue;
        struct server_verdict *verdict = &zone->at[zone->count++];
        *verdict = (struct server_verdict){.server = server};
        if (zone->count > 1 && same_replies(c, server, verdict[-1].server)) {
            *verdict = verdict[-1];
            verdict->server = server;
        } else {
            examine_server(c, v, ds, verdict);
        }
    }
}

/* Over the addresses that the delegation leads to. */
static enum security sum_up_servers(const struct check *c, const struct zone_verdict *zone)
{
    size_t bogus = 0, secure = 0;
    for (size_t i = 0; i < zone->count; i++) {
        if (!servers_have_address(c->zone->del, &zone->at[i].server->address))
            continue;
        secure += zone->at[i].breach == BREACH_NONE;
        bogus += zone->at[i].breach > BREACH_UNCHECKED;
    }
    if (bogus)
        return secure ? SECURITY_PARTLY_BOGUS : SECURITY_BOGUS;
    return secure ? SECURITY_SECURE : SECURITY_INDETERMINATE;
}

static enum security sum_up(const struct parent *parent, enum security by_ds)
{
    if (parent->bogus.count)
        return parent->sound && by_ds != SECURITY_BOGUS ? SECURITY_PARTLY_BOGUS : SECURITY_BOGUS;
    return parent->security == SECURITY_SECURE ? by_ds : parent->security;
}

static void report(struct check *c, const struct parent *parent, const struct zone_verdict *zone)
{
    if (parent->broken_chain)
        REPORT(c, TAG_ZS01_PARENT_CHAIN_BROKEN, arg_name("domain", parent->broken_chain->zone),
               arg_text("reason", breach_text(parent->broken_chain->breach)));
    if (parent->bogus.count)
        REPORT(c, TAG_ZS01_PARENT_BOGUS, arg_servers("ns_list", parent->bogus),
               arg_text("reason", breach_text(parent->breach)));
    else if (zone->security == SECURITY_INSECURE)
        REPORT(c, TAG_ZS01_INSECURE, arg_text("reason", parent->why));
    else if (zone->security == SECURITY_INDETERMINATE)
        REPORT(c, TAG_ZS01_INDETERMINATE,
               arg_text("reason", parent->why ? parent->why : "no answer could be checked"));
    struct tally breaches = {0};
    for (size_t i = 0; zone->has_ds && i < zone->count; i++)
        tally_add(c, &breaches, zone->at[i].breach, zone->at[i].server);
    TALLY_EACH (group, breaches) {
        if (group->key > BREACH_UNCHECKED)
            REPORT(c, TAG_ZS01_BOGUS, arg_servers("ns_list", group->servers),
                   arg_text("reason", breach_text((enum breach)group->key)));
        else if (group->key == BREACH_NONE && !parent->bogus.count &&
                 parent->security == SECURITY_SECURE)
            report_ns_list(c, TAG_ZS01_SECURE, group->servers);
    }
}

void zonesweep01_validation(struct check *c)
{
    /* Whatever they ask is there when they have ended, so that no work is thrown away. */
    check_ran(c, TESTCASE_DNSSEC10);
    bool signatures_seen = check_ran(c, TESTCASE_DNSSEC09);
    if (c->waiting)
        return;
    struct validation v = check_validation(c);
    struct parent parent = examine_parent(c, &v);
    if (c->waiting)
        return;
    bool has_ds = parent.security != SECURITY_INSECURE && ds_set_is_usable(c->verifier, &parent.ds);
    struct zone_verdict zone = {.has_ds = has_ds,
                                .all_parents_bogus = parent.bogus.count && !parent.sound};
    if (has_ds || signatures_seen)
        examine_servers(c, &v, has_ds ? &parent.ds : NULL, &zone);
    if (c->waiting)
        return;
    if (!v.signatures_left)
        check_reached_limit(c, "signatures");
    enum security by_ds = has_ds ? sum_up_servers(c, &zone) : parent.security;
    zone.all_servers_bogus = by_ds == SECURITY_BOGUS;
    zone.security = sum_up(&parent, by_ds);
    if (parent.unrecorded) {
        check_skip(c, SKIP_UNRECORDED);
        zone.security = SECURITY_UNSETTLED;
    } else {
        report(c, &parent, &zone);
    }
    zone.at = arena_copy(c->kept, zone.at, zone.count * sizeof *zone.at);
    servers_add_all(c->kept, &zone.bogus_parents, parent.bogus);
    verdicts_of(c)->zone = zone;
}
