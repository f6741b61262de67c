/* BASIC03: a zone that is too broken to test may still answer for its web site. */
#include "checks/basic/basic.h"
#include "checks/basic/withheld.h"

void basic03_run(struct check *c)
{
    const dname *www = name_prepend(c->scratch, "www", c->zone->name);
    if (!www || withheld_delegation(c)) {
        check_skip(c, www ? SKIP_SERVERS_WITHHELD : "name is too long to have www before it");
        return;
    }
    bool answered = false;
    SERVERS_EACH (server, c->zone->del) {
        if (basic_skips(c, server, TYPE_A))
            continue;
        const struct reply *reply = check_ask(c, server, question_dns(www, TYPE_A));
        if (!reply_answered(reply))
            continue;
        answered = true;
        REPORT(c, section_first(reply->answer, www, TYPE_A) ? TAG_HAS_A_RECORDS : TAG_NO_A_RECORDS,
               arg_name("domain", www), arg_server("ns", server));
    }
    if (c->zone->del.count && !answered)
        REPORT0(c, TAG_A_QUERY_NO_RESPONSES);
}
