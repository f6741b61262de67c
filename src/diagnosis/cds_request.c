/* Collects what the parent has and what each server asks for. */
#include "diagnosis/cds_case.h"
#include "dns/dnssec/algorithms.h"

static const struct reply *peek(struct check *c, const struct server *server, uint16_t type)
{
    return check_peek(c, server, question_dnssec(c->zone->name, type));
}

/* The set's records of one digest type, as DS records. */
static struct rrset with_digest(struct check *c, const struct rrset *set, int digest_type)
{
    struct rr *at = arena_alloc(c->scratch, set->count * sizeof *at);
    size_t count = 0;
    RECORDS_EACH (rr, set) {
        if (digest_type >= 0 && rr_ds(rr).digest_type != digest_type)
            continue;
        at[count] = *rr;
        at[count++].type = TYPE_DS;
    }
    return (struct rrset){.at = at, .count = count};
}

/* The set's records of the digest type that the registry likes best among those in it. */
static struct rrset with_best_digest(struct check *c, const struct rrset *set)
{
    const struct cds_choice *digests = &c->plan->cds.digests;
    struct rrset best = {0};
    for (size_t i = 0; i < digests->count && !best.count; i++)
        best = with_digest(c, set, digests->at[i]);
    return best;
}

static struct rrset digests_of_keys(struct check *c, const struct rrset *keys)
{
    struct rr *at = arena_alloc(c->scratch, keys->count * sizeof *at);
    size_t count = 0;
    KEYS_EACH (key, keys)
        count +=
            verifier_make_ds(c->verifier, c->scratch, key, c->plan->cds.digests.at[0], &at[count]);
    return rrset_from(c->scratch, (struct section){at, count}, c->zone->name, TYPE_DS);
}

static struct cds_view view_of(struct check *c, const struct server *server,
                               const struct reply *cds, const struct reply *cdnskeys)
{
    struct cds_view view = {
        .server = server,
        .keys = apex_set(c, peek(c, server, TYPE_DNSKEY), TYPE_DNSKEY),
        .cds = apex_set(c, cds, TYPE_CDS),
        .cdnskeys = apex_set(c, cdnskeys, TYPE_CDNSKEY),
        .malformed = section_first(cds->malformed, NULL, TYPE_CDS) ||
                     section_first(cdnskeys->malformed, NULL, TYPE_CDNSKEY),
    };
    RECORDS_EACH (rr, view.cds)
        view.deletion |= rr_ds(rr).algorithm == ALGORITHM_DELETE;
    KEYS_EACH (key, view.cdnskeys)
        view.deletion |= key->algorithm == ALGORITHM_DELETE;
    if (!view.deletion)
        view.wanted = with_best_digest(c, view.cds);
    if (!view.deletion && !view.wanted.count)
        view.wanted = digests_of_keys(c, view.cdnskeys);
    return view;
}

static bool has_request(const struct cds_view *view)
{
    return view->cds->count || view->cdnskeys->count || view->malformed;
}

bool cds_names_exactly(struct cds_case *k, const struct rrset *ds, const struct rrset *keys)
{
    if (ds->count != keys->count)
        return false;
    KEYS_EACH (key, keys) {
        bool named = false;
        RECORDS_EACH (rr, ds) {
            struct ds one = rr_ds(rr);
            named |= judge_ds(&k->judge, &one, key) == VERDICT_RIGHT;
        }
        if (!named)
            return false;
    }
    return true;
}

bool cds_confirms(struct cds_case *k, const struct cds_view *view)
{
    const struct rrset *present = &k->decision->old_ds;
    if (view->malformed)
        return false;
    if (!has_request(view))
        return true;
    if (view->deletion || !present->count)
        return view->deletion && !present->count;
    if (view->cds->count) {
        struct rrset all = with_digest(k->c, view->cds, -1);
        return rrset_equal(&all, present) || rrset_equal(&view->wanted, present);
    }
    /* From CDNSKEY alone the digest is the parent's choice, and it has chosen. */
    struct rrset best = with_best_digest(k->c, present);
    RECORDS_EACH (rr, present)
        if (!rrset_key_with_tag(view->cdnskeys, rr_ds(rr).tag))
            return false;
    return cds_names_exactly(k, &best, view->cdnskeys);
}

/* That the parent has no DS record opens the door to a first set, so it must have said so. */
static bool read_present_ds(struct cds_case *k)
{
    struct check *c = k->c;
    struct servers parent = parent_servers(c);
    const struct rrset *present = NULL;
    bool differ = false;
    SERVERS_EACH (server, parent) {
        const struct reply *reply = parent_ask_ds(c, server);
        if (!reply_authoritative(reply))
            continue;
        const struct rrset *set = apex_set(c, reply, TYPE_DS);
        differ |= present && !rrset_equal(present, set);
        present = present ? present : set;
    }
    k->parent_unclear = differ || (!present && parent.count);
    if (present)
        k->decision->old_ds = *present;
    if (!c->waiting)
        k->judge = judge_start(c);
    return !c->waiting;
}

static bool shows_request(const struct reply *reply)
{
    return reply_authoritative(reply) && (reply->answer.count || reply->malformed.count);
}

static bool zone_is_signed(struct check *c)
{
    bool is_signed = false;
    SERVERS_EACH (server, c->zone->all_ips) {
        const struct rrset *keys = apex_records(c, server, TYPE_DNSKEY);
        is_signed |= keys && apex_set_is_signed(keys);
    }
    return is_signed;
}

bool cds_is_open(struct check *c, bool had_request)
{
    SERVERS_EACH (server, c->zone->all_ips)
        if (shows_request(peek(c, server, TYPE_CDS)) ||
            shows_request(peek(c, server, TYPE_CDNSKEY)))
            return true;
    return had_request && zone_is_signed(c);
}

static void ask_server(struct cds_case *k, const struct server *server)
{
    struct check *c = k->c;
    const struct reply *keys = apex_ask(c, server, TYPE_DNSKEY);
    const struct reply *cds = apex_ask(c, server, TYPE_CDS);
    const struct reply *cdnskeys = apex_ask(c, server, TYPE_CDNSKEY);
    if (!reply_authoritative(keys) || !reply_authoritative(cds) || !reply_authoritative(cdnskeys))
        set_add(c, &k->unheard, server);
    if (!reply_authoritative(cds) && !reply_authoritative(cdnskeys))
        return;
    struct cds_view *view = &k->views[k->view_count++];
    *view = view_of(c, server, cds, cdnskeys);
    if (!k->lead && has_request(view))
        k->lead = view;
}

/* Every address of the name, be it from the glue or from the zone. One that we may not ask is our
 * doing, and so no reason to refuse. */
static enum cds_asked ask_name(struct cds_case *k, const dname *name)
{
    struct check *c = k->c;
    enum cds_asked asked = CDS_ASKED_ALL;
    bool has_address = false, any_asked = false;
    SERVERS_EACH (server, c->zone->all) {
        if (!name_equal(server->name, name))
            continue;
        has_address = true;
        if (!check_withheld(c, server)) {
            any_asked = true;
            ask_server(k, server);
        } else if (c->plan->family_off[server->address.family]) {
            asked = MIN_OF(asked, CDS_ASKED_ONE_FAMILY);
        } else {
            asked = CDS_ASKED_SOME;
        }
    }
    k->name_unheard |= !has_address;
    return any_asked ? asked : CDS_ASKED_SOME;
}

bool cds_gather(struct cds_case *k)
{
    struct check *c = k->c;
    k->views = arena_alloc(c->scratch, c->zone->all.count * sizeof *k->views);
    k->decision->asked = CDS_ASKED_ALL;
    NAMES_EACH (name, c->zone->del_names) {
        enum cds_asked asked = ask_name(k, name);
        k->decision->asked = MIN_OF(k->decision->asked, asked);
    }
    return !c->waiting && k->lead ? read_present_ds(k) : !c->waiting;
}
