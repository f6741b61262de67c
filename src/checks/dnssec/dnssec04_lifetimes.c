/* DNSSEC04: the signatures on DNSKEY and SOA last neither too briefly nor too long. */
#include <time.h>

#include "checks/dnssec/apex.h"
#include "checks/dnssec/cases.h"

enum {
    DATE_TEXT_SIZE = 32
};

static const char *date_text(int64_t seconds, char text[DATE_TEXT_SIZE])
{
    time_t time = (time_t)seconds;
    struct tm parts;
    bool written = gmtime_r(&time, &parts) && strftime(text, DATE_TEXT_SIZE, "%FT%TZ", &parts);
    return written ? text : "";
}

/* Steps 4 and 5: the set in the first response, with the zone's own servers first; else NULL. */
static const struct rrset *first_response(struct check *c, uint16_t type)
{
    const struct servers rounds[] = {c->zone->child, c->zone->del};
    for (size_t i = 0; i < COUNT_OF(rounds); i++) {
        SERVERS_EACH (server, rounds[i]) {
            if (check_skips(c, server, type))
                continue;
            const struct reply *reply = apex_ask(c, server, type);
            if (reply_answered(reply))
                return apex_set(c, reply, type);
            if (reply->status != REPLY_SILENT && reply->status != REPLY_WITHHELD)
                return NULL;
        }
    }
    return NULL;
}

/* Steps 6 to 9. */
static void judge_lifetime(struct check *c, const struct rrsig *sig)
{
    const struct thresholds *limits = &c->plan->thresholds;
    int64_t expiration_s = rrsig_date_s(sig->expiration, c->now_s);
    int64_t remaining_s = expiration_s - c->now_s;
    int64_t duration_s = expiration_s - rrsig_date_s(sig->inception, c->now_s);
    struct arg keytag = arg_number("keytag", sig->tag), types = arg_type("types", sig->covered);
    char date[DATE_TEXT_SIZE];
    REPORT(c, TAG_RRSIG_EXPIRATION, arg_text("date", date_text(expiration_s, date)), keytag, types);

    bool remaining_ok = false;
    if (remaining_s < 0)
        REPORT(c, TAG_RRSIG_EXPIRED, arg_number("expiration", expiration_s), keytag, types);
    else if (remaining_s < limits->remaining_short_s)
        REPORT(c, TAG_REMAINING_SHORT, arg_number("duration", remaining_s), keytag, types);
    else if (remaining_s > limits->remaining_long_s)
        REPORT(c, TAG_REMAINING_LONG, arg_number("duration", remaining_s), keytag, types);
    else
        remaining_ok = true;

    if (duration_s > limits->duration_long_s)
        REPORT(c, TAG_DURATION_LONG, arg_number("duration", duration_s), keytag, types);
    else if (remaining_ok)
        REPORT(c, TAG_DURATION_OK, arg_number("duration", duration_s), keytag, types);
}

void dnssec04_lifetimes(struct check *c)
{
    const struct rrset *keys = first_response(c, TYPE_DNSKEY);
    const struct rrset *soa = first_response(c, TYPE_SOA);
    if (c->waiting)
        return;
    if (keys)
        SIGS_EACH (sig, keys)
            judge_lifetime(c, sig);
    if (soa)
        SIGS_EACH (sig, soa)
            judge_lifetime(c, sig);
}
