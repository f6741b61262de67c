/* CONSISTENCY05: the parent's glue is the same as the authoritative address records. */
#include "checks/basic/withheld.h"
#include "checks/consistency/consistency.h"
#include "checks/consistency/referral.h"
#include "checks/tally.h"

static const uint16_t address_types[] = {TYPE_A, TYPE_AAAA};

/* The two sides of a comparison. */
struct addresses {
    struct servers glue, authoritative;
};

/* Making a server costs its text, so one that is known is used again. */
static const struct server *server_of(struct check *c, const struct rr *rr)
{
    struct address address = rr_address(rr);
    SERVERS_EACH (server, c->zone->all)
        if (address_equal(&server->address, &address) && name_equal(server->name, rr->owner))
            return server;
    return server_new(c->scratch, rr->owner, &address);
}

/* Aliases are not followed: only records at the name itself count. */
static void add_records(struct check *c, struct servers *set, struct section records,
                        const dname *name, uint16_t type)
{
    if (c->waiting)
        return;
    RR_EACH (rr, records, name, type)
        set_add(c, set, server_of(c, rr));
}

static void add_glue(struct check *c, struct servers *set, const dname *name)
{
    SERVERS_EACH (glue, c->zone->glue)
        if (name_equal(glue->name, name))
            set_add(c, set, glue);
}

/* Where the lookup is withheld, nothing speaks against the glue. */
static void add_lookup(struct check *c, struct servers *set, const dname *name, uint16_t type)
{
    const struct lookup *lookup = check_lookup(c, name, type);
    if (lookup->reply->status == REPLY_WITHHELD)
        add_glue(c, set, name);
    else
        add_records(c, set, lookup->records, name, type);
}

/* Step 5.2. False where the server fails. */
static bool add_from_server(struct check *c, struct servers *set, const struct server *server,
                            const dname *name, uint16_t type)
{
    const struct reply *reply = check_ask(c, server, question_dns(name, type));
    if (reply_authoritative(reply)) {
        add_records(c, set, reply->answer, name, type);
    } else if (refers_to_subzone(c, reply)) {
        add_lookup(c, set, name, type);
    } else if (!reply->aa || reply->rcode != RCODE_NXDOMAIN) {
        if (!c->waiting)
            REPORT(c, reply_answered(reply) ? TAG_CHILD_NS_FAILED : TAG_NO_RESPONSE,
                   arg_server("ns", server));
        return false;
    }
    return true;
}

/* Step 5 for one name. False where every server fails. */
static bool add_from_child(struct check *c, struct servers *set, const dname *name)
{
    bool served = false;
    SERVERS_EACH (server, c->zone->all)
        for (size_t i = 0; i < COUNT_OF(address_types); i++)
            if (!check_skips(c, server, address_types[i]))
                served |= add_from_server(c, set, server, name, address_types[i]);
    return served;
}

static struct servers not_in(struct check *c, struct servers set, struct servers other)
{
    struct servers rest = {0};
    SERVERS_EACH (server, set)
        if (!servers_have(other, server))
            set_add(c, &rest, server);
    return rest;
}

/* Reports the tag where the glue has an address too many. */
static bool glue_is_confirmed(struct check *c, struct addresses addresses, enum tag tag)
{
    if (c->waiting || !not_in(c, addresses.glue, addresses.authoritative).count)
        return true;
    REPORT(c, tag, arg_servers("parent_addresses", addresses.glue),
           arg_servers("zone_addresses", addresses.authoritative));
    return false;
}

/* Step 6. */
static bool strict_glue_matches(struct check *c, struct addresses strict)
{
    bool confirmed = glue_is_confirmed(c, strict, TAG_IN_BAILIWICK_ADDR_MISMATCH);
    struct servers extra = not_in(c, strict.authoritative, strict.glue);
    if (extra.count)
        REPORT(c, TAG_EXTRA_ADDRESS_CHILD, arg_servers("ns_ip_list", extra));
    return confirmed && !extra.count;
}

/* Step 7. */
static bool extended_glue_matches(struct check *c)
{
    bool matches = true;
    NAMES_EACH (name, c->zone->del_names) {
        if (name_is_within(name, c->zone->name) || !servers_have_name(c->zone->glue, name))
            continue;
        struct addresses extended = {0};
        add_glue(c, &extended.glue, name);
        for (size_t i = 0; i < COUNT_OF(address_types); i++)
            add_lookup(c, &extended.authoritative, name, address_types[i]);
        matches &= glue_is_confirmed(c, extended, TAG_OUT_OF_BAILIWICK_ADDR_MISMATCH);
    }
    return matches;
}

void consistency05_run(struct check *c)
{
    if (withheld_delegation(c)) {
        check_skip(c, SKIP_SERVERS_WITHHELD);
        return;
    }
    struct addresses strict = {0};
    NAMES_EACH (name, c->zone->all_names) {
        if (!name_is_within(name, c->zone->name))
            continue;
        add_glue(c, &strict.glue, name);
        if (!add_from_child(c, &strict.authoritative, name) && !c->waiting) {
            REPORT0(c, TAG_CHILD_ZONE_LAME);
            return;
        }
    }
    bool matches = c->waiting || strict_glue_matches(c, strict);
    if (extended_glue_matches(c) && matches)
        REPORT0(c, TAG_ADDRESSES_MATCH);
}
