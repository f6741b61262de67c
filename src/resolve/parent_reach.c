/* Whether the servers at the end of a walk still answer us. */
#include "resolve/parent_reach.h"

bool parent_in_doubt(struct asker *asker, const struct walk *walk)
{
    bool any = false;
    for (size_t i = 0; walk && i < walk->arrival_count; i++) {
        const struct contact *contact = asker_contact(asker, &walk->arrivals[i].server->address);
        if (!contact->withheld && !contact->silent)
            return false;
        any |= contact->silent;
    }
    return any;
}

enum parent_reach parent_reach(struct asker *asker, const struct walk *walk)
{
    if (walk && walk->registry_silent)
        return PARENT_UNREACHABLE;
    if (!walk || !parent_in_doubt(asker, walk))
        return PARENT_REACHED;
    uint64_t misses = asker->misses;
    bool answered = false, away = false;
    for (size_t i = 0; i < walk->arrival_count; i++) {
        const struct stop *stop = &walk->arrivals[i];
        answered |= reply_answered(asker_ask(asker, &stop->server->address,
                                             question_dns(stop->zone, TYPE_SOA), ASK_URGENT));
        away |= asker_contact(asker, &stop->server->address)->away;
    }
    if (asker->misses != misses)
        return PARENT_REACH_PENDING;
    if (!answered)
        return PARENT_UNREACHABLE;
    return away ? PARENT_WAS_AWAY : PARENT_REACHED;
}
