/* What a child asks of its parent through CDS and CDNSKEY, and whether the parent may follow
 * (RFC 7344, 8078, 9615 and 9975). Like a check, the decision is a function of tonight's replies;
 * its one other input is the `cds` of the domain's last record. docs/cds.md has the rules. */
#pragma once

#include "catalogue/cds_words.h"
#include "checks/check.h"
#include "dns/dnssec/rrset.h"

/* The first half of a SHA-256 digest in hexadecimal, or empty. */
struct cds_digest {
    char text[33];
};

/* The newest signal that was accepted on any night. It goes from record to record. */
struct cds_newest {
    int64_t signed_s;           /* the latest inception among its signatures; 0 with no signal */
    struct cds_digest keys;     /* what it asks for */
    struct cds_digest replaced; /* what the one before it asked for */
};

/* What it points to lasts for the run. */
struct cds_decision {
    enum cds_action action;
    enum cds_reason reason;
    const char *advice;
    struct servers servers; /* those that the reason is about */
    struct rrset old_ds, new_ds;
    enum cds_proof proof;
    enum cds_asked asked;
    int64_t since_s, seen_s;
    struct cds_digest request; /* of the old set, the new set and the delegation */
    struct cds_newest newest;
};

/* Call it when the test cases have ended. It asks nothing for a domain without a request; for
 * others it may make the run waiting, and the result then means nothing. */
struct cds_decision cds_decide(struct check *c, int64_t as_of_s);

/* For a test that did not finish: nothing is decided, and nothing is forgotten. */
struct cds_decision cds_unsettled(const struct check *c);

/* Writes the value of the record's `cds`. */
void cds_write(struct buffer *out, const struct cds_decision *decision);

/* As an array of "KEYTAG ALGORITHM TYPE DIGEST". */
void ds_set_write(struct buffer *out, struct section set);
