/* The steady night (--since with --refresh): a domain that has not changed is spared most
 * questions.
 *
 *   earlier record ─▶ trusted, and not its turn? ─▶ same delegation? ─▶ sampled test ─▶ same
 * answers? │ no                         │ no                                │ no ▼ ▼ ▼ whole plan
 * ◀──────────── the test starts again ◀─────────────────────┘
 *
 * In a sampled test every test case and the diagnosis run as always, on tonight's clock and
 * tonight's lookups. Two things save the queries: one address answers for those that are alike
 * (resolve/sampling.h), and a probe that a server has passed is not repeated (check_carried). So no
 * finding is ever copied from an earlier record. Every record has the member `steady`, which holds
 * what the next night needs for this. */
#pragma once

#include "base/json_read.h"
#include "diagnosis/diagnosis.h"
#include "dns/dnssec/verify.h"
#include "resolve/sampling.h"
#include "scan/steady/turn.h"

struct domain;

/* What the plan found when it asked for DNSKEY. Records hold these numbers. */
enum zone_keys {
    ZONE_KEYS_UNASKED,
    ZONE_KEYS_NONE,
    ZONE_KEYS_UNUSED,
    ZONE_KEYS_SIGNING,
};

/* The bits of a contact's `passed`. Those of the probes follow. */
enum {
    PASSED_SOA = 1,  /* it serves the zone */
    PASSED_EDNS = 2, /* and answers DNSSEC questions */
    PASSED_FIRST_PROBE = 4,
};

/* One night's view of a zone, in digests. */
struct zone_state {
    uint64_t delegation; /* names, glue, and DS records from the input */
    uint64_t answers;    /* without what signers and serials change as a matter of routine */
    uint32_t serial;
    unsigned everywhere; /* the subjects on which its servers disagree or fail */
    enum zone_keys keys;
};

struct steady {
    const struct jr_node *earlier; /* the domain's record from --since, or NULL */
    enum whole_reason whole;       /* WHOLE_NO while the test is sampled */
    int64_t whole_plan_s;          /* when it last had the whole plan */
    struct zone_state before, tonight;
    bool new_serial;
    unsigned carried; /* the probes that some server was spared, as bits of `passed` */
    struct sampling sampling;
    struct signature_log signatures;
};

/* steady.c: the steps, in their order. Those that return a bool give false where the domain's
 * test must start again, with tonight's replies kept. */
void steady_begin(struct domain *domain);
bool steady_delegation_holds(struct domain *domain);
/* Sends what the checks will need in the same round as the SOA questions. */
void steady_ask_ahead(struct domain *domain);
bool steady_servers_agree(struct domain *domain);
bool steady_answers_hold(struct domain *domain);
bool steady_problems_hold(struct domain *domain, const struct diagnosis *diagnosis);

/* zone_state.c */
uint64_t zone_state_delegation(const struct zone_view *zone);
/* The serial of the first address that serves the zone. False if another has a different SOA, or
 * signatures on it with other dates. */
bool zone_state_serial(struct domain *domain, uint32_t *serial);
/* Of a test that has ended. It also sets PASSED_SOA and PASSED_EDNS. */
struct zone_state zone_state_of(struct domain *domain);

/* probes.c */
/* The names of the test cases whose bits are set. */
void probes_write_names(struct buffer *out, unsigned bits);

/* member.c: the record's member `steady`, and those that tell a person what was seen tonight. */
void steady_write(struct buffer *out, struct domain *domain);
/* Takes `before`, the servers' marks and the signatures from the earlier record, which is trusted.
 * False if they are not all there. */
bool steady_read(struct domain *domain);

/* ages.c */
/* The problem of this kind that the domain had, or NULL. */
const struct jr_node *ages_find(const struct domain *domain, enum problem_kind kind);
/* When a problem that it has tonight was first seen. */
int64_t ages_since_s(const struct domain *domain, enum problem_kind kind);
/* The member `unconfirmed`: the open problems that tonight's test could not look for. */
void ages_write_unconfirmed(struct buffer *out, struct domain *domain, const struct diagnosis *d);
