/* The zone's SOA and MX records, as the Syntax, Zone and Nameserver test cases read them. */
#pragma once

#include "checks/check.h"

/* check_ask, or check_peek to send nothing. */
typedef const struct reply *asker(struct check *c, const struct server *server,
                                  struct question question);

/* The server's reply to a plain question about the zone's own name. */
static inline const struct reply *apex_ask(struct check *c, const struct server *server,
                                           uint16_t type)
{
    return check_ask(c, server, question_dns(c->zone->name, type));
}

/* Whether the answer section has the zone's SOA record. */
static inline bool apex_has_soa(const struct check *c, const struct reply *reply)
{
    return section_first(reply->answer, c->zone->name, TYPE_SOA) != NULL;
}

/* Whether the reply gives the zone's SOA record with authority. */
static inline bool apex_serves(const struct check *c, const struct reply *reply)
{
    return reply_authoritative(reply) && apex_has_soa(c, reply);
}

/* The reply's SOA record with this owner (NULL: any), or NULL. Of several it is the lowest. */
const struct rr *apex_soa_record(const struct reply *reply, const dname *owner);

/* The SOA record of the first server that serves the zone, or NULL. The servers that the zone
 * itself lists come before those that only the parent does. */
const struct rr *apex_find_soa(struct check *c, asker *ask);

/* The same, in fields. False while waiting, and after reporting NO_RESPONSE_SOA_QUERY. */
bool apex_soa(struct check *c, struct soa *soa);

/* The gate of the test cases that have nothing to say without an SOA record. */
const char *apex_soa_gate(struct check *c);

/* Asks all that serve the zone for MX. In the same order of servers, gives the first reply with
 * NOERROR and AA, else the first with AA, else the first at all, else NULL. */
const struct reply *apex_find_mx(struct check *c, asker *ask);

/* Whether the zone has servers and none may be contacted. It then ends the case as skipped. */
bool apex_out_of_reach(struct check *c);

/* The root, a TLD or a zone under .arpa: no mail is expected there. */
bool apex_is_mailless(const dname *zone);
