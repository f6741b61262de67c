/* Whether an address is there, and so whether its silence is a finding.
 *
 *   UNHEARD ── reply ──▶ THERE ◀────── the control question is answered ───────┐
 *      │                   │ a question is ignored, and nothing later answered │
 *      │ a question        ▼                                                   │
 *      │ is given up    DOUBTED ───────────────────────────────────────────────┘
 *      ▼                   │ the control question is ignored too
 *   WATCHED                ▼
 *      │ a minute, and    AWAY ── --patience ──▶ LOST
 *      ▼ one more question
 *    DEAD                         Any reply over UDP leads back to THERE.
 *
 * What an address ignores while THERE or DEAD is a finding, over UDP and TCP alike. While it is
 * WATCHED, AWAY or LOST, it gets nothing but a probe now and then, and its questions end at once,
 * marked with the number of the silence. With no patience those three and DOUBTED are left out.
 *
 * A TCP port may fail by itself, in a restart. One that has worked gets a spell to come back. */
#include <stdlib.h>

#include "net/internal.h"

enum {
    WATCH_S = 60,
    PROBE_FIRST_US = 2 * US_PER_S, /* later ones wait a quarter of the silence so far */
    PROBE_LAST_US = 10 * US_PER_S,
    PROBE_LOST_US = 60 * US_PER_S,
    IGNORES_ALL_AFTER = 16, /* timeouts in a row, which may be a limiter's penalty */
    DEAD_AFTER_DOMAINS = 3,
    TRIES_DEAD = 2,
    TRIES_UNHEARD = 3,
    TRIES_PENALTY = 10,
    SPELL_US = 30 * US_PER_S,
    CLOSED_AFTER_FAILURES = 6, /* twice that for a port that has answered */
};

static void set_control(struct peer *peer, const struct question *question)
{
    struct exchange *exchange = &peer->presence.control.exchange;
    size_t size = name_size(question->name);
    dname *name = memcpy(xmalloc(size), question->name, size);
    free((void *)exchange->question.name);
    *exchange = (struct exchange){{name, question->form}, .address = peer->address};
}

static void cancel_control(struct transport *t, struct peer *peer)
{
    if (peer->presence.control.query)
        transport_cancel(t, &peer->presence.control);
}

static void ask_control(struct transport *t, struct peer *peer, enum request_role role)
{
    cancel_control(t, peer);
    peer->presence.control.role = role;
    peer->presence.control.urgent = true;
    transport_submit(t, &peer->presence.control);
}

static void set_timer(struct transport *t, struct peer *peer, int64_t after_us)
{
    timer_set(&t->presence_timers, &peer->presence.timer, t->now_us + after_us);
}

static void enter(struct transport *t, struct peer *peer, enum presence_state state)
{
    struct presence *p = &peer->presence;
    struct budget *group = peer->budgets[BUDGET_OPERATOR];
    p->state = state;
    timer_cancel(&p->timer);
    if (state >= PRESENCE_WATCHED && !p->silence) {
        p->silence = ++t->silence_count;
        table_put(&t->silences, &p->silence, sizeof p->silence, peer);
        if (group)
            list_push_back(&group->absent, &p->node);
    } else if (state < PRESENCE_WATCHED && p->silence) {
        table_remove(&t->silences, &p->silence, sizeof p->silence);
        p->silence = 0;
        list_remove(&p->node);
    }
    if (state >= PRESENCE_DOUBTED)
        set_timer(t, peer, PROBE_FIRST_US);
    peer_wake(t, peer);
}

/* Ends a query of an address whose silence is not settled, or keeps it until it is. */
static void set_aside(struct transport *t, struct query *query)
{
    struct presence *p = &query->peer->presence;
    if (t->limits->puts_aside || p->state == PRESENCE_LOST) {
        query->request->exchange.silence = p->silence;
        query_finish(t, query, REPLY_SILENT);
    } else {
        query_detach(t, query);
        list_push_back(&p->held, &query->node);
    }
}

static void release_held(struct transport *t, struct peer *peer,
                         void (*each)(struct transport *t, struct query *query))
{
    struct list held;
    list_init(&held);
    list_move_all(&held, &peer->presence.held);
    while (!list_empty(&held))
        each(t, query_of(list_pop(&held)));
}

/* The address was there all along, so the try that it ignored counts. */
static void go_on(struct transport *t, struct query *query)
{
    if (question_of(query)->form.tcp)
        query_finish(t, query, REPLY_SILENT);
    else
        timer_set(&t->timeouts, &query->timer, t->now_us);
}

/* It may have been gone for a moment. */
static void try_again(struct transport *t, struct query *query)
{
    query->sends -= query->sends > 1;
    query->strikes = 0;
    query_enqueue(t, query);
}

/* An operator's addresses mostly come back together. */
static void probe_siblings(struct transport *t, const struct peer *peer)
{
    struct budget *group = peer->budgets[BUDGET_OPERATOR];
    if (!group)
        return;
    LIST_EACH (node, &group->absent) {
        struct peer *sibling = CONTAINER_OF(node, struct peer, presence.node);
        const struct query *probe = sibling->presence.control.query;
        if (!probe || (probe->sends && t->now_us - probe->sent_us > US_PER_S))
            ask_control(t, sibling, REQUEST_PROBE);
    }
}

static void note_there(struct transport *t, struct peer *peer, const struct query *query)
{
    struct presence *p = &peer->presence;
    enum presence_state was = p->state;
    bool at_once = !p->control.query || p->control.query->sends <= 1;
    if (p->control.query != query)
        cancel_control(t, peer);
    enter(t, peer, PRESENCE_THERE);
    if (was == PRESENCE_DOUBTED) {
        release_held(t, peer, at_once ? go_on : try_again);
    } else if (was != PRESENCE_UNHEARD && t->limits->patience_s) {
        p->back_us = t->now_us;
        p->connect_failures = p->mute_timeouts = 0;
        p->tcp_failing_us = 0;
        release_held(t, peer, query_restart);
        probe_siblings(t, peer);
    }
}

void presence_note_reply(struct transport *t, struct query *query, int64_t sent_us,
                         const uint8_t *wire)
{
    struct peer *peer = query->peer;
    struct presence *p = &peer->presence;
    peer->last_reply_us = t->now_us;
    p->proof_us = MAX_OF(p->proof_us, sent_us);
    p->timeouts = p->timeout_owners = p->silent_domains = 0;
    p->timeout_owner = p->silent_owner = 0;
    if (p->state != PRESENCE_THERE) {
        list_remove(&query->node); /* a late reply may be to a query that is held */
        note_there(t, peer, query);
    }
    if (!p->control_is_good && t->limits->patience_s && !p->control.query) {
        set_control(peer, question_of(query));
        p->control_is_good = (wire[3] & 15) == RCODE_NOERROR && !(wire[2] & 2);
    }
}

void presence_note_foreign(struct transport *t, struct peer *peer)
{
    peer->foreign_us = t->now_us;
    peer->presence.silent_domains = 0;
    if (peer->presence.state == PRESENCE_DEAD)
        enter(t, peer, PRESENCE_UNHEARD);
}

static bool ignores_all(const struct peer *peer)
{
    return peer->presence.state == PRESENCE_THERE && peer->presence.timeouts >= IGNORES_ALL_AFTER &&
           peer->presence.timeout_owners >= DEAD_AFTER_DOMAINS;
}

void presence_note_timeout(struct transport *t, const struct query *query)
{
    struct peer *peer = query->peer;
    struct presence *p = &peer->presence;
    if (peer->last_reply_us >= query->sent_us || t->limits->patience_s)
        return;
    p->timeouts++;
    p->timeout_owners += query->request->domain != p->timeout_owner;
    p->timeout_owner = query->request->domain;
    if (ignores_all(peer) || (p->state == PRESENCE_DEAD && peer->last_reply_us))
        p->ignored_all_us = t->now_us;
}

bool presence_doubt(struct transport *t, const struct query *query)
{
    struct peer *peer = query->peer;
    struct presence *p = &peer->presence;
    if (!t->limits->patience_s || query->request->role != REQUEST_USER ||
        p->proof_us >= query->sent_us)
        return false;
    if (p->state == PRESENCE_THERE) {
        p->since_us = MAX_OF(query->first_sent_us, peer->last_reply_us);
        enter(t, peer, PRESENCE_DOUBTED);
        ask_control(t, peer, REQUEST_CONTROL);
    }
    return p->state == PRESENCE_DOUBTED;
}

bool presence_takes(struct transport *t, struct query *query)
{
    struct presence *p = &query->peer->presence;
    if (p->silence && query->request->role == REQUEST_USER)
        set_aside(t, query);
    else if ((query->sends > 1 || query->last_try || question_of(query)->form.tcp) &&
             presence_doubt(t, query))
        list_push_back(&p->held, &query->node);
    else
        return false;
    return true;
}

static bool has_sibling_away(const struct peer *peer)
{
    struct budget *group = peer->budgets[BUDGET_OPERATOR];
    if (group)
        LIST_EACH (node, &group->absent)
            if (CONTAINER_OF(node, struct presence, node)->state == PRESENCE_AWAY)
                return true;
    return false;
}

static void control_is_ignored(struct transport *t, struct peer *peer)
{
    struct presence *p = &peer->presence;
    /* An address that is first asked during its operator's outage is watched until that ends. */
    if (p->state == PRESENCE_DOUBTED) {
        enter(t, peer, PRESENCE_AWAY);
        release_held(t, peer, set_aside);
    } else if (p->state == PRESENCE_WATCHED && !has_sibling_away(peer)) {
        enter(t, peer, PRESENCE_DEAD);
        release_held(t, peer, query_restart);
    }
}

/* With no patience, an address that ignores whole domains soon costs little. */
static void note_silent_domain(struct transport *t, struct peer *peer, uint64_t owner)
{
    struct presence *p = &peer->presence;
    p->silent_domains += owner != p->silent_owner;
    p->silent_owner = owner;
    if (p->silent_domains >= (peer->last_reply_us || t->limits->tries ? DEAD_AFTER_DOMAINS : 1))
        enter(t, peer, PRESENCE_DEAD);
}

void presence_conclude(struct transport *t, struct query *query)
{
    struct peer *peer = query->peer;
    struct presence *p = &peer->presence;
    const struct request *request = query->request;
    bool tcp = question_of(query)->form.tcp;
    bool unheard = MAX_OF(peer->last_reply_us, peer->foreign_us) < query->first_sent_us - US_PER_S;
    if (request->role != REQUEST_USER || query->verdict != REPLY_SILENT) {
        bool control = request->role == REQUEST_CONTROL;
        query_finish(t, query, query->verdict);
        if (control)
            control_is_ignored(t, peer);
        return;
    }
    if (query->first_sent_us < p->back_us) {
        query_restart(t, query);
        return;
    }
    if (!t->limits->patience_s && request->presumable && unheard && !tcp) {
        note_silent_domain(t, peer, request->domain);
    } else if (t->limits->patience_s && p->state == PRESENCE_UNHEARD && unheard && !tcp) {
        struct question plain = question_dns(question_of(query)->name, TYPE_SOA);
        set_control(peer, &plain);
        p->since_us = query->first_sent_us;
        enter(t, peer, PRESENCE_WATCHED);
    }
    if (!presence_takes(t, query))
        query_finish(t, query, REPLY_SILENT);
}

void presence_expire(struct transport *t, struct peer *peer)
{
    struct presence *p = &peer->presence;
    int64_t lasted_us = t->now_us - p->since_us;
    int64_t left_us = (int64_t)t->limits->patience_s * US_PER_S - lasted_us;
    if (p->state == PRESENCE_WATCHED && !has_sibling_away(peer))
        left_us = MIN_OF(left_us, (int64_t)WATCH_S * US_PER_S - lasted_us);
    if (left_us <= 0 &&
        (p->state == PRESENCE_AWAY || (p->state == PRESENCE_WATCHED && has_sibling_away(peer)))) {
        enter(t, peer, PRESENCE_LOST);
        release_held(t, peer, set_aside);
    }
    bool decides = p->state == PRESENCE_DOUBTED || (p->state == PRESENCE_WATCHED && left_us <= 0);
    if (!p->control.query || (decides && p->control.role == REQUEST_PROBE))
        ask_control(t, peer, decides ? REQUEST_CONTROL : REQUEST_PROBE);
    int64_t wait_us = MIN_OF(MAX_OF(lasted_us / 4, PROBE_FIRST_US), PROBE_LAST_US);
    if (p->state == PRESENCE_LOST)
        wait_us = PROBE_LOST_US;
    set_timer(t, peer, left_us > 0 ? MIN_OF(wait_us, left_us) : wait_us);
}

bool presence_allows(struct transport *t, struct peer *peer)
{
    struct list *queues[] = {&peer->udp_queue, &peer->tcp.queue, &peer->tcp.alone_queue,
                             &peer->transfers.queue};
    for (size_t i = 0; peer->presence.silence && i < COUNT_OF(queues); i++)
        LIST_EACH (node, queues[i])
            if (query_of(node)->request->role == REQUEST_USER)
                set_aside(t, query_of(node));
    return peer->presence.state != PRESENCE_DOUBTED;
}

bool presence_is_hopeless(const struct transport *t, const struct query *query)
{
    return query->request->presumable && !query->peer->last_reply_us && !t->limits->tries;
}

unsigned presence_tries(const struct transport *t, const struct query *query)
{
    const struct peer *peer = query->peer;
    enum request_role role = query->request->role;
    double loss = loss_share(&t->loss);
    if (role == REQUEST_WITNESS || role == REQUEST_PROBE || presence_is_hopeless(t, query))
        return 1;
    if (t->limits->tries && role == REQUEST_USER)
        return t->limits->tries;
    unsigned tries = TRIES_UNHEARD;
    if (peer->presence.state == PRESENCE_DEAD)
        tries = loss > 0.01 ? TRIES_UNHEARD : TRIES_DEAD;
    else if (peer->last_reply_us)
        tries = ignores_all(peer) ? TRIES_PENALTY : peer_tries(peer, loss);
    return MAX_OF(tries, t->limits->tries_least);
}

void presence_forget(struct transport *t, struct peer *peer)
{
    cancel_control(t, peer);
    enter(t, peer, PRESENCE_UNHEARD);
    free((void *)peer->presence.control.exchange.question.name);
}

/* The TCP port */

unsigned presence_failures_to_close(const struct transport *t, const struct peer *peer)
{
    if (peer->presence.tcp_answered_us)
        return 2 * CLOSED_AFTER_FAILURES;
    return peer->presence.state == PRESENCE_DEAD && !t->limits->tries ? 1 : CLOSED_AFTER_FAILURES;
}

bool presence_port_may_return(const struct transport *t, const struct peer *peer)
{
    const struct presence *p = &peer->presence;
    return !t->limits->tries && p->tcp_answered_us &&
           (!p->tcp_failing_us || t->now_us - p->tcp_failing_us < SPELL_US);
}

bool presence_port_is_closed(const struct transport *t, const struct peer *peer)
{
    const struct presence *p = &peer->presence;
    return p->connect_failures >= presence_failures_to_close(t, peer) &&
           t->now_us < p->tcp_closed_until_us && !presence_port_may_return(t, peer);
}
