/* DNSSEC03: the NSEC3 parameters follow RFC 9276, and are the same on every server. */
#include "checks/dnssec/apex.h"
#include "checks/dnssec/cases.h"
#include "checks/dnssec/denial.h"
#include "checks/dnssec/findings.h"
#include "dns/public_suffix.h"

struct sets {
    struct findings findings;
    struct servers without_dnskey, without_nsec3;
    bool any_dnskey;
    struct tally algorithms, flags, iterations, salt_sizes;
};

/* Step 6. */
static void examine(struct check *c, struct sets *sets, const struct server *server)
{
    const struct rrset *keys = apex_fetch(c, server, TYPE_DNSKEY);
    if (keys && !keys->count)
        set_add(c, &sets->without_dnskey, server);
    if (!keys || !keys->count)
        return;
    sets->any_dnskey = true;

    const struct reply *reply = apex_ask(c, server, TYPE_NSEC);
    const struct rr *rr = reply_first_nsec3(reply);
    if (reply->status == REPLY_SILENT) {
        found_at_server(&sets->findings, TAG_DS03_NO_RESPONSE_NSEC_QUERY, server);
    } else if (!reply_authoritative(reply)) {
        if (reply_answered(reply))
            found_at_server(&sets->findings, TAG_DS03_ERROR_RESPONSE_NSEC_QUERY, server);
    } else if (!rr) {
        set_add(c, &sets->without_nsec3, server);
    } else {
        if (section_count(reply->authority, NULL, TYPE_NSEC3) > 1)
            found_at_server(&sets->findings, TAG_DS03_ERR_MULT_NSEC3, server);
        struct nsec3 nsec3 = rr_nsec3(rr);
        tally_add(c, &sets->algorithms, nsec3.algorithm, server);
        tally_add(c, &sets->flags, nsec3.flags, server);
        tally_add(c, &sets->iterations, nsec3.iterations, server);
        tally_add(c, &sets->salt_sizes, nsec3.salt_size, server);
    }
}

/* Steps 12, 14 and 15: a parameter with one good value. */
struct parameter {
    uint64_t good;
    const char *arg;
    enum tag inconsistent, legal, illegal;
};

static void report_parameter(struct check *c, struct tally values, struct parameter parameter)
{
    if (values.count > 1)
        REPORT0(c, parameter.inconsistent);
    TALLY_EACH (group, values) {
        if (group->key == parameter.good)
            report_ns_list(c, parameter.legal, group->servers);
        else
            REPORT(c, parameter.illegal, arg_number(parameter.arg, (int64_t)group->key),
                   arg_servers("ns_list", group->servers));
    }
}

/* Step 13. Bit 0 is the most significant. */
static void report_flags(struct check *c, struct tally flags)
{
    if (flags.count > 1)
        REPORT0(c, TAG_DS03_INCONSISTENT_NSEC3_FLAGS);
    TALLY_EACH (group, flags) {
        for (int bit = 0; bit < 7; bit++)
            if (group->key & 0x80U >> bit)
                REPORT(c, TAG_DS03_UNASSIGNED_FLAG_USED, arg_number("int", bit),
                       arg_servers("ns_list", group->servers));
        enum tag opt_out = TAG_DS03_NSEC3_OPT_OUT_DISABLED;
        if (group->key & NSEC3_OPT_OUT)
            opt_out = name_is_public_suffix(c->zone->name) ? TAG_DS03_NSEC3_OPT_OUT_ENABLED_TLD
                                                           : TAG_DS03_NSEC3_OPT_OUT_ENABLED_NON_TLD;
        report_ns_list(c, opt_out, group->servers);
    }
}

void dnssec03_nsec3_parameters(struct check *c)
{
    if (!apex_ask_signed(c, TYPE_NSEC))
        return;
    struct sets sets = {.findings.c = c};
    SERVERS_EACH (server, c->zone->all_ips)
        examine(c, &sets, server);

    /* Steps 7 to 10. */
    report_ns_list(c,
                   sets.any_dnskey ? TAG_DS03_SERVER_NO_DNSSEC_SUPPORT : TAG_DS03_NO_DNSSEC_SUPPORT,
                   sets.without_dnskey);
    report_ns_list(c, sets.algorithms.count ? TAG_DS03_SERVER_NO_NSEC3 : TAG_DS03_NO_NSEC3,
                   sets.without_nsec3);

    report_parameter(c, sets.algorithms,
                     (struct parameter){NSEC3_HASH_SHA1, "algo_num",
                                        TAG_DS03_INCONSISTENT_HASH_ALGO, TAG_DS03_LEGAL_HASH_ALGO,
                                        TAG_DS03_ILLEGAL_HASH_ALGO});
    report_flags(c, sets.flags);
    report_parameter(c, sets.iterations,
                     (struct parameter){0, "int", TAG_DS03_INCONSISTENT_ITERATION,
                                        TAG_DS03_LEGAL_ITERATION_VALUE,
                                        TAG_DS03_ILLEGAL_ITERATION_VALUE});
    report_parameter(c, sets.salt_sizes,
                     (struct parameter){0, "int", TAG_DS03_INCONSISTENT_SALT_LENGTH,
                                        TAG_DS03_LEGAL_EMPTY_SALT, TAG_DS03_ILLEGAL_SALT_LENGTH});
    findings_report(&sets.findings);
}
