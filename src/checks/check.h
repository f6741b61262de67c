/* The one interface between a test case and the scanner.
 *
 * A check is a function without I/O and without state of its own. It is written straight down,
 * like its specification. A question whose reply is not there yet is sent, comes back as
 * REPLY_PENDING, and makes the run *waiting*. A waiting run counts for nothing: its messages are
 * dropped, and the check runs again from the top when the domain's replies are in. So:
 *
 *   - ask everything that you can already name in one run, so that it flies together;
 *   - before a question that depends on an earlier reply, make sure that reply is not pending;
 *   - once all is asked, `if (c->waiting) return;` saves work that would be thrown away.
 *
 * Replies, lookups and the zone live until the domain's record is written. Servers that sent the
 * same bytes to the same question mostly share one `struct reply`, so work on a reply can be
 * remembered by its pointer. `c->scratch` lasts for one run.
 */
#pragma once

#include "base/buffer.h"
#include "checks/report.h"
#include "config/plan.h"
#include "dns/lookup.h"
#include "dns/question.h"
#include "resolve/dependencies.h"
#include "resolve/trust.h"
#include "resolve/zone_view.h"

struct jr_node;  /* base/json_read.h */
struct verifier; /* dns/dnssec/verify.h */

struct check {
    const struct zone_view *zone; /* its name is NULL where the input is no valid name */
    const char *input;            /* the name as the user gave it, in that case */
    const struct plan *plan;
    int64_t now_s; /* the time at which signatures are judged */
    struct arena *scratch;
    struct arena *kept;        /* lasts as long as the domain's test */
    struct verifier *verifier; /* lasts as long as the scan */
    bool shares_probes;        /* --share-probes; without it check_probe ignores `variant` */
    bool waiting;
    /* With --since: `as_of`, `outcome`, `cds` and `survey` of the domain's last record, as an
     * object that lasts as long as the test. NULL if there is none. */
    const struct jr_node *earlier;
    bool steady;     /* nothing has changed since that record, and it is not the domain's turn */
    bool new_serial; /* nothing but the serial, which earns the questions about the zone's data */
};

/* Never NULL. The question is sent once for the domain, and over TCP again if the reply is
 * truncated. A server for which check_skips is true gives REPLY_WITHHELD, which is no silence.
 * REPLY_FAILED needs no care: it makes the run waiting, and the domain's outcome unknown. */
const struct reply *check_ask(struct check *c, const struct server *server,
                              struct question question);

/* The same for a question about the server and not the zone. It is sent once for the scan. */
const struct reply *check_ask_shared(struct check *c, const struct server *server,
                                     struct question question);

/* The reply if some check has asked for it, else REPLY_WITHHELD. Sends nothing. */
const struct reply *check_peek(struct check *c, const struct server *server,
                               struct question question);

/* Another address from which a reply to the question came, or NULL. Such a reply is not used. */
const struct address *check_other_source(struct check *c, const struct server *server,
                                         struct question question);

/* Never NULL. Names within the tested zone are looked up at its delegation. */
const struct lookup *check_lookup(struct check *c, const dname *name, uint16_t type);

/* The A and AAAA records of a name, through aliases. In an undelegated test, those given. */
struct servers check_addresses(struct check *c, const dname *name);

/* Looks a name up as a validating resolver does, from the trust anchors, through aliases. It has
 * questions of its own, with DO, so first see with check_lookup whether there is anything to
 * validate. The result lasts for the run. */
struct secure_lookup check_lookup_secure(struct check *c, const dname *name, uint16_t type);

/* For dns/dnssec/validate.h: the test's clock, and a new allowance of work. */
struct validation check_validation(struct check *c);

/* The chain of trust down to the parent zone. If it is broken, the scan says so, once. */
const struct trust *check_parent_trust(struct check *c, const dname *parent);

/* As trust_anchors_of, resolver_ask_signed, dependencies_of and unregistered_domain_of. */
struct rrset check_anchors(struct check *c, const dname *zone);
const struct reply *check_ask_zone(struct check *c, const dname *name, uint16_t type);
struct dependencies check_dependencies(struct check *c, const dname *name);
const dname *check_unregistered_domain(struct check *c, const dname *name);

/* For a question that an older recording may lack: call it right after asking. True if the run
 * waits only for that. It then waits no more, the outcome does not become unknown, and the caller
 * must leave out what needed the reply, as with check_skip(c, SKIP_UNRECORDED). */
bool check_unrecorded(struct check *c);
#define SKIP_UNRECORDED "a question is not in the recording"

/* Never NULL. */
const struct origin *check_origin(struct check *c, const struct address *address);

/* Whether the address may not be contacted: its family is off, it is private or excluded, or
 * there is no route. Leave such a server out, and never call it silent. */
bool check_withheld(struct check *c, const struct server *server);

/* check_withheld, which also reports IPV4_DISABLED or IPV6_DISABLED where the test case has it. */
bool check_skips(struct check *c, const struct server *server, uint16_t type);

/* Runs `probe`, which asks the server and sums up its behaviour in a number, and reports nothing.
 * With --share-probes, once a few zones at the address have agreed, it gives their number without
 * asking, and the run's messages are marked. Zones with different `variant`s (0 to 3) do not stand
 * in for each other. The result means nothing if the run is waiting. */
uint32_t check_probe(struct check *c, const struct server *server, unsigned variant,
                     uint32_t (*probe)(struct check *c, const struct server *server));

/* For the probes that scan/steady/probes.c lists. check_passed notes that the server has passed the
 * test case, unless the run is waiting. On a steady night check_carried is then true for it: treat
 * it as having passed, and do not ask. A server that failed is asked again each night. */
bool check_carried(struct check *c, const struct server *server);
void check_passed(struct check *c, const struct server *server);

/* A pointer, at first NULL, that an area keeps for the domain. Point it into `c->kept`, and never
 * at anything that was worked out from a pending reply. */
enum memo {
    MEMO_ADDRESS,
    MEMO_CONSISTENCY,
    MEMO_DNSSEC,
    MEMO_NAMESERVER,
    MEMO_SYNTAX,
    MEMO_ZONE,
    MEMO_ZONESWEEP,
    MEMO_COUNT,
};
void **check_memo(struct check *c, enum memo memo);

/* Notes in the record's `limits` that work was left undone. `name` is a constant. */
void check_reached_limit(struct check *c, const char *name);

/* For gates. Both are false for a test case that is not selected or was skipped, and make the run
 * waiting while it has not finished. */
bool check_ran(struct check *c, enum testcase testcase);
bool check_saw(struct check *c, enum testcase testcase, enum tag tag);

/* Ends the test case as skipped. `reason` is a constant. */
void check_skip(struct check *c, const char *reason);

struct check_entry {
    enum testcase testcase;
    void (*run)(struct check *c);
    /* Optional: why the whole plan skips the case, or NULL. It is not asked for a named case.
     * Basic gates the other areas without this. */
    const char *(*gate)(struct check *c);
};

struct check_area {
    const struct check_entry *entries; /* in the order in which they best run */
    size_t count;
    /* Optional: members of the record's `facts`, and of each of its `nameservers`. They run after
     * all checks, for every valid name, and write null for what check_peek does not find. */
    void (*facts)(struct check *c, struct buffer *out);
    void (*server_facts)(struct check *c, const struct server *server, struct buffer *out);
};

extern const struct check_area basic_area, address_area, connectivity_area, consistency_area,
    delegation_area, dnssec_area, nameserver_area, syntax_area, zone_area, zonesweep_area;
