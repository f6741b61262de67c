/* Carries questions to servers and their replies back: pacing, resends, TCP, and the decision
 * that silence is the server's and not our own.
 *
 *   submit ─▶ queued ─▶ in flight ─▶ answered
 *               ▲          │ timer
 *               ├─ resend ◀┤
 *               │          ▼ last try
 *               └─ outage ─ held until our network and the address are seen to work ─▶ silent
 *
 * A zone transfer that the rationing does not allow ends as REPLY_WITHHELD.
 */
#pragma once

#include "dns/exchange.h"
#include "dns/server.h"
#include "net/counters.h"
#include "net/limits.h"
#include "net/link.h"

struct transport;
struct query;
struct budget;

enum request_role {
    REQUEST_USER,
    REQUEST_WITNESS, /* the transport's own, to learn whether our network works */
    REQUEST_CONTROL, /* the same, whether an address is there */
    REQUEST_PROBE,   /* the same, sent once, and only a reply decides anything */
};

/* The caller keeps it in place from transport_submit until it is done or cancelled. */
struct request {
    struct exchange exchange; /* the transport sets `sends`, `rtt_us`, `away` and `silence` */
    struct query *query;      /* NULL unless under way */
    void *owner;
    const void *prefetched[3]; /* what the owner will read on a reply; may be stale or NULL */
    uint64_t domain;           /* tells the requests of one domain from another's; not 0 */
    bool gating;               /* new domains need this server too: see transport_congestion */
    bool urgent;               /* goes ahead of those that wait for the address */
    bool presumable;           /* the address has ignored this domain, and if dead is not asked */
    bool insists; /* a transfer that was allowed last night: it gets what others may not */
    uint8_t role; /* enum request_role */
};

/* None of these is called from within transport_submit, and none may call the transport. */
struct transport_user {
    /* Parses a matching reply into the exchange. False if it is no DNS message. */
    bool (*accept)(struct request *request, const uint8_t *wire, size_t size);
    void (*other_source)(struct request *request, const struct address *source);
    void (*done)(struct request *request, enum reply_status status);
};

/* `roots` are the addresses that may be asked to learn whether our network works at all.
 * The limits, the roots and the link must outlive the transport. */
struct transport *transport_new(struct link *link, const struct net_limits *limits,
                                struct servers roots, const struct transport_user *user);
void transport_free(struct transport *transport);

void transport_submit(struct transport *transport, struct request *request);
void transport_cancel(struct transport *transport, struct request *request);

/* A turn of the loop is: transport_expire, then submissions, then transport_flush, which sends
 * what the limits allow and returns when the next turn is due. */
void transport_expire(struct transport *transport);
int64_t transport_flush(struct transport *transport);

struct congestion {
    size_t gating_queued; /* gating requests that wait for their server's rate */
    bool rate_bound;      /* requests wait for the overall rate, or for our own buffers */
    bool outage;
    uint64_t timely, delayed; /* totals of replies, by whether they seem to have stood in a queue */
};

struct congestion transport_congestion(const struct transport *transport);

/* A budget for all of an operator's addresses. It lives as long as the transport. */
struct budget *transport_add_operator(struct transport *transport, const char *name);

/* Counts the address against that budget, or with NULL against no operator's. */
void transport_assign(struct transport *transport, const struct address *address,
                      struct budget *group);

struct silence {
    enum silence_state {
        SILENCE_OVER,    /* the address is back, or its silence is now a finding */
        SILENCE_WATCHED, /* it has never answered */
        SILENCE_AWAY,
        SILENCE_LOST, /* it has not come back within the patience */
    } state;
    struct address address;
    int64_t since_ms; /* since 1970 */
};

/* What has become of an exchange's `silence`. */
struct silence transport_silence(const struct transport *transport, uint32_t number);
bool transport_is_there(const struct transport *transport, const struct address *address);

/* When one of the address's budgets last lowered its rate; 0 for never. */
int64_t transport_cut_us(const struct transport *transport, const struct address *address);

/* Queries a second that the address may be sent now; 0 for no limit. */
double transport_rate(struct transport *transport, const struct address *address);

/* Declares that it is no use to go on. `why` must outlive the transport. */
void transport_fail(struct transport *transport, const char *why);

/* Why our network has failed for good, or NULL. Requests then end as REPLY_FAILED. */
const char *transport_failure(const struct transport *transport);
const struct net_counters *transport_counters(const struct transport *transport);
