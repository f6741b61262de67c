/* Tells when a referral may have lost glue, and asks for it again. */
#include "resolve/referral.h"

enum {
    PLAIN_SIZE = 512,
    EDNS_SIZE = 1232,
    A_SIZE = 16, /* of a record whose owner is a pointer */
    AAAA_SIZE = 28,
    SET_SIZE = 4 * AAAA_SIZE, /* a name's records of one type are left out together */
};

static const struct reply *ask_in_form(struct inquiry inquiry, uint16_t udp_size, bool tcp)
{
    struct question question = inquiry.question;
    question.form.udp_size = MAX_OF(question.form.udp_size, udp_size);
    question.form.tcp = tcp;
    question.form.keep_truncated = !tcp;
    if (inquiry.charged && !budget_charge(inquiry.asker, inquiry.address, &question))
        return reply_without_content(REPLY_WITHHELD);
    unsigned flags = tcp ? inquiry.flags & ~(unsigned)ASK_GATING : inquiry.flags;
    return asker_ask(inquiry.asker, inquiry.address, question, flags);
}

static bool may_ask_again(struct inquiry inquiry)
{
    return !inquiry.asker->network->settings->replays_first_release;
}

const struct reply *inquiry_ask(struct inquiry inquiry)
{
    const struct reply *reply = ask_in_form(inquiry, 0, false);
    if (!reply->tc)
        return reply;
    reply = ask_in_form(inquiry, 0, true);
    if (reply->status != REPLY_SILENT || !may_ask_again(inquiry))
        return reply;
    const struct reply *roomy = ask_in_form(inquiry, EDNS_SIZE, false);
    return roomy->tc ? reply : roomy;
}

/* They are in the answer where the parent's server has the zone too. */
static struct section ns_section(const struct reply *reply, const dname *zone)
{
    return section_first(reply->answer, zone, TYPE_NS) ? reply->answer : reply->authority;
}

/* Whether the glue that the parent could have for these servers might not have fitted. */
static bool is_tight(const struct reply *reply, const dname *parent, const dname *zone, size_t room)
{
    struct section section = ns_section(reply, zone);
    size_t absent = 0;
    bool may_have_glue = false;
    RR_EACH (ns, section, zone, TYPE_NS) {
        const dname *name = rr_target(ns);
        if (!name_is_within(name, parent))
            continue;
        may_have_glue = true;
        absent += section_first(reply->additional, name, TYPE_A) ? 0 : A_SIZE;
        absent += section_first(reply->additional, name, TYPE_AAAA) ? 0 : AAAA_SIZE;
    }
    size_t needed = absent ? MAX_OF(absent, SET_SIZE) : AAAA_SIZE;
    return may_have_glue && reply->wire_size <= room && reply->wire_size + needed > room;
}

/* Some servers send all glue or none, so the size of a reply does not tell. */
static bool lacks_needed_glue(const struct reply *reply, const dname *zone)
{
    if (reply->answer.count || reply->wire_size > PLAIN_SIZE)
        return false;
    RR_EACH (ns, reply->authority, zone, TYPE_NS) {
        const dname *name = rr_target(ns);
        if (name_is_within(name, zone) && !section_first(reply->additional, name, TYPE_A) &&
            !section_first(reply->additional, name, TYPE_AAAA))
            return true;
    }
    return false;
}

static bool can_replace(const struct reply *again, const struct reply *reply, const dname *zone)
{
    return reply_noerror(again) && !again->tc && !again->answer.count == !reply->answer.count &&
           section_first(ns_section(again, zone), zone, TYPE_NS) &&
           again->additional.count >= reply->additional.count;
}

const struct reply *referral_complete(struct inquiry inquiry, const struct reply *reply,
                                      const dname *parent, const dname *zone)
{
    if (!may_ask_again(inquiry) ||
        !(is_tight(reply, parent, zone, PLAIN_SIZE) || lacks_needed_glue(reply, zone)))
        return reply;
    const struct reply *again = ask_in_form(inquiry, EDNS_SIZE, false);
    if (again->status == REPLY_PENDING)
        return again;
    if (can_replace(again, reply, zone)) {
        reply = again;
        if (reply->edns && !is_tight(reply, parent, zone, EDNS_SIZE))
            return reply;
    }
    again = ask_in_form(inquiry, 0, true);
    return again->status == REPLY_PENDING || can_replace(again, reply, zone) ? again : reply;
}
