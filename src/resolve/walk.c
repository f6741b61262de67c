/* Asks every server of every zone from the root down, one label at a time. */
#include "resolve/walk.h"

#include "dns/public_suffix.h"
#include "resolve/referral.h"

enum {
    STOPS_MAX = 1024, /* the way to a name under com has 52 */
    LISTS_KEPT = 8,   /* servers order their glue by the family that they are asked over */
};

struct stops {
    struct stop *at;
    size_t count;
};

struct walker {
    struct resolver *resolver;
    struct arena *arena;
    const dname *goal; /* every name here points into it */
    struct stops remaining, arrivals;
    struct parent_findings findings;
    const struct reply *listed[LISTS_KEPT];
    size_t listed_count;
    size_t deepest_asked, deepest_replied, deepest_withheld; /* labels, plus one */
    bool root_found;
    bool doubts_glue; /* so every server's name is looked up as well */
};

void parent_findings_add(struct arena *arena, struct parent_findings *findings,
                         struct parent_finding finding)
{
    findings->at = arena_extend(arena, findings->at, findings->count, sizeof finding);
    findings->at[findings->count++] = finding;
}

bool reply_has_soa_of(const struct reply *reply, const dname *zone)
{
    return reply_authoritative(reply) && section_count(reply->answer, NULL, TYPE_SOA) == 1 &&
           section_first(reply->answer, zone, TYPE_SOA);
}

static void add_stop(struct walker *w, struct stops *stops, struct stop stop)
{
    for (size_t i = 0; i < stops->count; i++) {
        const struct stop *known = &stops->at[i];
        if (known->zone == stop.zone &&
            address_equal(&known->server->address, &stop.server->address) &&
            name_equal(known->server->name, stop.server->name))
            return;
    }
    if (stops->count == STOPS_MAX)
        return;
    stops->at = arena_extend(w->arena, stops->at, stops->count, sizeof stop);
    stops->at[stops->count++] = stop;
}

static void note_withheld(struct walker *w, const dname *zone)
{
    w->deepest_withheld = MAX_OF(w->deepest_withheld, name_labels(zone) + 1);
}

static bool is_new_list(struct walker *w, const struct reply *reply)
{
    for (size_t i = 0; i < MIN_OF(w->listed_count, LISTS_KEPT); i++)
        if (w->listed[i]->wire_size == reply->wire_size &&
            !memcmp(w->listed[i]->wire + 2, reply->wire + 2, reply->wire_size - 2U))
            return false;
    w->listed[w->listed_count++ % LISTS_KEPT] = reply;
    return true;
}

/* Adds the servers that the NS records name to those that remain. */
static void add_listed(struct walker *w, const struct reply *reply, struct section section,
                       const dname *zone)
{
    if (!is_new_list(w, reply))
        return;
    RR_EACH (ns, section, zone, TYPE_NS) {
        const dname *name = rr_target(ns);
        struct host host = {0};
        resolver_add_addresses(w->arena, &host.servers, name, reply->additional, name);
        SERVERS_EACH (server, host.servers)
            add_stop(w, &w->remaining, (struct stop){server, zone});
        if (host.servers.count && !w->doubts_glue)
            continue;
        host = *resolver_host(w->resolver, name);
        if (host.withheld)
            note_withheld(w, zone);
        SERVERS_EACH (server, host.servers)
            add_stop(w, &w->remaining, (struct stop){server, zone});
    }
}

static const struct reply *ask(struct walker *w, const struct server *server, const dname *name,
                               uint16_t type)
{
    return inquiry_ask((struct inquiry){w->resolver->asker, &server->address,
                                        question_dns(name, type), ASK_SHARED | ASK_RESOLVING,
                                        false});
}

static void note_error(struct walker *w, const struct server *server, const dname *name,
                       uint16_t type)
{
    parent_findings_add(w->arena, &w->findings,
                        (struct parent_finding){PARENT_SERVER_ERROR, server, name, NULL, type});
}

/* Whether the server is authoritative for the zone, with its SOA and its NS records. */
static bool enter_zone(struct walker *w, const struct server *server, const dname *zone)
{
    const struct reply *soa = ask(w, server, zone, TYPE_SOA), *ns = ask(w, server, zone, TYPE_NS);
    if (reply_answered(soa))
        w->deepest_replied = MAX_OF(w->deepest_replied, name_labels(zone) + 1);
    w->root_found |= name_is_root(zone) && reply_has_soa_of(soa, zone);
    if (!reply_has_soa_of(soa, zone)) {
        note_error(w, server, zone, TYPE_SOA);
        return false;
    }
    size_t listed = section_count(ns->answer, zone, TYPE_NS);
    if (!reply_authoritative(ns) || !listed || listed != section_count(ns->answer, NULL, TYPE_NS)) {
        note_error(w, server, zone, TYPE_NS);
        return false;
    }
    add_listed(w, ns, ns->answer, zone);
    return true;
}

static void visit(struct walker *w, struct stop stop)
{
    const struct server *server = stop.server;
    size_t labels = name_labels(stop.zone);
    if (asker_contact(w->resolver->asker, &server->address)->withheld) {
        note_withheld(w, stop.zone);
        return;
    }
    w->deepest_asked = MAX_OF(w->deepest_asked, labels + 1);
    if (!enter_zone(w, server, stop.zone))
        return;
    for (size_t all = name_labels(w->goal); labels++ < all;) {
        const dname *name = name_suffix(w->goal, labels), *referred;
        const struct reply *reply = ask(w, server, name, TYPE_SOA);
        if (reply_has_soa_of(reply, name)) {
            if (!enter_zone(w, server, name))
                return;
            stop.zone = name;
        } else if (reply->aa && reply->rcode == RCODE_NXDOMAIN) {
            struct parent_finding finding = {PARENT_AA_NXDOMAIN, server, stop.zone, NULL, 0};
            parent_findings_add(w->arena, &w->findings, finding);
            return;
        } else if ((referred = reply_delegation(reply)) && name_equal(referred, name)) {
            add_listed(w, reply, reply->authority, name);
            return;
        } else if (!reply_authoritative(reply)) {
            note_error(w, server, name, TYPE_SOA);
            return;
        }
    }
    add_stop(w, &w->arrivals, stop);
}

static void walk_from_root(struct walker *w)
{
    SERVERS_EACH (root, w->resolver->asker->network->settings->roots)
        add_stop(w, &w->remaining, (struct stop){root, name_suffix(w->goal, 0)});
    for (size_t i = 0; i < w->remaining.count; i++)
        visit(w, w->remaining.at[i]);
}

/* Whether a server on the way has told anything of the goal. */
static bool got_through(const struct walker *w)
{
    for (size_t i = 0; i < w->findings.count; i++)
        if (w->findings.at[i].says != PARENT_SERVER_ERROR)
            return true;
    return w->arrivals.count;
}

static const struct server *keep_server(struct arena *arena, const struct server *server)
{
    return server_new(arena, server->name, &server->address);
}

static struct walk *keep(struct arena *arena, const struct walker *w)
{
    const dname *goal = name_copy(arena, w->goal);
    struct walk *walk = arena_zero(arena, sizeof *walk);
    walk->arrival_count = w->arrivals.count;
    walk->arrivals = arena_alloc(arena, w->arrivals.count * sizeof *walk->arrivals);
    for (size_t i = 0; i < w->arrivals.count; i++) {
        const struct stop *stop = &w->arrivals.at[i];
        walk->arrivals[i] = (struct stop){keep_server(arena, stop->server),
                                          name_suffix(goal, name_labels(stop->zone))};
    }
    bool found = got_through(w);
    for (size_t i = 0; i < w->findings.count; i++) {
        struct parent_finding finding = w->findings.at[i];
        finding.server = keep_server(arena, finding.server);
        finding.zone = name_suffix(goal, name_labels(finding.zone));
        parent_findings_add(arena, &walk->findings, finding);
    }
    walk->withheld = !found && w->deepest_withheld > w->deepest_asked;
    walk->rootless = w->deepest_replied && !w->root_found;
    walk->registry_silent = !found && w->deepest_asked > w->deepest_replied && w->deepest_replied &&
                            name_is_public_suffix(name_suffix(goal, w->deepest_asked - 1));
    return walk;
}

const struct walk *walk_to(struct resolver *resolver, const dname *name)
{
    struct asker *asker = resolver->asker;
    struct fact_key key;
    fact_key_set(&key, FACT_WALK, NULL, 0, name);
    const struct walk *known = budget_recall(asker, &key);
    if (known)
        return known;

    struct learning learning = asker_start_learning(asker);
    struct bill bill = bill_open(asker);
    const struct walker start = {resolver, &asker->network->scratch, .goal = name};
    struct walker w = start;
    walk_from_root(&w);
    /* The glue on the way may be stale, trimmed or of one family, which stops no resolver. */
    if (asker->misses == learning.misses && w.root_found && !got_through(&w) &&
        !asker->network->settings->replays_first_release) {
        struct walker again = start;
        again.doubts_glue = true;
        walk_from_root(&again);
        if (got_through(&again))
            w = again;
    }
    if (asker->misses != learning.misses || got_through(&w))
        asker->valid.silence = 0; /* servers on the way that may yet answer are not waited for */
    bill_close(asker, &bill);
    if (!asker_learnt(asker, &learning))
        return NULL;
    struct walk *walk = keep(&asker->knowledge->arena, &w);
    budget_remember(asker, &learning, &bill, &key, walk);
    return walk;
}
