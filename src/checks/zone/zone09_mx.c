/* ZONE09: the zone has MX records where mail is expected, and the same ones on every server. */
#include "checks/zone/cases.h"
#include "checks/zone/hosts.h"
#include "checks/zone/rcodes.h"
#include "checks/zone/rrset.h"

struct findings {
    struct servers silent, not_authoritative, without_mx, with_mx;
    struct tally by_rcode;
    struct rrset_groups by_rrset;
};

/* Step 5. */
static void ask_server(struct check *c, struct findings *f, const struct server *server)
{
    if (!apex_serves(c, apex_ask(c, server, TYPE_SOA)))
        return;
    const struct reply *reply = apex_ask(c, server, TYPE_MX);
    if (c->waiting || reply->status == REPLY_WITHHELD)
        return;
    struct section records = rrset_of(c, reply->answer, c->zone->name, TYPE_MX);
    if (!reply_answered(reply)) {
        set_add(c, &f->silent, server);
    } else if (reply->rcode != RCODE_NOERROR) {
        tally_add(c, &f->by_rcode, reply->rcode, server);
    } else if (!reply->aa) {
        set_add(c, &f->not_authoritative, server);
    } else if (!records.count) {
        set_add(c, &f->without_mx, server);
    } else {
        set_add(c, &f->with_mx, server);
        rrset_groups_add(c, &f->by_rrset, records, server);
    }
}

static void report_data(struct check *c, const struct rrset_group *group)
{
    REPORT(c, TAG_Z09_MX_DATA, arg_names("mailtarget_list", hosts_of_mx(c, group->records, NULL)),
           arg_server_ips("ns_ip_list", group->servers));
}

/* Step 10.2. */
static void judge_common_rrset(struct check *c, const struct rrset_group *group)
{
    bool null_mx = false, null_with_preference = false;
    RR_EACH (rr, group->records, NULL, TYPE_MX) {
        if (name_is_root(rr_target(rr))) {
            null_mx = true;
            null_with_preference |= read_u16(rr->rdata) != 0;
        }
    }
    if (null_mx) {
        if (group->records.count > 1)
            REPORT0(c, TAG_Z09_NULL_MX_WITH_OTHER_MX);
        if (null_with_preference)
            REPORT0(c, TAG_Z09_NULL_MX_NON_ZERO_PREF);
    } else if (name_labels(c->zone->name) == 1) {
        REPORT0(c, TAG_Z09_TLD_EMAIL_DOMAIN);
    } else if (name_is_root(c->zone->name)) {
        REPORT0(c, TAG_Z09_ROOT_EMAIL_DOMAIN);
    } else {
        report_data(c, group);
    }
}

void zone09_mx(struct check *c)
{
    struct findings f = {0};
    SERVERS_EACH (server, c->zone->all_ips)
        ask_server(c, &f, server);
    if (c->waiting)
        return;

    report_ns_ip_list(c, TAG_Z09_NO_RESPONSE_MX_QUERY, f.silent);
    report_rcodes(c, TAG_Z09_UNEXPECTED_RCODE_MX, f.by_rcode);
    report_ns_ip_list(c, TAG_Z09_NON_AUTH_MX_RESPONSE, f.not_authoritative);
    if (f.without_mx.count && f.with_mx.count) {
        REPORT0(c, TAG_Z09_INCONSISTENT_MX);
        report_ns_ip_list(c, TAG_Z09_NO_MX_FOUND, f.without_mx);
        report_ns_ip_list(c, TAG_Z09_MX_FOUND, f.with_mx);
    }
    if (f.by_rrset.count > 1) {
        REPORT0(c, TAG_Z09_INCONSISTENT_MX_DATA);
        for (size_t i = 0; i < f.by_rrset.count; i++)
            report_data(c, &f.by_rrset.at[i]);
    } else if (f.by_rrset.count) {
        judge_common_rrset(c, f.by_rrset.at);
    } else if (f.without_mx.count && !apex_is_mailless(c->zone->name)) {
        REPORT0(c, TAG_Z09_MISSING_MAIL_TARGET);
    }
}

/* Reads the replies itself, so that it need not wait for the lookups of ZONE08. */
const char *zone09_gate(struct check *c)
{
    if (!c->plan->selected[TESTCASE_ZONE08])
        return NULL;
    const struct reply *mx = apex_find_mx(c, check_ask);
    return mx && mx->aa ? NULL : "no server answered the MX query with authority";
}
