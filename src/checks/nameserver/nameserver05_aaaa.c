/* NAMESERVER05: name servers that answer A queries also handle AAAA queries (RFC 4074). */
#include "checks/nameserver/cases.h"

/* Step 5.4. False if there is something to report. */
static bool handles_aaaa(struct check *c, const struct server *server, const struct reply *reply)
{
    struct arg ns = arg_server("ns", server);
    if (reply->status == REPLY_SILENT) {
        REPORT(c, TAG_AAAA_QUERY_DROPPED, ns);
        return false;
    }
    if (reply->rcode != RCODE_NOERROR) {
        REPORT(c, TAG_AAAA_UNEXPECTED_RCODE, ns, arg_rcode("rcode", reply->rcode));
        return false;
    }
    size_t shortest = SIZE_MAX;
    RR_EACH (rr, reply->malformed, NULL, TYPE_AAAA)
        shortest = MIN_OF(shortest, rr->size);
    if (shortest != SIZE_MAX)
        REPORT(c, TAG_AAAA_BAD_RDATA, arg_number("length", (int64_t)shortest), ns);
    else
        check_passed(c, server);
    return shortest == SIZE_MAX;
}

void nameserver05_aaaa(struct check *c)
{
    struct servers asked = {0};
    bool some_fine = false, some_fault = false;
    SERVERS_EACH (server, c->zone->all) {
        if (check_skips(c, server, TYPE_A))
            continue;
        if (check_carried(c, server)) {
            set_add(c, &asked, server);
            some_fine = true;
            continue;
        }
        const struct reply *a = apex_ask(c, server, TYPE_A);
        const struct reply *aaaa =
            probe_goes_on(c, server, reply_noerror(a)) ? apex_ask(c, server, TYPE_AAAA) : a;
        if (c->waiting || a->status == REPLY_WITHHELD)
            continue;
        set_add(c, &asked, server);
        if (!reply_answered(a))
            REPORT(c, TAG_NO_RESPONSE, arg_name("domain", c->zone->name), arg_server("ns", server));
        else if (a->rcode != RCODE_NOERROR)
            REPORT(c, TAG_A_UNEXPECTED_RCODE, arg_server("ns", server),
                   arg_rcode("rcode", a->rcode));
        else if (handles_aaaa(c, server, aaaa))
            some_fine = true;
        else
            some_fault = true;
    }
    if (some_fine && !some_fault)
        report_ns_list(c, TAG_AAAA_WELL_PROCESSED, asked);
}
