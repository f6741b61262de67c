/* The specifications' sets of servers, named by the tag that will report them, with a key tag or
 * an algorithm where the tag has one. A zeroed tally is empty. */
#pragma once

#include "checks/tally.h"
#include "dns/dnssec/algorithms.h"

/* Which arguments a tag takes. */
enum form {
    FORM_IPS,           /* ns_ip_list */
    FORM_SERVERS,       /* ns_list */
    FORM_KEY_IPS,       /* keytag, ns_ip_list */
    FORM_KEY_SERVERS,   /* keytag, ns_list */
    FORM_ALGORITHM_IPS, /* algo_num, algo_mnemo, ns_ip_list */
    FORM_UNSUPPORTED,   /* keytag too */
};

struct findings {
    struct check *c;
    struct tally tally;
};

void findings_add(struct findings *findings, enum tag tag, enum form form, uint16_t keytag,
                  uint8_t algorithm, const struct server *server);

/* One message for each tag, key tag and algorithm, in the order of the catalogue. */
void findings_report(const struct findings *findings);

static inline void found_at_ip(struct findings *findings, enum tag tag, const struct server *server)
{
    findings_add(findings, tag, FORM_IPS, 0, 0, server);
}

static inline void found_at_server(struct findings *findings, enum tag tag,
                                   const struct server *server)
{
    findings_add(findings, tag, FORM_SERVERS, 0, 0, server);
}

static inline void found_key_at_ip(struct findings *findings, enum tag tag, uint16_t keytag,
                                   const struct server *server)
{
    findings_add(findings, tag, FORM_KEY_IPS, keytag, 0, server);
}

static inline void found_key_at_server(struct findings *findings, enum tag tag, uint16_t keytag,
                                       const struct server *server)
{
    findings_add(findings, tag, FORM_KEY_SERVERS, keytag, 0, server);
}

static inline void found_algorithm(struct findings *findings, enum tag tag, uint8_t algorithm,
                                   const struct server *server)
{
    findings_add(findings, tag, FORM_ALGORITHM_IPS, 0, algorithm, server);
}

static inline void found_unsupported(struct findings *findings, enum tag tag, uint16_t keytag,
                                     uint8_t algorithm, const struct server *server)
{
    findings_add(findings, tag, FORM_UNSUPPORTED, keytag, algorithm, server);
}
