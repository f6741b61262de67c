/* Chooses the sentence by the domain's status and its worst harm. */
#include "records/headline.h"

static const char *predicate(const struct result *result)
{
    if (result->only_surveyed)
        return "was surveyed, and its health was not tested";
    switch (result->harm) {
    case HARM_DOWN:
        return result->resolves == RESOLVES_NO ? "is down: no name server answers for it"
               : result->security == SECURITY_BOGUS
                   ? "is down for everyone whose resolver validates DNSSEC"
                   : "is down";
    case HARM_DEGRADED:
        return result->resolves == RESOLVES_PARTLY
                   ? "works only in part: some of its name servers do not answer for it"
               : result->security == SECURITY_PARTLY_BOGUS
                   ? "works only in part: the answers of some name servers fail validation"
                   : "works only in part: some lookups fail or must wait";
    case HARM_AT_RISK:
        return result->resolves ? "works, but is at risk" : "is at risk";
    case HARM_FLAWED:
        return result->resolves ? "works, with flaws that do no harm so far"
                                : "has flaws that do no harm so far";
    default:
        return !result->resolves || jr_is(jr_get(result->json, "tests"), JR_ARRAY)
                   ? "shows no problem in the chosen tests"
                   : "works, and is in good health";
    }
}

void result_headline(struct buffer *out, const struct result *result, const char *subject)
{
    if (result_is_judged(result))
        buffer_printf(out, "%s %s.", subject, predicate(result));
}
