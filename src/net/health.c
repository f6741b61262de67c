/* Tells a silent server from a failure of our own network.
 *
 * Silence stands only if something else was heard in that family after the last send. Where
 * nothing was, we ask a witness: a server that has answered, or else a root server. While no
 * witness answers, verdicts are held. After an outage, the held queries start afresh.
 *
 * A firewall may pass UDP and stop TCP, so TCP is then judged once more, by itself. Any accepted
 * connection shows that it works, and its witnesses are the last to accept one, and the roots. */
#include "net/internal.h"

enum {
    WITNESS_EVERY_US = US_PER_S, /* how often the list of witnesses takes a new one */
    PATIENCE_MIN_US = 300000,
    ASK_EVERY_US = 500000,
    TCP_PATIENCE_US = PATIENCE_MIN_US + 2 * ASK_EVERY_US, /* its first witness may well be down */
    UNUSABLE_AFTER_ASKS = 6,
    FAILED_FOR_US = 10 * US_PER_S, /* after which a long-running program tries again */
};

static const char *name_of(const struct health *h)
{
    static const char *const names[][FAMILY_COUNT] = {{"IPv4", "IPv6"},
                                                      {"TCP over IPv4", "TCP over IPv6"}};
    return names[h->tcp][h->family];
}

static struct health *health_of(struct transport *t, enum family family, bool tcp)
{
    return tcp ? &t->tcp_health[family] : &t->health[family];
}

void health_init(struct transport *t)
{
    for (int i = 0; i < 2 * FAMILY_COUNT; i++) {
        struct health *h = health_of(t, i % FAMILY_COUNT, i / FAMILY_COUNT);
        h->family = i % FAMILY_COUNT;
        h->tcp = i / FAMILY_COUNT;
        list_init(&h->held);
    }
}

void health_free(struct transport *t)
{
    for (int i = 0; i < 2 * FAMILY_COUNT; i++) {
        struct health *h = health_of(t, i % FAMILY_COUNT, i / FAMILY_COUNT);
        for (size_t j = 0; j < COUNT_OF(h->probes); j++)
            if (h->probes[j].request.query)
                transport_cancel(t, &h->probes[j].request);
    }
}

int64_t health_recovered_us(const struct transport *t, enum family family, bool tcp)
{
    return MAX_OF(t->health[family].recovered_us, tcp ? t->tcp_health[family].recovered_us : 0);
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
    if (question->form.class != CLASS_IN || query->request->role != REQUEST_USER)
        return;
    for (size_t i = 0; i < h->witness_count; i++)
        if (address_equal(&h->witnesses[i].request.exchange.address, &query->peer->address))
            return;
    size_t place =
        h->witness_count < WITNESSES ? h->witness_count++ : 1 + h->witness_turn++ % (WITNESSES - 1);
    set_witness(&h->witnesses[place], &query->peer->address, question);
    h->witnessed_us = t->now_us;
}

static void note_heard(const struct transport *t, struct health *h)
{
    if (h->doubt_us && (h->last_reply_us || h->tcp) && t->now_us - h->doubt_us > h->patience_us)
        h->recovered_us = t->now_us;
    h->last_reply_us = t->now_us;
    h->doubt_us = 0;
}

void health_note_reply(struct transport *t, const struct query *query)
{
    struct health *h = &t->health[query->peer->address.family];
    note_heard(t, h);
    if (question_of(query)->form.tcp)
        note_heard(t, &t->tcp_health[h->family]);
    else if (h->witness_count < 2 || t->now_us - h->witnessed_us > WITNESS_EVERY_US)
        remember_witness(t, h, query);
}

static struct question root_question(const struct health *h)
{
    struct question question = question_dns(NAME_ROOT, TYPE_SOA);
    question.form.tcp = h->tcp;
    return question;
}

void health_note_connected(struct transport *t, const struct peer *peer)
{
    struct health *h = &t->tcp_health[peer->address.family];
    struct question question = root_question(h);
    note_heard(t, h);
    set_witness(&h->witnesses[0], &peer->address, &question);
    h->witness_count = 1;
}

static size_t root_count(const struct transport *t, enum family family)
{
    size_t count = 0;
    SERVERS_EACH (root, t->roots)
        count += root->address.family == family;
    return count;
}

static bool raise_doubt(struct transport *t, struct health *h, const struct query *query)
{
    if (h->last_reply_us > query->sent_us)
        return false;
    if (!root_count(t, h->family) && (h->tcp || !h->witness_count))
        return false;
    if (!h->doubt_us) {
        /* Refusals come at once, and must not set the pace of our questions to witnesses. */
        h->doubt_us = h->ask_us = h->tcp ? MAX_OF(h->ask_us, t->now_us) : t->now_us;
        h->patience_us = h->tcp ? TCP_PATIENCE_US : PATIENCE_MIN_US;
        h->asked = h->failed = 0;
    }
    t->health_due_us = t->now_us;
    return true;
}

static bool raise_tcp_doubt(struct transport *t, const struct query *query)
{
    return question_of(query)->form.tcp &&
           raise_doubt(t, &t->tcp_health[query->peer->address.family], query);
}

bool health_note_timeout(struct transport *t, const struct query *query)
{
    return raise_doubt(t, &t->health[query->peer->address.family], query) ||
           raise_tcp_doubt(t, query);
}

static void settle(struct transport *t, struct query *query)
{
    struct peer *peer = query->peer;
    bool tcp = question_of(query)->form.tcp;
    if (query->first_sent_us < health_recovered_us(t, peer->address.family, tcp)) {
        query_restart(t, query);
        return;
    }
    if (raise_tcp_doubt(t, query)) {
        list_push_back(&t->tcp_health[peer->address.family].held, &query->node);
        return;
    }
    presence_conclude(t, query);
}

void health_give_up(struct transport *t, struct query *query, enum reply_status verdict)
{
    struct health *h = &t->health[query->peer->address.family];
    query->verdict = verdict;
    if (is_witness(query)) {
        h = health_of(t, h->family, question_of(query)->form.tcp);
        h->failed++;
        if (!h->last_reply_us)
            t->health_due_us = h->ask_us = t->now_us;
        query_finish(t, query, verdict);
    } else if (raise_doubt(t, h, query)) {
        list_push_back(&h->held, &query->node);
    } else {
        settle(t, query);
    }
}

/* A server that is itself ignoring us would make our network seem to be down. NULL: ask a root. */
static const struct exchange *choose_witness(struct transport *t, const struct health *h)
{
    if (!h->witness_count || (h->tcp && h->asked % 2))
        return NULL;
    const struct exchange *known = NULL;
    for (size_t i = 0; i < h->witness_count; i++) {
        size_t newest_first = h->witness_count - 1 - (h->asked + i) % h->witness_count;
        known = &h->witnesses[newest_first].request.exchange;
        const struct peer *peer = peer_for(t, &known->address);
        if (h->tcp || peer->timed_out_us <= peer->last_reply_us)
            return known;
    }
    return h->asked % 2 && root_count(t, h->family)
               ? NULL
               : &h->witnesses[h->asked / 2 % h->witness_count].request.exchange;
}

static void ask_witness(struct transport *t, struct health *h)
{
    struct witness *probe = &h->probes[h->asked % COUNT_OF(h->probes)];
    if (probe->request.query)
        transport_cancel(t, &probe->request);
    const struct exchange *known = choose_witness(t, h);
    if (known) {
        set_witness(probe, &known->address, &known->question);
    } else {
        size_t turn = h->witness_count ? h->asked / 2 : h->asked;
        size_t skip = turn % MAX_OF(root_count(t, h->family), 1);
        struct question question = root_question(h);
        SERVERS_EACH (root, t->roots)
            if (root->address.family == h->family && skip-- == 0)
                set_witness(probe, &root->address, &question);
    }
    probe->request.role = REQUEST_WITNESS;
    probe->request.exchange.shared = true;
    transport_submit(t, &probe->request);
    if (h->tcp) /* it may only have seemed closed */
        probe->request.query->peer->presence.tcp_closed_until_us = 0;
    if (!h->asked++)
        h->patience_us += 2L * probe->request.query->peer->smooth_rtt_us;
    h->ask_us = t->now_us + ASK_EVERY_US;
}

static void declare_unusable(struct transport *t, struct health *h)
{
    static const char *const blocked[] = {
        "our network stops TCP over IPv4: no root server accepts TCP from this machine",
        "our network stops TCP over IPv6: no root server accepts TCP from this machine; "
        "open port 53, or use --no-ipv6"};
    const struct health *other = &t->health[!h->family];
    h->unusable = true;
    h->doubt_us = 0;
    if (h->tcp)
        transport_fail(t, blocked[h->family]);
    else if (other->unusable || (!other->last_reply_us && !root_count(t, other->family)))
        transport_fail(t, "no network: no root server can be reached from this machine");
}

static void judge_doubt(struct transport *t, struct health *h)
{
    static const char *const reasons[][FAMILY_COUNT] = {
        {"our network has failed: no server answers over IPv4 any more",
         "our network has failed: no server answers over IPv6 any more"},
        {"our network has failed: no server accepts TCP over IPv4 any more",
         "our network has failed: no server accepts TCP over IPv6 any more"}};
    int64_t lasted_us = t->now_us - h->doubt_us;
    size_t roots = root_count(t, h->family), enough = MAX_OF(roots, UNUSABLE_AFTER_ASKS);
    if (!h->last_reply_us && !h->tcp) {
        if (h->failed >= roots || (h->asked >= enough && lasted_us > timeout_us(t) + US_PER_S))
            declare_unusable(t, h);
    } else if (!h->last_reply_us && h->failed >= enough) { /* others may wait for a descriptor */
        declare_unusable(t, h);
    } else if (lasted_us > (int64_t)t->limits->outage_s * US_PER_S + timeout_us(t)) {
        transport_fail(t, reasons[h->tcp][h->family]);
    } else if (lasted_us > timeout_us(t) + US_PER_S && !h->announced) {
        say("%s has gone silent; waiting up to %u s for our network", name_of(h),
            t->limits->outage_s);
        h->announced = true;
    }
    if (h->doubt_us && !t->failure && h->ask_us <= t->now_us)
        ask_witness(t, h);
}

static void release(struct transport *t, struct health *h)
{
    struct list held;
    list_init(&held);
    list_move_all(&held, &h->held);
    while (!list_empty(&held)) {
        struct query *query = query_of(list_pop(&held));
        if (t->failure || h->unusable)
            query_finish(t, query, t->failure ? REPLY_FAILED : REPLY_WITHHELD);
        else
            settle(t, query);
    }
}

static void announce(struct transport *t, struct health *h)
{
    if (h->unusable && !h->tcp && !h->announced && t->health[!h->family].last_reply_us) {
        say("%s does not work from this machine, so no address of that family is tested",
            name_of(h));
        h->announced = true;
    } else if (!h->unusable && h->announced && !h->doubt_us) {
        say("%s works again", name_of(h));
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
    /* The families come first, since what they release may be held for TCP. */
    for (int i = 0; i < 2 * FAMILY_COUNT; i++) {
        struct health *h = health_of(t, i % FAMILY_COUNT, i / FAMILY_COUNT);
        if (reset) {
            h->doubt_us = 0;
            h->unusable = h->announced = false;
        }
        if (h->doubt_us && !t->failure)
            judge_doubt(t, h);
        if (!h->doubt_us || t->failure) {
            release(t, h);
        } else {
            due_us = MIN_OF(due_us, h->ask_us);
            t->congestion.outage |= t->now_us - h->doubt_us > h->patience_us;
        }
        announce(t, h);
    }
    return due_us;
}
