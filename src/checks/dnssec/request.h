/* The steps that DNSSEC16 and DNSSEC17 share. A CDS or CDNSKEY set is the zone's request to the
 * parent for a DS set (RFC 7344), or for its deletion (RFC 8078). */
#pragma once

#include "checks/dnssec/findings.h"
#include "checks/dnssec/judge.h"

struct request_test;

/* The request on one server. */
struct request {
    const struct request_test *test;
    struct judge judge;
    struct findings findings;
    const struct server *server;
    const struct rrset *set, *keys;
};

struct request_test {
    uint16_t type;
    /* Step 7.6, for a record that does not ask for deletion. */
    void (*examine_record)(struct request *request, const struct rr *rr);
    enum tag deletion, mixed_deletion, no_keys;
    enum tag keys_not_signed_by_it, not_signed_by_it;
    enum tag no_signature, unknown_signer, wrong_signature;
};

void request_run(struct check *c, const struct request_test *test);

static inline void request_found(struct request *request, enum tag tag, uint16_t keytag)
{
    found_key_at_ip(&request->findings, tag, keytag, request->server);
}

/* Notes if the DNSKEY set, or the request, has no signature from the requested key. */
void request_expect_signatures(struct request *request, uint16_t keytag);
