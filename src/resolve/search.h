/* What the files of the resolver share: one lookup under way. */
#pragma once

#include "resolve/resolver.h"
#include "resolve/worth.h"

/* How far a lookup goes. A recording of release 0.1 is replayed by that release's rules, since it
 * holds the replies to no other questions. */
struct search_rules {
    struct appraisal (*appraise)(const struct reply *, const dname *zone, struct question);
    unsigned aliases_max;
    unsigned nesting_max; /* lookups of a name server's name, one within another */
    unsigned names_max;   /* looked up for one zone; a long list of false names is a known attack */
    unsigned steps_max;   /* replies read, known ones too; it bounds the work in a maze of zones */
    bool doubts;          /* glue, and what comes with an alias */
};

/* One lookup, and the chain of those that need it. */
struct search {
    struct resolver *resolver;
    const struct search_rules *rules;
    const struct search *outer;
    const dname *name;
    const dname *needed_for; /* the zone that `name` is a server of; NULL for the outermost */
    unsigned nesting;
    unsigned *steps;       /* of the whole chain */
    struct names glueless; /* see struct lookup; in the scratch arena */
    unsigned flags;        /* for asker_ask */
    bool entangled;        /* it needed another lookup, so its result may depend on the chain */
};

/* A result, with what is needed to use it within another lookup. */
struct found {
    struct lookup lookup;
    unsigned caps; /* bits of enum lookup_cap that kept it from an answer */
    unsigned steps;
    bool entangled;
};

/* resolver.c */
bool search_is_at_home(const struct search *search, const dname *name);
/* Looks both kinds of address up, and adds the caps that were in the way to `caps`. */
struct host search_host(const struct search *search, const dname *name, struct arena *arena,
                        unsigned *caps);

/* iterate.c: the result may point into the scratch arena. */
struct found search_iterate(struct search *search, uint16_t type, bool own);

/* poll.c: what the servers of one zone have said to one question. */
struct poll {
    const struct reply *reply; /* the best, or NULL */
    struct appraisal appraisal;
    const struct address *sender;
    enum lookup_ending failure; /* the weightiest reason why a server was of no use */
    unsigned caps;
    bool pending, asked, barred, barred_by_us;
};

/* iterate.c: goes down to the servers that have the answer, and asks them. */
struct poll search_ask(struct search *search, struct question question);

/* A number that says which of a zone's servers is asked first for the name. */
size_t poll_first_place(const dname *name);

/* Asks the servers that have addresses, and then looks the others up. It goes on from `poll`. */
void poll_cut(struct search *search, struct poll *poll, const struct cut *cut,
              struct question question);

static inline bool poll_is_over(const struct poll *poll)
{
    return poll->pending || poll->appraisal.worth == WORTH_FINAL;
}

static inline struct arena *search_scratch(const struct search *search)
{
    return &search->resolver->asker->network->scratch;
}
