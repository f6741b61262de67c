/* The table of operators, and the owners of addresses. */
#include "scan/operators.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/table.h"

enum {
    FROM_INPUT_MAX = OPERATORS_MAX / 2, /* the rest is for those that only lookups show */
    ADDRESSES_MAX = 1 << 17,
    GLUE_MAX = ADDRESSES_MAX / 2,
    NAME_COUNTERS = 1 << 18, /* names that share one only seem a little busier */
    NAMES_CACHED = 1 << 12,
};

/* An address, with the two operators that lead the vote for it. */
struct owned {
    struct address address;
    struct dns_operator *owner, *rival;
    uint64_t owner_votes, rival_votes;
    double query_s, busy_s; /* of its rate: what one query takes, and all so far */
};

struct glue {
    struct address address;
    uint32_t name_counter;
    struct dns_operator *op;
};

struct operators {
    const struct settings *settings;
    pthread_mutex_t lock; /* of the next five */
    struct arena arena;
    struct table by_name;
    struct dns_operator *all[OPERATORS_MAX];
    size_t count;
    struct cached_name {
        uint64_t hash;
        struct dns_operator *op;
    } cache[NAMES_CACHED];

    struct dns_operator *parent;
    struct arena address_arena;
    struct table addresses;
    uint32_t *name_counters;
    struct glue *glue;
    size_t glue_count;
};

struct operators *operators_new(const struct settings *settings)
{
    struct operators *o = xcalloc(1, sizeof *o);
    o->settings = settings;
    o->parent = arena_zero(&o->arena, sizeof *o->parent + 1);
    pthread_mutex_init(&o->lock, NULL);
    return o;
}

void operators_free(struct operators *o)
{
    if (!o)
        return;
    pthread_mutex_destroy(&o->lock);
    table_free(&o->by_name);
    table_free(&o->addresses);
    arena_free(&o->arena);
    arena_free(&o->address_arena);
    free(o->name_counters);
    free(o->glue);
    free(o);
}

size_t operators_count(struct operators *o)
{
    pthread_mutex_lock(&o->lock);
    size_t count = o->count;
    pthread_mutex_unlock(&o->lock);
    return count;
}

struct dns_operator *operators_at(struct operators *o, size_t number)
{
    return o->all[number];
}

struct dns_operator *operators_parent(struct operators *o)
{
    return o->parent;
}

static void name_operator(const struct operators *o, const dname *server, const dname *domain,
                          char name[NAME_TEXT_SIZE])
{
    char server_text[NAME_TEXT_SIZE], domain_text[NAME_TEXT_SIZE] = "";
    name_to_text(server, server_text);
    if (domain)
        name_to_text(domain, domain_text);
    snprintf(name, NAME_TEXT_SIZE, "%s",
             providers_operator(&o->settings->providers, server_text, domain ? domain_text : NULL));
}

static struct dns_operator *find(struct operators *o, const dname *server, const dname *domain,
                                 size_t count_max)
{
    if (domain && !name_is_within(server, domain))
        domain = NULL; /* it then plays no part */
    uint64_t hash =
        hash_bytes(server, name_size(server), (uintptr_t)o + (domain ? name_size(domain) : 0));
    pthread_mutex_lock(&o->lock);
    struct cached_name *cached = &o->cache[hash % NAMES_CACHED];
    if (cached->hash != hash || !cached->op) {
        char name[NAME_TEXT_SIZE];
        name_operator(o, server, domain, name);
        size_t size = strlen(name);
        *cached = (struct cached_name){hash, table_get(&o->by_name, name, size)};
        if (!cached->op && o->count < count_max) {
            cached->op = o->all[o->count] = arena_zero(&o->arena, sizeof *cached->op + size + 1);
            cached->op->number = (uint32_t)o->count++;
            table_put(&o->by_name, memcpy(cached->op->name, name, size + 1), size, cached->op);
        }
    }
    struct dns_operator *op = cached->op;
    pthread_mutex_unlock(&o->lock);
    return op;
}

/* The place of the most frequent one; of equals, the first by name. */
static size_t plurality(const char *const *names, size_t count)
{
    size_t best = 0, best_votes = 0;
    for (size_t i = 0; i < count; i++) {
        size_t votes = 0;
        for (size_t j = 0; j < count; j++)
            votes += names[i] == names[j] || !strcmp(names[i], names[j]);
        if (votes > best_votes || (votes == best_votes && strcmp(names[i], names[best]) < 0)) {
            best = i;
            best_votes = votes;
        }
    }
    return best;
}

static uint32_t counter_of(struct operators *o, const dname *name)
{
    if (!o->name_counters)
        o->name_counters = xcalloc(NAME_COUNTERS, sizeof *o->name_counters);
    return (uint32_t)(hash_bytes(name, name_size(name), 0) % NAME_COUNTERS);
}

struct dns_operator *operators_take_names(struct operators *o, const dname *domain,
                                          const dname *const *names, size_t count, bool counts)
{
    struct dns_operator *ops[OPERATOR_NAMES_MAX];
    const char *texts[OPERATOR_NAMES_MAX];
    size_t found = 0;
    for (size_t i = 0; i < MIN_OF(count, OPERATOR_NAMES_MAX); i++) {
        struct dns_operator *op = find(o, names[i], domain, FROM_INPUT_MAX);
        if (!op)
            continue;
        bool first = true;
        for (size_t j = 0; j < found; j++)
            first &= ops[j] != op;
        ops[found] = op;
        texts[found++] = op->name;
        if (!counts)
            continue;
        uint32_t counter = counter_of(o, names[i]);
        uint64_t uses = ++o->name_counters[counter];
        op->domains += first;
        op->names++;
        op->busiest_name = MAX_OF(op->busiest_name, MIN_OF(uses, op->domains));
    }
    return found ? ops[plurality(texts, found)] : NULL;
}

void operators_take_glue(struct operators *o, const struct rr *rr)
{
    struct dns_operator *op =
        o->glue_count < GLUE_MAX ? find(o, rr->owner, NULL, FROM_INPUT_MAX) : NULL;
    if (!op)
        return;
    if (!o->glue)
        o->glue = xmalloc(GLUE_MAX * sizeof *o->glue);
    o->glue[o->glue_count++] = (struct glue){rr_address(rr), counter_of(o, rr->owner), op};
}

static struct owned *entry_for(struct operators *o, const struct address *address)
{
    struct owned *entry = table_get(&o->addresses, address, sizeof *address);
    if (entry || o->addresses.count == ADDRESSES_MAX)
        return entry;
    const struct net_limits *limits = &o->settings->net;
    double rate = limits_of_address(limits, address).rate;
    entry = arena_alloc(&o->address_arena, sizeof *entry);
    *entry = (struct owned){*address, .query_s = rate > 0 ? limits->shards / rate : 0};
    table_put(&o->addresses, &entry->address, sizeof *address, entry);
    return entry;
}

/* A strict order, so that no two can join each other. */
static bool is_larger(const struct dns_operator *a, const struct dns_operator *b)
{
    return a->domains != b->domains ? a->domains > b->domains : strcmp(a->name, b->name) < 0;
}

/* Each address goes to the operator of its most used name. */
static void own_glue(struct operators *o)
{
    for (const struct glue *glue = o->glue; glue < o->glue + o->glue_count; glue++) {
        uint64_t votes = MIN_OF(o->name_counters[glue->name_counter], glue->op->domains);
        struct owned *entry = votes ? entry_for(o, &glue->address) : NULL;
        if (entry && (votes > entry->owner_votes ||
                      (votes == entry->owner_votes && is_larger(glue->op, entry->owner)))) {
            entry->owner = glue->op;
            entry->owner_votes = votes;
        }
    }
}

void operators_join(struct operators *o)
{
    if (!o->glue)
        return;
    struct tally {
        struct dns_operator *other;
        unsigned addresses, others;
    } *tallies = xcalloc(o->count, sizeof *tallies);
    own_glue(o);
    for (const struct glue *glue = o->glue; glue < o->glue + o->glue_count; glue++) {
        struct tally *tally = &tallies[glue->op->number];
        struct dns_operator *owner = operators_owner(o, &glue->address);
        if (!owner || !o->name_counters[glue->name_counter])
            continue;
        if (!tally->other && owner != glue->op && is_larger(owner, glue->op))
            tally->other = owner;
        tally->addresses++;
        tally->others += owner == tally->other;
    }
    for (size_t i = 0; i < o->count; i++)
        if (2 * tallies[i].others > tallies[i].addresses)
            o->all[i]->joined = tallies[i].other;
    for (size_t i = 0; i < o->count; i++) {
        struct dns_operator *op = o->all[i], *real = operator_real(op);
        if (real == op)
            continue;
        real->domains += op->domains;
        real->names += op->names;
        real->busiest_name += op->busiest_name;
    }
    free(tallies);
    free(o->glue);
    o->glue = NULL;
    o->glue_count = 0;
}

struct dns_operator *operators_vote(struct operators *o, const dname *domain,
                                    const struct server *server)
{
    struct dns_operator *op = operator_real(find(o, server->name, domain, OPERATORS_MAX));
    struct owned *entry = entry_for(o, &server->address);
    if (!entry)
        return op;
    entry->owner = operator_real(entry->owner);
    if (!op || entry->owner == o->parent)
        return entry->owner;
    if (!entry->owner || entry->owner == op) {
        entry->owner = op;
        entry->owner_votes++;
        return op;
    }
    entry->rival_votes = entry->rival == op ? entry->rival_votes + 1 : 1;
    entry->rival = op;
    if (entry->rival_votes > entry->owner_votes ||
        (entry->rival_votes == entry->owner_votes && op->domains > entry->owner->domains)) {
        struct owned old = *entry;
        entry->owner = old.rival, entry->owner_votes = old.rival_votes;
        entry->rival = old.owner, entry->rival_votes = old.owner_votes;
    }
    return entry->owner;
}

void operators_note_parent(struct operators *o, const struct address *address)
{
    struct owned *entry = entry_for(o, address);
    if (entry)
        entry->owner = o->parent;
}

struct dns_operator *operators_owner(struct operators *o, const struct address *address)
{
    const struct owned *entry = table_get(&o->addresses, address, sizeof *address);
    return entry ? operator_real(entry->owner) : NULL;
}

/* A name stays with its own operator unless all its addresses are clearly another's. */
static struct dns_operator *by_addresses(struct operators *o, struct dns_operator *own,
                                         const dname *name, struct servers servers)
{
    struct dns_operator *other = NULL;
    SERVERS_EACH (server, servers) {
        if (!name_equal(server->name, name))
            continue;
        const struct owned *entry =
            table_get(&o->addresses, &server->address, sizeof server->address);
        struct dns_operator *owner = entry ? operator_real(entry->owner) : NULL;
        if (!owner || owner == own || owner == o->parent ||
            (entry->owner_votes < 2 && own && owner->domains <= own->domains))
            return own;
        other = other ? other : owner;
    }
    return other ? other : own;
}

struct dns_operator *operators_identify(struct operators *o, const dname *domain,
                                        struct names names, struct servers servers, bool by_address,
                                        char name[NAME_TEXT_SIZE])
{
    struct dns_operator *ops[OPERATOR_NAMES_MAX];
    const char *texts[OPERATOR_NAMES_MAX];
    char unlisted[OPERATOR_NAMES_MAX][NAME_TEXT_SIZE];
    size_t count = MIN_OF(names.count, OPERATOR_NAMES_MAX);
    *name = '\0';
    if (!count)
        return NULL;
    for (size_t i = 0; i < count; i++) {
        ops[i] = operator_real(find(o, names.at[i], domain, OPERATORS_MAX));
        if (by_address)
            ops[i] = by_addresses(o, ops[i], names.at[i], servers);
        if (!ops[i])
            name_operator(o, names.at[i], domain, unlisted[i]);
        texts[i] = ops[i] ? ops[i]->name : unlisted[i];
    }
    size_t best = plurality(texts, count);
    memcpy(name, texts[best], strlen(texts[best]) + 1);
    return ops[best];
}

void operators_note_load(struct operators *o, const struct address *address, unsigned queries)
{
    struct owned *entry = table_get(&o->addresses, address, sizeof *address);
    struct dns_operator *owner = entry ? operator_real(entry->owner) : NULL;
    if (!owner)
        return;
    entry->busy_s += queries * entry->query_s;
    owner->busiest_s = MAX_OF(owner->busiest_s, entry->busy_s);
    owner->queries += queries;
}
