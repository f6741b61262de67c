/* What the scan learns from a domain's servers: whose they are, what they cost, and whether one's
 * silence keeps the test from standing. */
#include "scan/domain.h"

bool is_server_of_parent(const struct domain *domain, const struct address *address)
{
    const struct walk *walk = domain->discovery.walk;
    for (size_t i = 0; walk && i < walk->arrival_count; i++)
        if (address_equal(&walk->arrivals[i].server->address, address))
            return true;
    return false;
}

/* What a visitor gives, or what one test sees alone, must not colour other tests. */
static bool may_vote(const struct domain *domain)
{
    return !domain->job.fresh && domain->discovery.zone.source != PARENT_GIVEN;
}

static void assign(struct engine *engine, const struct address *address, struct dns_operator *op)
{
    struct transport *transport = engine->network.transport;
    if (!transport || !op)
        return;
    if (!op->budget && op != operators_parent(engine->operators))
        op->budget = transport_add_operator(transport, op->name);
    transport_assign(transport, address, op->budget);
}

struct dns_operator *domain_assign_servers(struct domain *domain)
{
    struct engine *engine = domain->engine;
    const struct zone_view *zone = &domain->discovery.zone;
    const struct walk *walk = domain->discovery.walk;
    char name[NAME_TEXT_SIZE];
    if (!may_vote(domain))
        return NULL;
    /* The parents of a scan are few, and each walk is the same for all their domains. */
    for (size_t i = 0; walk && walk != engine->last_walk && i < walk->arrival_count; i++)
        operators_note_parent(engine->operators, &walk->arrivals[i].server->address);
    engine->last_walk = walk;
    SERVERS_EACH (server, zone->del)
        assign(engine, &server->address, operators_vote(engine->operators, zone->name, server));
    return operators_identify(engine->operators, zone->name, zone->del_names, zone->del, true,
                              name);
}

struct dns_operator *domain_name_operator(struct domain *domain)
{
    const struct zone_view *zone = &domain->discovery.zone;
    char name[NAME_TEXT_SIZE];
    struct dns_operator *op = operators_identify(
        domain->engine->operators, zone->name, zone->del_names, zone->del, may_vote(domain), name);
    const char *chosen = domain->job.operator_name ? domain->job.operator_name : name;
    domain->operator_name =
        *chosen ? arena_text(&domain->asker.arena, chosen, strlen(chosen)) : NULL;
    return op;
}

void domain_note_load(struct domain *domain, struct dns_operator *op)
{
    if (!may_vote(domain) || domain->asker.failure)
        return;
    if (op)
        op->tested++;
    for (size_t i = 0; i < ASKER_CONTACTS; i++)
        for (const struct contact *each = domain->asker.contacts[i]; each; each = each->next)
            if (each->queries && each->answered)
                operators_note_load(domain->engine->operators, &each->address, each->queries);
}

static bool serves_domain(const struct domain *domain, const struct address *address)
{
    const struct zone_view *zone = &domain->discovery.zone;
    return servers_have_address(zone->all.count ? zone->all : zone->del, address);
}

/* One server of the parent is as good as another, so none is waited for while one answers, unless
 * it is one of the domain's own too. */
uint32_t domain_silence(const struct domain *domain)
{
    uint32_t silence = domain->asker.valid.silence, at_parent = 0;
    bool parent_answers = false;
    for (size_t i = 0; domain->asker.met_silence && i < ASKER_CONTACTS; i++) {
        for (const struct contact *each = domain->asker.contacts[i]; each; each = each->next) {
            if (is_server_of_parent(domain, &each->address)) {
                at_parent = MAX_OF(at_parent, each->silence);
                parent_answers |= each->answered && !each->silence;
                if (each->silence && serves_domain(domain, &each->address))
                    silence = MAX_OF(silence, each->silence);
            } else {
                silence = MAX_OF(silence, each->silence);
            }
        }
    }
    return parent_answers ? silence : MAX_OF(silence, at_parent);
}
