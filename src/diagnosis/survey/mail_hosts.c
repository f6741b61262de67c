/* The fact `dane` (RFC 7672 section 2.2), and the mail hosts in unregistered domains. */
#include "base/json.h"
#include "checks/zone/hosts.h"
#include "checks/zonesweep/verdicts.h"
#include "diagnosis/survey/asking.h"

/* Where a host has several names, the last of these counts. */
enum tlsa {
    TLSA_LACKING,
    TLSA_UNKNOWN,
    TLSA_VALID,
};

/* A null MX (RFC 7505) names no host. */
static struct names mail_hosts(struct check *c, const struct lookup *mx)
{
    struct names hosts = {0};
    RR_EACH (rr, mx->records, NULL, TYPE_MX)
        if (!name_is_root(rr_target(rr)))
            names_add(c->scratch, &hosts, rr_target(rr));
    return hosts_to_look_up(c, hosts);
}

static bool is_settled(enum security security)
{
    return security == SECURITY_SECURE || security == SECURITY_INSECURE ||
           security == SECURITY_BOGUS;
}

static enum tlsa tlsa_at(struct check *c, const dname *host)
{
    const dname *tcp = name_prepend(c->scratch, "_tcp", host);
    const dname *name = tcp ? name_prepend(c->scratch, "_25", tcp) : NULL;
    /* What the plan knows of the domain's own zone saves one of the two questions, or both. */
    enum security own =
        name_is_within(host, c->zone->name) ? verdicts_of(c)->zone.security : SECURITY_UNSETTLED;
    if (!name || own == SECURITY_INSECURE)
        return TLSA_LACKING;
    const struct lookup *plain = own == SECURITY_SECURE ? NULL : check_lookup(c, name, TYPE_TLSA);
    if (plain && plain->ending == LOOKUP_PENDING)
        return TLSA_UNKNOWN;
    if (plain && !plain->records.count) {
        if (lookup_is_usable(plain))
            return TLSA_LACKING;
        /* Some unsigned zones fail this question. Senders do not put it to them (section 2.2.2). */
        bool is_unsigned = check_lookup_secure(c, host, TYPE_A).security == SECURITY_INSECURE;
        return is_unsigned ? TLSA_LACKING : TLSA_UNKNOWN;
    }
    struct secure_lookup secure = check_lookup_secure(c, name, TYPE_TLSA);
    if (!is_settled(secure.security))
        return TLSA_UNKNOWN;
    return secure.security == SECURITY_SECURE && secure.records.count ? TLSA_VALID : TLSA_LACKING;
}

/* The records may also be at the end of the host's aliases, if those validate (section 2.2.3). */
static enum tlsa tlsa_of(struct check *c, const struct reply *mx, const dname *host)
{
    enum tlsa at_host = tlsa_at(c, host);
    if (host_came_with_address(c, mx, host))
        return at_host;
    const struct lookup *address = check_lookup(c, host, TYPE_A);
    if (!address->aliased || !lookup_is_usable(address))
        return at_host;
    struct secure_lookup target = check_lookup_secure(c, host, TYPE_A);
    enum tlsa at_target = target.security == SECURITY_SECURE ? tlsa_at(c, target.name)
                          : is_settled(target.security)      ? TLSA_LACKING
                                                             : TLSA_UNKNOWN;
    return MAX_OF(at_host, at_target);
}

bool survey_dane(struct check *c, struct buffer *out)
{
    const struct lookup *mx = check_lookup(c, c->zone->name, TYPE_MX);
    if (!lookup_is_usable(mx))
        return false;
    struct names hosts = mail_hosts(c, mx);
    size_t counts[TLSA_VALID + 1] = {0};
    NAMES_EACH (host, hosts)
        counts[tlsa_of(c, mx->reply, host)]++;
    bool mixed = counts[TLSA_VALID] && counts[TLSA_LACKING];
    if (counts[TLSA_UNKNOWN] && !mixed)
        return false;
    jw_string(out, !hosts.count ? NULL : mixed ? "some" : counts[TLSA_VALID] ? "all" : "none");
    return true;
}

struct names survey_unregistered_mail_domains(struct check *c)
{
    struct names domains = {0};
    if (check_ran(c, TESTCASE_ZONESWEEP02) && check_ran(c, TESTCASE_ZONE08))
        return domains; /* the plan has looked */
    const struct lookup *mx = check_lookup(c, c->zone->name, TYPE_MX);
    struct names hosts = mail_hosts(c, mx);
    NAMES_EACH (host, hosts) {
        const dname *domain =
            host_came_with_address(c, mx->reply, host) ? NULL : check_unregistered_domain(c, host);
        if (domain)
            names_add(c->scratch, &domains, domain);
    }
    return domains;
}
