/* One domain's request while it is judged. The files of the decision share this header. */
#pragma once

#include "checks/dnssec/judge.h"
#include "diagnosis/cds.h"

/* What one address of the delegation says. The sets are never NULL. */
struct cds_view {
    const struct server *server;
    const struct rrset *keys, *cds, *cdnskeys;
    bool malformed;      /* a record had to be dropped */
    bool deletion;       /* some record has algorithm 0 */
    struct rrset wanted; /* as DS records of one digest type; empty if none is accepted */
};

struct cds_case {
    struct check *c;
    struct judge judge;
    struct cds_decision *decision;
    struct cds_view *views; /* of the addresses that answered */
    size_t view_count;
    const struct cds_view *lead; /* the first that has a request */
    struct servers unheard;
    bool name_unheard; /* a server's name has no address */
    bool parent_unclear;
    int64_t signed_s; /* the latest inception among the request's valid signatures */
};

#define VIEWS_EACH(view, k) ITEMS_EACH(struct cds_view, view, (k)->views, (k)->view_count)

static inline void cds_blame(struct cds_case *k, const struct server *server)
{
    set_add(k->c, &k->decision->servers, server);
}

/* cds_request.c */

/* Whether tonight's replies leave anything to judge. Asks only where `had_request`. */
bool cds_is_open(struct check *c, bool had_request);
/* Asks the parent and every address of the delegation. False if the run is waiting. */
bool cds_gather(struct cds_case *k);
/* Whether the view asks for nothing, or for the DS set that is there. */
bool cds_confirms(struct cds_case *k, const struct cds_view *view);
/* Whether each DS record is that of one of the keys, and each key has one. */
bool cds_names_exactly(struct cds_case *k, const struct rrset *ds, const struct rrset *keys);

/* cds_steps.c: the reason of the first step that fails, or CDS_REASON_NONE. */
enum cds_reason cds_take_steps(struct cds_case *k);

/* cds_proof.c: the steps that only a first DS set needs. They ask, and pass if the run waits. */
bool cds_signals_validate(struct cds_case *k);
bool cds_signals_agree(struct cds_case *k);
bool cds_comes_over_tcp(struct cds_case *k);

/* cds_history.c */

/* The members of the last record's `cds` that bear on tonight's. The rest is zero. */
struct cds_decision cds_read_earlier(const struct check *c);
bool cds_is_newest(struct cds_case *k);
/* Sets `request`, `since_s` and `newest` in a decision that has been made. */
void cds_remember(struct cds_case *k, const struct cds_decision *earlier);
