/* A domain's way to the network. It sends each question once, remembers the reply, and has the
 * domain woken when a round is complete.
 *
 * Everything above it (lookups, discovery, checks) is a plain function of the replies. Such a
 * function runs until it meets a reply that is pending, and is run again from its start later.
 * Only questions are shared while they are under way, never half-done lookups. So no lookup waits
 * for another, a cycle of delegations cannot deadlock, and a result does not depend on which
 * domain asked first. */
#pragma once

#include "base/hash.h"
#include "config/settings.h"
#include "dns/delegation.h"
#include "net/transport.h"
#include "resolve/budget.h"
#include "resolve/knowledge.h"

struct asker;
struct asn_db;
struct recording_writer;
struct sampling;

/* What all askers of an engine have in common. */
struct network {
    const struct settings *settings;
    struct link *link; /* these two are NULL in a replay */
    struct transport *transport;
    const struct exchange_source *replay;
    struct recording_writer *recording;
    const struct delegation_source *parent;
    const struct asn_db *asn_db;
    struct arena scratch; /* emptied after each run of a function */
    uint64_t askers;      /* so far */
    struct arena requests;
    struct list spare_requests;
    struct list run_queue; /* askers whose round is complete */
};

enum withheld {
    WITHHELD_NO,
    WITHHELD_PRIVATE,
    WITHHELD_EXCLUDED,
    WITHHELD_FAMILY,
    WITHHELD_NO_ROUTE,
};

/* An address, as one domain has met it. */
struct contact {
    struct contact *next;
    struct address address;
    uint8_t withheld;      /* enum withheld */
    bool answered, silent; /* to any of the domain's own questions */
    bool away;             /* see struct exchange */
    uint32_t silence;      /* the same */
    uint32_t queries;
    uint32_t least_rtt_us;
    uint32_t number; /* in the order in which the domain met them */
    /* For the steady night: see sampling.h, and scan/steady/steady.h for the bits. */
    uint8_t likeness;
    bool plain_only; /* it fails DNSSEC questions, so it is alike only in the others */
    uint16_t passed_before, passed;
    const struct reply *soa; /* once that has shown it to be alike */
};

enum ask_flags {
    ASK_SHARED = 1,
    ASK_GATING = 2,      /* see struct request */
    ASK_RESOLVING = 4,   /* a refusal is a failure, to be held only briefly */
    ASK_PEEK = 8,        /* send nothing */
    ASK_URGENT = 16,     /* see struct request */
    ASK_INSISTING = 256, /* the same */
};

enum {
    ASKER_TOPICS = 64,
    ASKER_CONTACTS = 32,
    ASKER_QUERIES_MAX = 10000, /* enough for 100 names in the zone on 40 addresses */
    ASKER_BYTES_MAX = 16 << 20,
};

struct asker {
    struct network *network;
    struct knowledge *knowledge;
    const struct plan *plan;
    struct arena arena;
    int64_t started_ms;
    uint64_t number;
    struct list node; /* in the run queue */
    size_t pending;
    size_t queries, spared; /* the second counts those transfers among them that were not sent */
    bool met_silence;       /* some contact has a `silence` */
    struct lookup_budget budget;
    /* Counts the pending replies that were handed out. A function whose run changed it has no
     * result yet. */
    uint64_t misses;
    struct validity valid; /* of all shared facts that were used since it was last reset */
    const char *failure;   /* why the test cannot finish */
    const char *limit;     /* the cap that is the cause, if one is */
    void (*on_exchange)(void *context, const struct exchange *exchange);
    void *context;
    struct sampling *sampling; /* on a steady night, else NULL */

    struct topic *topics[ASKER_TOPICS];
    struct topic *last_topic;
    const dname *apex; /* stays in place, so questions about it need no copy of the name */
    struct contact *contacts[ASKER_CONTACTS];
    uint32_t contact_count;
    struct list under_way;
    struct wait *waits;
    struct stray *strays;
};

extern const struct transport_user asker_transport_user;

/* Takes a share of the knowledge. */
void asker_init(struct asker *asker, struct network *network, struct knowledge *knowledge,
                const struct plan *plan, struct arena_pool *pool, int64_t started_ms);

/* Cancels what is under way and frees the arena. */
void asker_free(struct asker *asker);
void asker_release_knowledge(struct network *network, struct knowledge *knowledge);

/* As knowledge_age. */
void asker_age_knowledge(struct knowledge *knowledge, int64_t now_ms, int64_t oldest_test_ms);

/* Whether the arena stays within its cap with so many bytes more. If not, the test has failed. */
bool asker_has_room(struct asker *asker, size_t bytes);
void asker_run_out_of_memory(struct asker *asker);

static inline struct contact **asker_bucket(struct asker *asker, const struct address *address)
{
    uint64_t high, low;
    memcpy(&high, address->octets, sizeof high);
    memcpy(&low, address->octets + sizeof high, sizeof low);
    return &asker->contacts[hash_mix(high, low) % ASKER_CONTACTS];
}

/* Adds an address that is no contact yet. */
struct contact *asker_meet(struct asker *asker, const struct address *address)
    __attribute__((cold, returns_nonnull));

/* Checks come here about a thousand times for each domain. */
static inline struct contact *asker_contact(struct asker *asker, const struct address *address)
{
    for (struct contact *contact = *asker_bucket(asker, address); contact; contact = contact->next)
        if (address_equal(&contact->address, address))
            return contact;
    return asker_meet(asker, address);
}

/* Why the settings bar an address for everyone, whatever the family. */
enum withheld settings_withhold(const struct settings *settings, const struct address *address);

/* Never NULL. A truncated reply is asked for again over TCP. */
const struct reply *asker_ask(struct asker *asker, const struct address *address,
                              struct question question, unsigned flags);

/* The same, where no other address may speak for this one. */
const struct reply *asker_ask_itself(struct asker *asker, struct contact *contact,
                                     struct question question, unsigned flags);

/* From now on every address is asked itself. The replies so far are kept, but each is hidden from
 * ASK_PEEK until it is asked for again, so that the test ends as if it had begun this way. */
void asker_end_sampling(struct asker *asker);

/* If the test has failed only because the recording lacks a question, undoes that. */
bool asker_forgive_unrecorded(struct asker *asker);

/* Another address from which a reply to one of the domain's own questions came, or NULL. */
const struct address *asker_other_source(struct asker *asker, const struct address *address,
                                         const struct question *question);

/* The domain's own finished exchanges, in the scratch arena. */
const struct exchange **asker_exchanges(struct asker *asker, size_t *count);

/* A shared fact for this test, or NULL. */
void *asker_recall(struct asker *asker, const struct fact_key *key);

/* Brackets the working-out of a shared fact. asker_learnt is false if a reply was pending; else
 * the caller builds the value in the knowledge's arena and stores it with asker_remember. */
struct learning {
    uint64_t misses;
    struct validity outer, inner;
};
struct learning asker_start_learning(struct asker *asker);
bool asker_learnt(struct asker *asker, struct learning *learning);
void asker_remember(struct asker *asker, const struct learning *learning,
                    const struct fact_key *key, void *value);
