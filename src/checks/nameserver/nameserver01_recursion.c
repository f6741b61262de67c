/* NAMESERVER01: no name server is also a recursive resolver. */
#include "checks/nameserver/cases.h"

/* Step 1: names that break IDNA2008, under three unrelated domains, so that none exists. */
static const char *const absent_names[] = {
    "\22xn--nameservertest\3iis\2se",
    "\22xn--nameservertest\5icann\3org",
    "\22xn--nameservertest\4ripe\3net",
};

static const struct reply *ask_about(struct check *c, const struct server *server, size_t name)
{
    return check_ask_shared(c, server, question_dns((const dname *)absent_names[name], TYPE_A));
}

/* BIND logs each refusal, and a few of them get a client banned. A server that refuses the first
 * name, and does not offer recursion, has said all that the other two could show. */
static size_t names_to_ask(struct check *c, const struct server *server)
{
    const struct reply *first = ask_about(c, server, 0);
    bool settled = reply_answered(first) && first->rcode == RCODE_REFUSED && !first->ra;
    return settled || first->status == REPLY_PENDING ? 1 : COUNT_OF(absent_names);
}

bool nameserver_offers_recursion(struct check *c, const struct server *server)
{
    bool offers = false;
    for (size_t i = 0, count = names_to_ask(c, server); i < count; i++)
        offers |= ask_about(c, server, i)->ra;
    return offers;
}

/* Step 3. */
static void judge_server(struct check *c, const struct server *server)
{
    size_t answers = 0, denials = 0, count = names_to_ask(c, server);
    for (size_t i = 0; i < count; i++) {
        const struct reply *reply = ask_about(c, server, i);
        if (reply->status == REPLY_SILENT)
            REPORT(c, TAG_NO_RESPONSE, arg_name("domain", (const dname *)absent_names[i]),
                   arg_server("ns", server));
        answers += reply_answered(reply);
        denials += reply->rcode == RCODE_NXDOMAIN;
    }
    if (nameserver_offers_recursion(c, server) || denials == COUNT_OF(absent_names))
        REPORT(c, TAG_IS_A_RECURSOR, arg_server("ns", server));
    else if (answers == count)
        REPORT(c, TAG_NO_RECURSOR, arg_server("ns", server));
}

void nameserver01_recursion(struct check *c)
{
    SERVERS_EACH (server, c->zone->all)
        judge_server(c, server);
}
