/* DNSSEC06: each server that the zone names sends signatures along with the keys. */
#include "checks/dnssec/apex.h"
#include "checks/dnssec/cases.h"

void dnssec06_signatures_served(struct check *c)
{
    struct servers servers = c->zone->child.count ? c->zone->child : c->zone->del;
    SERVERS_EACH (server, servers) {
        if (check_skips(c, server, TYPE_DNSKEY))
            continue;
        const struct reply *reply = apex_ask(c, server, TYPE_DNSKEY);
        size_t keys = section_count(reply->answer, NULL, TYPE_DNSKEY);
        size_t sigs = section_count(reply->answer, NULL, TYPE_RRSIG);
        if (c->waiting || (!(keys && sigs) && !reply_noerror(reply)))
            continue;
        REPORT(c, keys && sigs ? TAG_EXTRA_PROCESSING_OK : TAG_EXTRA_PROCESSING_BROKEN,
               arg_number("keys", (int64_t)keys), arg_address("server", &server->address),
               arg_number("sigs", (int64_t)sigs));
    }
}
