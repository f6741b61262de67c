/* The steady night's way of asking: one address answers a question for all that are alike.
 *
 * It lies beneath the lookups, the checks and the diagnosis, which ask as they always do. An
 * address is *alike* if it was so in the earlier scan and serves the signed SOA tonight. That reply
 * stands for its plain SOA too. Any other address is asked everything itself, and so is every
 * address where the speaker's reply is an error or silence: only data stands in, never a fault. */
#pragma once

#include "resolve/walk.h"

/* Each has one speaker a night. Records hold these numbers as bits. */
enum subject {
    SUBJECT_SOA,
    SUBJECT_NS,
    SUBJECT_MX,
    SUBJECT_TXT,
    SUBJECT_DNSKEY,
    SUBJECT_CDS,
    SUBJECT_CDNSKEY,
    SUBJECT_NSEC,
    SUBJECT_NSEC3PARAM,
    SUBJECT_OTHER,  /* the rest of the zone's data */
    SUBJECT_PARENT, /* the delegation and the DS records */
    SUBJECT_COUNT,
    SUBJECT_NONE = SUBJECT_COUNT, /* a probe of the server, which nobody else can answer */
};

/* The values of a contact's `likeness`. */
enum likeness {
    LIKENESS_NONE,
    LIKENESS_EXPECTED, /* it was alike, and tonight's SOA is awaited */
    LIKENESS_SHOWN,
};

struct discovery;

struct sampling {
    const struct discovery *discovery;
    uint64_t turn;       /* moves every speaker on by one address */
    unsigned everywhere; /* the subjects, as bits, that each address is asked itself */
    bool is_signed;      /* so one NS question, with DO, serves for both forms */
    bool keyless;        /* it is taken to have no DNSKEY records, without a question */
    const struct contact *speakers[SUBJECT_COUNT]; /* where one has spoken for another */
    /* Checks ask about a thousand times for each domain, so what is settled at the apex is kept. */
    struct heard {
        const struct contact *speaker;
        const struct reply *reply;
    } heard[SUBJECT_OTHER][2]; /* without EDNS, and with it */
};

/* Of a question to one of the zone's servers; a DS question is the parent's. */
enum subject sampling_subject(const dname *zone, const struct question *question);

/* "MX", "other" and so on. */
const char *sampling_subject_name(enum subject subject);

/* Whether the reply is data, a denial or a referral, as opposed to a fault of its server. */
bool sampling_may_stand_in(const struct reply *reply, enum subject subject, uint16_t type);

/* What stands in for the contact's reply, or NULL if the contact must be asked itself. */
const struct reply *sampling_ask(struct asker *asker, struct contact *contact,
                                 const struct question *question, unsigned flags);
