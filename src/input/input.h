/* Reads zone files and domain lists, and gives each domain once. */
#pragma once

#include "base/file_uses.h"
#include "dns/delegation.h"
#include "input/draw.h"

struct input_domain {
    const dname *name;     /* NULL for an entry of a list that is no valid name */
    const char *text;      /* as the record's `domain` has it; for a bad name, name_quote of it */
    uint32_t operator_key; /* 0; it is for the scan to fill in */
};

struct input_options {
    const char *column; /* --column: a header or a number from 1; or NULL */
    const char *origin; /* --origin, for a zone file with relative names, or bare labels; or NULL */
    unsigned shard, shards; /* --shard; 0: everything */
    struct draw draw;       /* --sample, before --shard; for one of N, the files are read twice */
    const dname *const *excluded; /* never given, nor any name below them */
    size_t excluded_count;
    struct zone_index *index;      /* --parent-from-input: filled with NS, glue and DS; or NULL */
    bool quiet;                    /* bad lines are counted, and no warning is printed */
    bool no_includes;              /* $INCLUDE is an error */
    const struct file_uses *files; /* optional: what the run writes, and $INCLUDE may not name */
    /* Optional: called with the context of `each` before a pipe is waited for. */
    void (*idle)(void *context);
    /* Optional: the same for each NS, glue and DS record. A domain follows its first NS record. */
    void (*on_record)(void *context, const struct rr *rr);
};

struct input_totals {
    uint64_t domains, bad_names, bad_lines, excluded; /* `domains` counts the bad names too */
    uint64_t digest;  /* of the domains given, in any order, and of what went into the index */
    struct draw draw; /* that of the options, settled */
    dname zone[NAME_SIZE_MAX]; /* the lowest that holds every zone, and every domain of a list */
};

/* Reads the files ("-" is standard input) to their end, blocking as it needs, and warns of bad
 * lines on standard error. It touches no global state, so it may run on a thread of its own.
 * A domain is given as soon as it is known to be one, and is valid during the call.
 * `each` returns false to stop, and the result is then true. */
bool input_read(const char *const *paths, size_t count, const struct input_options *options,
                bool (*each)(void *context, const struct input_domain *domain), void *context,
                struct input_totals *totals, struct error *error);

/* The part, from 1 to `shards`, that holds the domain with this `text`. It never changes. */
unsigned input_shard(const char *text, unsigned shards);

/* The delegations of zone files, in little memory. It may be asked once input_read has ended. */
struct zone_index *zone_index_new(void);
struct delegation_source zone_index_source(const struct zone_index *index);
void zone_index_free(struct zone_index *index);
