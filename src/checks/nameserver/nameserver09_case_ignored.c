/* NAMESERVER09: two spellings of a name get the same result. */
#include "checks/nameserver/cases.h"
#include "checks/zone/rrset.h"

enum {
    OTHER_ANSWER = VERDICT_OWN,
    OTHER_RCODE,
    ONE_REPLY,
};

static struct question spelt_question(struct check *c, unsigned which)
{
    return question_dns(probe_names(c)->spelt[which], TYPE_SOA);
}

/* Steps 2 to 6. What the two replies agree on depends on the zone, so it is not in the verdict. */
static uint32_t probe(struct check *c, const struct server *server)
{
    const struct reply *first = check_ask(c, server, spelt_question(c, 0));
    const struct reply *second = check_ask(c, server, spelt_question(c, 1));
    if (!reply_answered(first) || !reply_answered(second)) {
        bool one_silent = first->status == REPLY_SILENT || second->status == REPLY_SILENT;
        return one_silent && (reply_answered(first) || reply_answered(second)) ? ONE_REPLY
                                                                               : VERDICT_NONE;
    }
    if (first->answer.count || second->answer.count) {
        bool same = rdata_sets_equal(rrset_of(c, first->answer, NULL, RRSET_ANY_TYPE),
                                     rrset_of(c, second->answer, NULL, RRSET_ANY_TYPE));
        return same ? VERDICT_FINE : OTHER_ANSWER;
    }
    if (first->rcode != second->rcode)
        return verdict_with_rcodes(OTHER_RCODE, first->rcode, second->rcode);
    return VERDICT_FINE;
}

/* The name as it was spelt, where arg_name is for names in lower case. */
static struct arg arg_spelling(struct check *c, const char *arg, unsigned which)
{
    char text[NAME_TEXT_SIZE];
    size_t size = name_to_text(spelt_question(c, which).name, text);
    return arg_bytes(arg, arena_copy(c->scratch, text, size), size);
}

#define ARGS_OF_BOTH(c, server)                                                                    \
    arg_server("ns", server), arg_spelling(c, "query1", 0), arg_spelling(c, "query2", 1)

static void report_agreement(struct check *c, const struct server *server, struct question first)
{
    const struct reply *reply = check_peek(c, server, first);
    if (reply->answer.count)
        REPORT(c, TAG_CASE_QUERY_SAME_ANSWER, ARGS_OF_BOTH(c, server), arg_type("type", TYPE_SOA));
    else if (reply_answered(reply))
        REPORT(c, TAG_CASE_QUERY_SAME_RC, ARGS_OF_BOTH(c, server), arg_rcode("rcode", reply->rcode),
               arg_type("type", TYPE_SOA));
}

static void report_difference(struct check *c, const struct server *server, uint32_t verdict)
{
    struct arg type = arg_type("type", TYPE_SOA);
    if (verdict == OTHER_ANSWER)
        REPORT(c, TAG_CASE_QUERY_DIFFERENT_ANSWER, ARGS_OF_BOTH(c, server), type);
    else if (verdict == ONE_REPLY)
        REPORT(c, TAG_CASE_QUERY_NO_ANSWER, arg_name("domain", probe_names(c)->plain),
               arg_server("ns", server), type);
    else
        REPORT(c, TAG_CASE_QUERY_DIFFERENT_RC, ARGS_OF_BOTH(c, server),
               arg_rcode("rcode1", verdict_rcode(verdict, 0)),
               arg_rcode("rcode2", verdict_rcode(verdict, 1)), type);
}

void nameserver09_case_ignored(struct check *c)
{
    if (!probe_has_letters(c) || apex_out_of_reach(c))
        return;
    struct question first = spelt_question(c, 0);
    bool some_differ = false;
    SERVERS_EACH (server, c->zone->all) {
        uint32_t verdict = probe_server(c, server, 0, probe);
        if (verdict == VERDICT_FINE) {
            report_agreement(c, server, first);
        } else if (verdict != VERDICT_NONE) {
            report_difference(c, server, verdict);
            some_differ = true;
        }
    }
    REPORT(c, some_differ ? TAG_CASE_QUERIES_RESULTS_DIFFER : TAG_CASE_QUERIES_RESULTS_OK,
           arg_name("domain", probe_names(c)->plain), arg_type("type", TYPE_SOA));
}
