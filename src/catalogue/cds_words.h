/* The words of a record's `cds`, for those who write it and those who read it. */
#pragma once

#include "base/util.h"

enum cds_action {
    CDS_UNSETTLED, /* null */
    CDS_NONE,
    CDS_BOOTSTRAP,
    CDS_UPDATE,
    CDS_DELETE,
    CDS_REFUSED,
    CDS_ACTION_COUNT,
};

/* What vouches for a request. */
enum cds_proof {
    CDS_PROOF_NONE,   /* null */
    CDS_PROOF_DS,     /* a key of the present DS set */
    CDS_PROOF_SIGNAL, /* the operator's signals (RFC 9615) */
    CDS_PROOF_TCP,    /* nothing but time, and that TCP is hard to forge (RFC 8078 section 3.3) */
    CDS_PROOF_COUNT,
};

/* Which of the delegation's addresses the scan was free to ask. */
enum cds_asked {
    CDS_ASKED_SOME,
    CDS_ASKED_ONE_FAMILY, /* every server, but the other address family was off */
    CDS_ASKED_ALL,
    CDS_ASKED_COUNT,
};

enum cds_reason {
    CDS_REASON_NONE,
    CDS_PARENT_UNCLEAR,
    CDS_SERVER_UNHEARD,
    CDS_MALFORMED,
    CDS_SERVERS_DIFFER,
    CDS_TYPES_DIFFER,
    CDS_NOT_SIGNED_BY_DS_KEY,
    CDS_DIGEST_NOT_ACCEPTED,
    CDS_ALGORITHM_NOT_ACCEPTED,
    CDS_WOULD_BREAK,
    CDS_NOT_SIGNED_BY_NEW_KEY,
    CDS_OLDER_SIGNAL,
    CDS_SIGNAL_INVALID,
    CDS_SIGNAL_DIFFERS,
    CDS_NO_TCP,
    CDS_REASON_COUNT,
};

/* The first of each is NULL, except among `cds_asked_names`. */
extern const char *const cds_action_names[CDS_ACTION_COUNT];
extern const char *const cds_proof_names[CDS_PROOF_COUNT];
extern const char *const cds_asked_names[CDS_ASKED_COUNT];
extern const char *const cds_reason_names[CDS_REASON_COUNT];

/* What is wrong, and what to do about it. */
extern const char *const cds_advice[CDS_REASON_COUNT];

/* The place of `text` in one of those tables; 0 for NULL or a word that is not there. */
int cds_word(const char *const *names, size_t count, const char *text);
#define CDS_WORD(names, text) cds_word(names, COUNT_OF(names), text)

static inline bool cds_is_change(enum cds_action action)
{
    return action == CDS_BOOTSTRAP || action == CDS_UPDATE || action == CDS_DELETE;
}
