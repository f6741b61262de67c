/* ZONE11: the zone has one well-formed SPF policy, the same on every server. */
#include "checks/zone/cases.h"
#include "checks/zone/rrset.h"
#include "checks/zone/spf.h"

/* Step 4.5. */
struct section zone11_policies(struct check *c, const struct reply *reply)
{
    struct section texts = rrset_of(c, reply->answer, c->zone->name, TYPE_TXT);
    struct rr *policies = NULL;
    size_t count = 0;
    RR_EACH (rr, texts, NULL, TYPE_TXT) {
        size_t size;
        const char *text = rr_text(c->scratch, rr, &size);
        if (!spf_is_policy(text, size))
            continue;
        uint8_t *lower = arena_alloc(c->scratch, size);
        for (size_t i = 0; i < size; i++)
            lower[i] = ascii_lower((uint8_t)text[i]);
        policies = arena_extend(c->scratch, policies, count, sizeof *policies);
        policies[count++] = (struct rr){.owner = rr->owner, .rdata = lower, .size = (uint16_t)size};
    }
    rrset_sort(policies, count);
    return (struct section){policies, count};
}

/* Step 4, for every name of an address as step 7 wants. */
static struct rrset_groups collect_policies(struct check *c)
{
    struct rrset_groups groups = {0};
    const struct reply *last = NULL;
    struct section policies = {0};
    SERVERS_EACH (server, c->zone->all) {
        const struct reply *reply = apex_ask(c, server, TYPE_TXT);
        if (c->waiting || !reply_authoritative(reply))
            continue;
        if (reply != last)
            policies = zone11_policies(c, reply);
        last = reply;
        rrset_groups_add(c, &groups, policies, server);
    }
    return groups;
}

/* Steps 6 and 9 to 13, where all servers agree. */
static void judge_policies(struct check *c, const struct rrset_group *group)
{
    struct arg domain = arg_name("domain", c->zone->name);
    bool mailless = apex_is_mailless(c->zone->name);
    if (!group->records.count) {
        REPORT(c, mailless ? TAG_Z11_NO_SPF_NON_MAIL_DOMAIN : TAG_Z11_NO_SPF_FOUND, domain);
        return;
    }
    if (group->records.count > 1) {
        report_ns_list(c, TAG_Z11_SPF_MULTIPLE_RECORDS, group->servers);
        return;
    }
    const struct rr *policy = group->records.at;
    enum spf_syntax syntax = spf_parse((const char *)policy->rdata, policy->size);
    if (syntax == SPF_INVALID)
        REPORT(c, TAG_Z11_SPF_SYNTAX_ERROR, domain, arg_servers("ns_list", group->servers));
    else if (!mailless)
        REPORT(c, TAG_Z11_SPF_SYNTAX_OK, domain);
    else if (syntax == SPF_NULL)
        REPORT(c, TAG_Z11_NULL_SPF_NON_MAIL_DOMAIN, domain);
    else
        REPORT(c, TAG_Z11_NON_NULL_SPF_NON_MAIL_DOMAIN, domain);
}

void zone11_spf(struct check *c)
{
    struct rrset_groups groups = collect_policies(c);
    if (c->waiting)
        return;
    if (groups.count == 1) {
        judge_policies(c, groups.at);
    } else if (groups.count) {
        REPORT0(c, TAG_Z11_INCONSISTENT_SPF_POLICIES);
        for (size_t i = 0; i < groups.count; i++)
            report_ns_list(c, TAG_Z11_DIFFERENT_SPF_POLICIES_FOUND, groups.at[i].servers);
    } else if (!apex_out_of_reach(c)) {
        REPORT0(c, TAG_Z11_UNABLE_TO_CHECK_FOR_SPF);
    }
}
