/* Asks for the apex's records, and picks each set out of a reply once. */
#include "checks/dnssec/apex.h"

#include "checks/dnssec/memo.h"

struct known_set {
    struct known_set *next;
    const struct reply *reply;
    uint16_t type;
    struct rrset set;
};

static const struct server given_server = {
    .name = NAME_ROOT, .text = "-", .address_text = "-", .text_size = 1, .plain = true};

bool apex_ask_all(struct check *c, uint16_t type)
{
    SERVERS_EACH (server, c->zone->all_ips)
        if (!check_skips(c, server, type))
            apex_ask(c, server, type);
    return !c->waiting;
}

bool apex_ask_signed(struct check *c, uint16_t type)
{
    SERVERS_EACH (server, c->zone->all_ips)
        if (!check_skips(c, server, type) && apex_records(c, server, TYPE_DNSKEY))
            apex_ask(c, server, type);
    return !c->waiting;
}

const struct rrset *apex_set(struct check *c, const struct reply *reply, uint16_t type)
{
    static const struct rrset empty;
    if (!reply->answer.count)
        return &empty;
    struct dnssec_memo *memo = dnssec_memo(c);
    for (const struct known_set *known = memo->sets; known; known = known->next)
        if (known->reply == reply && known->type == type)
            return &known->set;
    struct known_set *known = arena_alloc(c->kept, sizeof *known);
    *known = (struct known_set){memo->sets, reply, type,
                                rrset_from(c->kept, reply->answer, c->zone->name, type)};
    memo->sets = known;
    return &known->set;
}

const struct rrset *apex_fetch(struct check *c, const struct server *server, uint16_t type)
{
    const struct reply *reply = apex_ask(c, server, type);
    return reply_authoritative(reply) ? apex_set(c, reply, type) : NULL;
}

const struct rrset *apex_records(struct check *c, const struct server *server, uint16_t type)
{
    const struct rrset *set = apex_fetch(c, server, type);
    return set && set->count ? set : NULL;
}

bool apex_served(struct check *c, const struct server *server)
{
    const struct reply *reply = check_ask(c, server, question_dns(c->zone->name, TYPE_SOA));
    return reply_authoritative(reply) && section_first(reply->answer, c->zone->name, TYPE_SOA);
}

bool apex_set_is_signed(const struct rrset *set)
{
    SIGS_EACH (sig, set) {
        const dname *owner = set->at->owner;
        bool by_its_zone = set->at->type == TYPE_DS
                               ? name_is_within(name_parent(owner), sig->signer)
                               : name_equal(owner, sig->signer);
        if (by_its_zone && sig->rr->class == set->at->class && sig->labels <= name_labels(owner))
            return true;
    }
    return false;
}

bool reply_dnssec_authoritative(const struct reply *reply)
{
    return reply_authoritative(reply) && reply->edns && reply->edns_flags & EDNS_DO;
}

bool parent_ds_is_given(const struct check *c)
{
    return c->zone->given_ds.count || c->zone->source == PARENT_INPUT;
}

struct servers parent_servers(struct check *c)
{
    if (!parent_ds_is_given(c))
        return c->zone->parent;
    struct servers given = {0};
    set_add(c, &given, &given_server);
    return given;
}

static const struct reply *given_reply(struct check *c)
{
    struct dnssec_memo *memo = dnssec_memo(c);
    if (memo->given_ds)
        return memo->given_ds;
    struct section given = c->zone->given_ds;
    struct rr *records = arena_copy(c->kept, given.at, given.count * sizeof *records);
    for (size_t i = 0; i < given.count; i++)
        records[i].owner = c->zone->name;
    const struct reply reply = {.status = REPLY_ANSWERED,
                                .aa = true,
                                .edns = true,
                                .edns_flags = EDNS_DO,
                                .answer = {records, given.count}};
    memo->given_ds = arena_copy(c->kept, &reply, sizeof reply);
    return memo->given_ds;
}

const struct reply *parent_ask_ds(struct check *c, const struct server *server)
{
    if (server == &given_server)
        return given_reply(c);
    if (check_skips(c, server, TYPE_DS))
        return reply_without_content(REPLY_WITHHELD);
    return apex_ask(c, server, TYPE_DS);
}

struct rrset parent_ds_records(struct check *c, bool (*usable)(const struct reply *reply))
{
    struct rrset all = {0};
    struct servers parent = parent_servers(c);
    SERVERS_EACH (server, parent) {
        const struct reply *reply = parent_ask_ds(c, server);
        const struct rrset *set = apex_set(c, reply, TYPE_DS);
        if (!usable(reply) || !set->count || rrset_equal(set, &all))
            continue;
        all = all.count ? rrset_union(c->scratch, &all, set) : *set;
    }
    return all;
}
