/* Groups name servers into operators.
 *
 * A name's operator is its registrable domain, or the provider that the table gives for that. An
 * address belongs to the operator whose names lead to it for most domains, and other names for it
 * join that operator. Since that is a vote, one stray domain cannot weld two operators together.
 *
 * Memory is bounded. Operators that turn up after OPERATORS_MAX others are small ones: they keep
 * their name, and have no entry here. */
#pragma once

#include "config/settings.h"
#include "dns/reply.h"

enum {
    OPERATORS_MAX = 32768,
    OPERATOR_NAMES_MAX = 16, /* of a domain's name servers that are looked at */
};

struct budget;
struct operators;

struct dns_operator {
    uint32_t number;
    struct dns_operator *joined; /* the one that it is another name for, or NULL */
    /* What a zone file says. */
    uint64_t domains;      /* that have a server here */
    uint64_t names;        /* NS records */
    uint64_t busiest_name; /* domains of the name that has most */
    /* What the tests so far have sent to it. */
    uint64_t tested, queries;
    double busiest_s; /* of its busiest address's rate */
    struct budget *budget;
    char name[];
};

/* The settings must outlive it. */
struct operators *operators_new(const struct settings *settings);
void operators_free(struct operators *operators);

size_t operators_count(struct operators *operators);
struct dns_operator *operators_at(struct operators *operators, size_t number);

/* Stands for the servers of the domains' parents, which have no operator's limit. */
struct dns_operator *operators_parent(struct operators *operators);

static inline struct dns_operator *operator_real(struct dns_operator *op)
{
    while (op && op->joined)
        op = op->joined;
    return op;
}

/* Reading a zone file */

/* The operator of most of these names, or NULL. With `counts` the domain is counted for each of its
 * operators; without, this is the one function that a second thread may call. */
struct dns_operator *operators_take_names(struct operators *operators, const dname *domain,
                                          const dname *const *names, size_t count, bool counts);
void operators_take_glue(struct operators *operators, const struct rr *rr);

/* At the end of the input: joins those whose glue shows the same addresses. */
void operators_join(struct operators *operators);

/* Testing */

/* Counts the server's vote, and gives the owner of its address, or NULL. */
struct dns_operator *operators_vote(struct operators *operators, const dname *domain,
                                    const struct server *server);
void operators_note_parent(struct operators *operators, const struct address *address);
struct dns_operator *operators_owner(struct operators *operators, const struct address *address);

/* Who runs most of the servers. `name` gets its name, also where the result is NULL; it is empty
 * if there are no servers. Without `by_address`, only the names count. */
struct dns_operator *operators_identify(struct operators *operators, const dname *domain,
                                        struct names names, struct servers servers, bool by_address,
                                        char name[NAME_TEXT_SIZE]);

/* A finished test has sent so many queries to the address. */
void operators_note_load(struct operators *operators, const struct address *address,
                         unsigned queries);
