/* The records at the zone's apex: the child's own, and the parent's DS. */
#pragma once

#include "checks/tally.h"
#include "dns/dnssec/rrset.h"

/* The specification's "DNSSEC Query" for the apex. */
static inline const struct reply *apex_ask(struct check *c, const struct server *server,
                                           uint16_t type)
{
    return check_ask(c, server, question_dnssec(c->zone->name, type));
}

/* Asks every address of the zone. False if the run is waiting. */
bool apex_ask_all(struct check *c, uint16_t type);

/* Asks every address that has DNSKEY records. False if the run is waiting. */
bool apex_ask_signed(struct check *c, uint16_t type);

/* The apex's set in the answer section. Never NULL; it lasts as long as the domain's test. */
const struct rrset *apex_set(struct check *c, const struct reply *reply, uint16_t type);

/* Asks, and gives that set; NULL unless the reply has NOERROR and AA. */
const struct rrset *apex_fetch(struct check *c, const struct server *server, uint16_t type);

/* The same, but NULL for an empty set too. */
const struct rrset *apex_records(struct check *c, const struct server *server, uint16_t type);

/* Whether the server answers a plain SOA question with authority and the record. */
bool apex_served(struct check *c, const struct server *server);

/* Whether a DNSKEY or DS set has a signature that covers it in the sense of the first four points
 * of RFC 4035 section 5.3.1. Nothing is verified. */
bool apex_set_is_signed(const struct rrset *set);

/* NOERROR and AA, and an OPT record with DO. */
bool reply_dnssec_authoritative(const struct reply *reply);

/* Whether the DS records come from the user or the input. The specifications' server "-" then
 * stands for the parent, and its reply holds those records. */
bool parent_ds_is_given(const struct check *c);

/* Each name and address of the parent's servers, or "-". Empty for the root, and for an
 * undelegated test without DS records. */
struct servers parent_servers(struct check *c);

/* Of one of those servers. The reply is REPLY_WITHHELD if it may not be asked. */
const struct reply *parent_ask_ds(struct check *c, const struct server *server);

/* All DS records in the replies that are `usable`, in the run's scratch memory. */
struct rrset parent_ds_records(struct check *c, bool (*usable)(const struct reply *reply));
