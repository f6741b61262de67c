/* Carries questions to servers and their replies back: pacing, resends, TCP, and the decision
 * that silence is the server's and not our own.
 *
 *   submit ─▶ queued ─▶ in flight ─▶ answered
 *               ▲          │ timer
 *               ├─ resend ◀┤
 *               │          ▼ last try
 *               └─ outage ─ held until our network is seen to work ─▶ silent
 */
#pragma once

#include "dns/exchange.h"
#include "dns/server.h"
#include "net/counters.h"
#include "net/limits.h"
#include "net/link.h"

struct transport;
struct query;

/* The caller keeps it in place from transport_submit until it is done or cancelled. */
struct request {
    struct exchange exchange; /* the transport sets `sends`, `rtt_us` and `away` */
    struct query *query;      /* NULL unless under way */
    void *owner;
    uint64_t domain; /* tells the requests of one domain from another's; not 0 */
    bool gating;     /* new domains need this server too: see transport_congestion */
    bool urgent;     /* goes ahead of those that wait for the address */
    bool presumable; /* the address has ignored this domain, and if dead is not asked */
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

/* Queries a second that the address may be sent now; 0 for no limit. */
double transport_rate(struct transport *transport, const struct address *address);

/* Whether the family has turned out never to work from this machine. */
bool transport_family_unusable(const struct transport *transport, enum family family);

/* Declares that it is no use to go on. `why` must outlive the transport. */
void transport_fail(struct transport *transport, const char *why);

/* Why our network has failed for good, or NULL. Requests then end as REPLY_FAILED. */
const char *transport_failure(const struct transport *transport);
const struct net_counters *transport_counters(const struct transport *transport);
