/* NAMESERVER01: no name server is also a recursive resolver. */
#include "checks/nameserver/cases.h"

/* Step 1: names that break IDNA2008, under three unrelated domains, so that none exists. */
static const char *const absent_names[] = {
    "\22xn--nameservertest\3iis\2se",
    "\22xn--nameservertest\5icann\3org",
    "\22xn--nameservertest\4ripe\3net",
};

bool nameserver_offers_recursion(struct check *c, const struct server *server)
{
    bool offers = false;
    for (size_t i = 0; i < COUNT_OF(absent_names); i++)
        offers |=
            check_ask_shared(c, server, question_dns((const dname *)absent_names[i], TYPE_A))->ra;
    return offers;
}

/* Step 3. */
static void judge_server(struct check *c, const struct server *server)
{
    size_t answers = 0, denials = 0;
    for (size_t i = 0; i < COUNT_OF(absent_names); i++) {
        const dname *name = (const dname *)absent_names[i];
        const struct reply *reply = check_ask_shared(c, server, question_dns(name, TYPE_A));
        if (reply->status == REPLY_SILENT)
            REPORT(c, TAG_NO_RESPONSE, arg_name("domain", name), arg_server("ns", server));
        answers += reply_answered(reply);
        denials += reply->rcode == RCODE_NXDOMAIN;
    }
    if (nameserver_offers_recursion(c, server) || denials == COUNT_OF(absent_names))
        REPORT(c, TAG_IS_A_RECURSOR, arg_server("ns", server));
    else if (answers == COUNT_OF(absent_names))
        REPORT(c, TAG_NO_RECURSOR, arg_server("ns", server));
}

void nameserver01_recursion(struct check *c)
{
    SERVERS_EACH (server, c->zone->all)
        judge_server(c, server);
}
