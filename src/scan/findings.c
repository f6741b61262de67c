/* Keeps what the test cases report for the diagnosis: each tag, and the servers that it names. */
#include "scan/domain.h"

static struct finding *finding_of(struct run *run, int row)
{
    for (struct finding *finding = run->findings; finding; finding = finding->next)
        if (finding->row == row)
            return finding;
    struct finding finding = {run->findings, row, {0}};
    return run->findings = arena_copy(run->check.scratch, &finding, sizeof finding);
}

static bool names_server(const struct arg *arg, const struct server *server)
{
    switch (arg->kind) {
    case ARG_SERVER:
        return address_equal(&((const struct server *)arg->data)->address, &server->address);
    case ARG_ADDRESS:
        return address_equal(arg->data, &server->address);
    case ARG_SERVERS:
    case ARG_SERVER_IPS:
        return servers_have_address(
            (struct servers){(const struct server **)arg->data, (size_t)arg->number},
            &server->address);
    case ARG_NAME:
        return !strcmp(arg->name, "nsname") && name_equal(arg->data, server->name);
    default:
        return false;
    }
}

void findings_note(struct run *run, int row, const struct arg *args, size_t count)
{
    struct finding *finding = finding_of(run, row);
    /* The zone's own records of its servers outlast the run, and those in `args` may not. */
    const struct servers known[] = {run->check.zone->all, run->check.zone->parent};
    /* A name beside an address only says whose address it is. */
    bool by_address = false;
    for (size_t i = 0; i < count; i++)
        by_address |= args[i].kind == ARG_ADDRESS;
    for (size_t i = 0; i < count; i++) {
        bool named = false;
        if (args[i].kind == ARG_NUMBER || (by_address && args[i].kind == ARG_NAME))
            continue;
        for (size_t side = 0; side < COUNT_OF(known) && !named; side++) {
            SERVERS_EACH (server, known[side]) {
                if (names_server(&args[i], server)) {
                    servers_add(run->check.scratch, &finding->servers, server);
                    named = true;
                }
            }
        }
    }
}

void findings_keep(struct run *run)
{
    struct domain *domain = run->domain;
    struct arena *arena = &domain->asker.arena;
    for (const struct finding *each = run->findings; each; each = each->next) {
        struct finding kept = {domain->findings, each->row, each->servers};
        kept.servers.at = arena_copy(arena, each->servers.at, each->servers.count * sizeof(void *));
        domain->findings = arena_copy(arena, &kept, sizeof kept);
    }
}
