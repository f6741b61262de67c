/* Groups of servers. */
#include "checks/tally.h"

void tally_add(struct check *c, struct tally *tally, uint64_t key, const struct server *server)
{
    size_t place = 0;
    while (place < tally->count && tally->at[place].key < key)
        place++;
    if (place == tally->count || tally->at[place].key != key) {
        tally->at = arena_extend(c->scratch, tally->at, tally->count, sizeof *tally->at);
        for (size_t i = tally->count++; i > place; i--)
            tally->at[i] = tally->at[i - 1];
        tally->at[place] = (struct tally_group){.key = key};
    }
    set_add(c, &tally->at[place].servers, server);
}

void report_ns_list(struct check *c, enum tag tag, struct servers set)
{
    if (set.count)
        REPORT(c, tag, arg_servers("ns_list", set));
}

void report_ns_ip_list(struct check *c, enum tag tag, struct servers set)
{
    if (set.count)
        REPORT(c, tag, arg_server_ips("ns_ip_list", set));
}
