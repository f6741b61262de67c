/* Probes of a server's EDNS and letter case behaviour, which --share-probes may save.
 * A probe sums up the replies in a verdict: one of its test case's own outcomes, which start at
 * VERDICT_OWN, and up to two RCODEs. */
#pragma once

#include "checks/check.h"

typedef uint32_t prober(struct check *c, const struct server *server);

enum {
    VERDICT_NONE, /* the server is out of reach or of the test's scope, or the run is waiting */
    VERDICT_FINE,
    VERDICT_OWN,
    VERDICT_OUTCOME_BITS = 8,
    VERDICT_RCODE_BITS = 12,
};

static inline uint32_t verdict_with_rcodes(unsigned outcome, uint32_t first, uint32_t second)
{
    return outcome | (first | second << VERDICT_RCODE_BITS) << VERDICT_OUTCOME_BITS;
}

static inline unsigned verdict_outcome(uint32_t verdict)
{
    return verdict & ((1U << VERDICT_OUTCOME_BITS) - 1);
}

/* `which` is 0 or 1. */
static inline uint16_t verdict_rcode(uint32_t verdict, unsigned which)
{
    uint32_t rcodes = verdict >> VERDICT_OUTCOME_BITS;
    return (rcodes >> (which * VERDICT_RCODE_BITS)) & ((1U << VERDICT_RCODE_BITS) - 1);
}

/* Only a server that serves the zone shares its verdict or takes that of other zones: lameness
 * belongs to the zone. VERDICT_NONE while the run is waiting. */
uint32_t probe_server(struct check *c, const struct server *server, unsigned variant,
                      prober *probe);

/* Whether to send a question that is needed only if the reply to an earlier one is `good`. To a
 * server that serves the zone it goes at once, which nearly always saves a round trip. */
bool probe_goes_on(struct check *c, const struct server *server, bool good);

enum {
    UNASSIGNED_OPTION = 137, /* in IANA's registry of EDNS option codes */
    UNASSIGNED_FLAG = 0x0001 /* IANA assigns the flags from the top bit down */
};

/* The reply to a question with one of the two. A server that ignores both at once ignores each, so
 * it is first asked with both. Only where that reply has a fault is the question itself sent. */
const struct reply *probe_ask_unassigned(struct check *c, const struct server *server,
                                         struct question question);

struct probe_names {
    const dname *plain;    /* www.ZONE, or the zone's name where that would be too long */
    const dname *spelt[2]; /* every other letter in upper case, from the first and the second */
};

/* They last as long as the domain's test. */
const struct probe_names *probe_names(struct check *c);

/* Whether the probe's name has a letter to spell in two ways. If not, ends the case as skipped. */
bool probe_has_letters(struct check *c);

/* Verdicts that NAMESERVER12 and 13 have in common, and the one that each has for itself. */
enum {
    EDNS_SILENT = VERDICT_OWN,
    EDNS_UNSUPPORTED,
    EDNS_OTHER_ERROR,
    EDNS_OWN_FAULT,
};

/* Reports such a verdict, if it is a fault. */
void probe_report_edns(struct check *c, const struct server *server, uint32_t verdict,
                       enum tag own_fault);
