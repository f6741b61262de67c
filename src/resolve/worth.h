/* What a server's reply is worth to a lookup: RFC 1034 section 5.3.3 step 4, with RFC 2308 section
 * 2 for denials and RFC 2181 section 5.4.1 for the ranks. */
#pragma once

#include "dns/question.h"
#include "dns/reply.h"

/* A lookup asks on until it has a reply of the last rank, and otherwise takes the best. */
enum worth {
    WORTH_NOTHING,  /* silence, or a referral that leads no closer */
    WORTH_ERROR,    /* such as REFUSED */
    WORTH_NO_NAME,  /* NXDOMAIN without authority */
    WORTH_HEARSAY,  /* NOERROR without authority */
    WORTH_DOUBTFUL, /* claims authority, but is about another zone or another question */
    WORTH_FINAL,    /* an answer, a denial, an alias or a referral */
};

struct appraisal {
    enum worth worth;
    const dname *referred; /* the zone below to which it sends us, or NULL */
};

/* Of a reply from a server of `zone`. */
struct appraisal reply_appraise(const struct reply *reply, const dname *zone,
                                struct question question);

/* The same by the rules of release 0.1, which believed whatever had the AA flag. */
struct appraisal reply_appraise_by_flag(const struct reply *reply, const dname *zone,
                                        struct question question);
