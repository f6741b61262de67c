/* Tells a silent server from a failure of our own network.
 *
 * Silence stands only if something else was heard in that family after the last send. Where
 * nothing was, we ask a witness: a server that has answered, or else a root server. While no
 * witness answers, verdicts are held. After an outage, the held queries start afresh. */
#include "net/internal.h"

enum {
    WITNESS_EVERY_US = US_PER_S, /* how often the list of witnesses takes a new one */
    PATIENCE_MIN_US = 300000,
    ASK_EVERY_US = 500000,
    UNUSABLE_AFTER_ASKS = 6,
    FAILED_FOR_US = 10 * US_PER_S, /* after which a long-running program tries again */
};

static const char *const family_names[] = {"IPv4", "IPv6"};

bool health_is_probe(const struct transport *t, const struct request *request)
{
    return request->owner == t;
}

static void set_witness(struct witness *witness, const struct address *address,
                        const struct question *question)
{
    memcpy(witness->name, question->name, name_size(question->name));
    witness->request = (struct request){
        .exchange = {.question = {witness->name, question->form}, .address = *address}};
}

static void remember_witness(struct transport *t, struct health *h, const struct query *query)
{
    const struct question *question = question_of(query);
    if (question->form.tcp || question->form.class != CLASS_IN ||
        health_is_probe(t, query->request))
        return;
    for (size_t i = 0; i < h->witness_count; i++)
        if (address_equal(&h->witnesses[i].request.exchange.address, &query->peer->address))
            return;
    size_t place =
        h->witness_count < WITNESSES ? h->witness_count++ : 1 + h->witness_turn++ % (WITNESSES - 1);
    set_witness(&h->witnesses[place], &query->peer->address, question);
    h->witnessed_us = t->now_us;
}

void health_note_reply(struct transport *t, const struct query *query)
{
    struct health *h = &t->health[query->peer->address.family];
    if (h->doubt_us && h->last_reply_us && t->now_us - h->doubt_us > h->patience_us)
        h->recovered_us = t->now_us;
    h->last_reply_us = t->now_us;
    h->doubt_us = 0;
    if (h->witness_count < 2 || t->now_us - h->witnessed_us > WITNESS_EVERY_US)
        remember_witness(t, h, query);
}

static size_t root_count(const struct transport *t, enum family family)
{
    size_t count = 0;
    SERVERS_EACH (root, t->roots)
        count += root->address.family == family;
    return count;
}

bool health_note_timeout(struct transport *t, const struct query *query)
{
    enum family family = query->peer->address.family;
    struct health *h = &t->health[family];
    if (h->last_reply_us > query->sent_us || (!h->witness_count && !root_count(t, family)))
        return false;
    if (!h->doubt_us) {
        h->doubt_us = h->ask_us = t->now_us;
        h->patience_us = PATIENCE_MIN_US;
        h->asked = h->unroutable = 0;
    }
    t->health_due_us = t->now_us;
    return true;
}

static void settle(struct transport *t, struct query *query)
{
    struct peer *peer = query->peer;
    if (query->first_sent_us < t->health[peer->address.family].recovered_us) {
        transport_restart(t, query);
        return;
    }
    if (query->request->presumable && !question_of(query)->form.tcp &&
        MAX_OF(peer->last_reply_us, peer->foreign_us) < query->first_sent_us - US_PER_S)
        peer_note_silent_domain(peer, query->request->domain);
    transport_finish(t, query, query->verdict);
}

void health_give_up(struct transport *t, struct query *query, enum reply_status verdict)
{
    struct health *h = &t->health[query->peer->address.family];
    query->verdict = verdict;
    if (health_is_probe(t, query->request)) {
        h->unroutable++;
        if (!h->last_reply_us)
            t->health_due_us = h->ask_us = t->now_us;
        transport_finish(t, query, verdict);
    } else if (health_note_timeout(t, query)) {
        list_push_back(&h->held, &query->node);
    } else {
        settle(t, query);
    }
}

static void ask_witness(struct transport *t, enum family family)
{
    struct health *h = &t->health[family];
    struct witness *probe = &h->probes[h->asked % COUNT_OF(h->probes)];
    if (probe->request.query)
        transport_cancel(t, &probe->request);
    if (h->witness_count) {
        size_t newest_first = h->witness_count - 1 - h->asked % h->witness_count;
        const struct exchange *known = &h->witnesses[newest_first].request.exchange;
        set_witness(probe, &known->address, &known->question);
    } else {
        size_t skip = h->asked % MAX_OF(root_count(t, family), 1);
        struct question question = question_dns(NAME_ROOT, TYPE_SOA);
        SERVERS_EACH (root, t->roots)
            if (root->address.family == family && skip-- == 0)
                set_witness(probe, &root->address, &question);
    }
    probe->request.owner = t;
    probe->request.exchange.shared = true;
    transport_submit(t, &probe->request);
    if (!h->asked++)
        h->patience_us += 2L * probe->request.query->peer->smooth_rtt_us;
    h->ask_us = t->now_us + ASK_EVERY_US;
}

static void fail(struct transport *t, const char *why)
{
    t->failure = why;
    t->failed_us = t->now_us;
}

static void declare_unusable(struct transport *t, enum family family)
{
    enum family other = family == FAMILY_IPV4 ? FAMILY_IPV6 : FAMILY_IPV4;
    t->health[family].unusable = true;
    t->health[family].doubt_us = 0;
    if (t->health[other].unusable || (!t->health[other].last_reply_us && !root_count(t, other)))
        fail(t, "no network: no root server can be reached from this machine");
}

static void judge_doubt(struct transport *t, enum family family)
{
    struct health *h = &t->health[family];
    int64_t lasted_us = t->now_us - h->doubt_us;
    if (!h->last_reply_us) {
        size_t roots = root_count(t, family);
        bool tried_all = h->asked >= MAX_OF(roots, UNUSABLE_AFTER_ASKS);
        if (h->unroutable >= roots || (tried_all && lasted_us > timeout_us(t) + US_PER_S))
            declare_unusable(t, family);
    } else if (lasted_us > (int64_t)t->limits->outage_s * US_PER_S + timeout_us(t)) {
        fail(t, family == FAMILY_IPV4
                    ? "our network has failed: no server answers over IPv4 any more"
                    : "our network has failed: no server answers over IPv6 any more");
    } else if (lasted_us > timeout_us(t) + US_PER_S && !h->announced) {
        say("no server answers over %s any more; waiting up to %u s for our network",
            family_names[family], t->limits->outage_s);
        h->announced = true;
    }
    if (h->doubt_us && !t->failure && h->ask_us <= t->now_us)
        ask_witness(t, family);
}

static void release(struct transport *t, struct health *h)
{
    struct list held;
    list_init(&held);
    list_move_all(&held, &h->held);
    while (!list_empty(&held)) {
        struct query *query = query_of(list_pop(&held));
        if (t->failure || h->unusable)
            transport_finish(t, query, t->failure ? REPLY_FAILED : REPLY_WITHHELD);
        else
            settle(t, query);
    }
}

static void announce(struct transport *t, enum family family)
{
    struct health *h = &t->health[family];
    if (h->unusable && !h->announced && t->health[!family].last_reply_us) {
        say("%s does not work from this machine, so no address of that family is tested",
            family_names[family]);
        h->announced = true;
    } else if (!h->unusable && h->announced && !h->doubt_us) {
        say("%s works again", family_names[family]);
        h->announced = false;
    }
}

int64_t health_turn(struct transport *t)
{
    int64_t due_us = INT64_MAX;
    bool reset = t->failure && t->now_us - t->failed_us > FAILED_FOR_US;
    if (reset)
        t->failure = NULL;
    t->congestion.outage = false;
    for (int family = 0; family < FAMILY_COUNT; family++) {
        struct health *h = &t->health[family];
        if (reset) {
            h->doubt_us = 0;
            h->unusable = h->announced = false;
        }
        if (h->doubt_us && !t->failure)
            judge_doubt(t, family);
        if (!h->doubt_us || t->failure) {
            release(t, h);
        } else {
            due_us = MIN_OF(due_us, h->ask_us);
            t->congestion.outage |= t->now_us - h->doubt_us > h->patience_us;
        }
        announce(t, family);
    }
    return due_us;
}
