/* Asks the servers of one zone until one of them helps: RFC 1034 section 5.3.3, steps 2 and 3. */
#include "resolve/referral.h"
#include "resolve/search.h"

static void note_failure(struct poll *poll, enum lookup_ending failure)
{
    poll->failure = MAX_OF(poll->failure, failure);
}

static void note_cap(struct poll *poll, enum lookup_cap cap)
{
    poll->caps |= 1U << cap;
    note_failure(poll, LOOKUP_CAPPED);
}

static void hear(const struct search *search, struct poll *poll, const struct cut *cut,
                 const struct address *address, struct question question)
{
    const struct reply *reply = inquiry_ask(
        (struct inquiry){search->resolver->asker, address, question, search->flags, true});
    struct appraisal appraisal = search->rules->appraise(reply, cut->zone, question);
    poll->asked = true;
    poll->pending |= reply->status == REPLY_PENDING;
    note_failure(poll, reply_answered(reply) ? LOOKUP_LAME : LOOKUP_SILENT);
    if (appraisal.worth > poll->appraisal.worth) {
        poll->reply = reply;
        poll->appraisal = appraisal;
        poll->sender = address;
    }
}

size_t poll_first_place(const dname *name)
{
    size_t place = 0;
    for (size_t i = 0, size = name_size(name); i < size; i++)
        place = (place * 31 + name[i]) % 65521;
    return place;
}

/* Asks one server, then two more, then four, until one gives a good reply. Which one is first
 * follows from the name, so that the load is spread and yet every domain asks the same. */
static void poll_servers(const struct search *search, struct poll *poll, const struct cut *cut,
                         struct servers servers, struct question question)
{
    struct asker *asker = search->resolver->asker;
    size_t first = poll_first_place(question.name), asked = 0;
    for (size_t i = 0; i < servers.count && !budget_is_spent(&asker->budget); i++) {
        const struct address *address = &servers.at[(first + i) % servers.count]->address;
        enum withheld withheld = asker_contact(asker, address)->withheld;
        if (withheld) {
            poll->barred = true;
            poll->barred_by_us |= withheld != WITHHELD_PRIVATE;
            continue;
        }
        if (++*search->steps > search->rules->steps_max) {
            note_cap(poll, CAP_STEPS);
            return;
        }
        hear(search, poll, cut, address, question);
        asked++;
        if ((asked & (asked + 1)) == 0 && poll_is_over(poll))
            return;
    }
}

/* A lookup that comes back to a zone whose servers are being sought leaves their other names to
 * the outer one. */
static bool is_cycle(const struct search *search, const struct cut *cut, const dname *name)
{
    for (const struct search *each = search; each; each = each->outer)
        if (name_equal(each->name, name) ||
            (search->rules->doubts && each->needed_for && name_equal(each->needed_for, cut->zone)))
            return true;
    return false;
}

static bool may_nest(const struct search *search, struct poll *poll, const struct cut *cut,
                     const dname *name, size_t tried)
{
    if (is_cycle(search, cut, name))
        note_failure(poll, LOOKUP_DELEGATION_CYCLE);
    else if (tried == search->rules->names_max)
        note_cap(poll, CAP_SERVERS);
    else if (search->nesting == search->rules->nesting_max)
        note_cap(poll, CAP_DEPTH);
    else if (*search->steps >= search->rules->steps_max)
        note_cap(poll, CAP_STEPS);
    else
        return true;
    return false;
}

static void poll_name(const struct search *search, struct poll *poll, const struct cut *cut,
                      const dname *name, struct question question)
{
    struct asker *asker = search->resolver->asker;
    struct search inner = *search;
    inner.outer = search;
    inner.needed_for = cut->zone;
    inner.nesting++;
    uint64_t misses = asker->misses;
    struct host host = search_host(&inner, name, search_scratch(search), &poll->caps);
    poll->pending = asker->misses != misses;
    poll->barred |= host.withheld;
    poll->barred_by_us |= host.withheld;
    if (host.ending != LOOKUP_WITHHELD && host.ending != LOOKUP_ALIAS_LOOP)
        note_failure(poll, host.ending);
    poll_servers(search, poll, cut, host.servers, question);
}

void poll_cut(struct search *search, struct poll *poll, const struct cut *cut,
              struct question question)
{
    note_failure(poll, LOOKUP_NO_SERVER);
    poll_servers(search, poll, cut, cut->servers, question);
    /* Names without glue come first. The others follow, as glue may be stale or of one family. */
    size_t tried = 0;
    for (int glued = 0; glued <= search->rules->doubts; glued++) {
        NAMES_EACH (name, cut->names) {
            if (poll_is_over(poll) || budget_is_spent(&search->resolver->asker->budget))
                return;
            if (name_is_within(name, cut->zone) || servers_have_name(cut->servers, name) != glued)
                continue;
            search->entangled = true;
            if (may_nest(search, poll, cut, name, tried)) {
                tried++;
                poll_name(search, poll, cut, name, question);
            }
        }
    }
}
