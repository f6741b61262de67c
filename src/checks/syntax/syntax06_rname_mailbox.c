/* SYNTAX06: the SOA RNAME is a mail address, at a domain that can receive mail. */
#include "checks/syntax/cases.h"
#include "checks/syntax/mailbox.h"
#include "checks/zone/hosts.h"

/* Steps 3.1 to 3.3. */
static struct names collect_rnames(struct check *c)
{
    struct names rnames = {0};
    SERVERS_EACH (server, c->zone->all) {
        const struct reply *reply = apex_ask(c, server, TYPE_SOA);
        const struct rr *soa = apex_soa_record(reply, NULL);
        if (soa)
            names_add(c->scratch, &rnames, rr_soa(soa).rname);
        else if (reply_answered(reply))
            REPORT0(c, TAG_NO_RESPONSE_SOA_QUERY);
        else if (reply->status == REPLY_SILENT)
            REPORT(c, TAG_NO_RESPONSE, arg_name("domain", c->zone->name), arg_server("ns", server));
    }
    return rnames;
}

/* Step 3.4: the first label, "@", and the other labels with dots between. Returns the size. */
static size_t rname_to_address(const dname *rname, char address[NAME_SIZE_MAX])
{
    char *at = mempcpy(address, rname + 1, rname[0]);
    *at++ = '@';
    for (const dname *label = name_parent(rname); label[0]; label = name_parent(label)) {
        at = mempcpy(at, label + 1, label[0]);
        if (!name_is_root(name_parent(label)))
            *at++ = '.';
    }
    return (size_t)(at - address);
}

/* Steps 3.12 and 3.13. A host that may not be looked up is not held against the zone. */
static bool host_takes_mail(struct check *c, const dname *host)
{
    static const uint16_t types[] = {TYPE_A, TYPE_AAAA};
    bool has_address = false, is_localhost = false;
    for (size_t i = 0; i < COUNT_OF(types) && !name_is_root(host); i++) {
        const struct lookup *lookup = check_lookup(c, host, types[i]);
        if (lookup->aliased) {
            REPORT(c, TAG_RNAME_MAIL_ILLEGAL_CNAME, arg_name("domain", host));
            continue;
        }
        has_address |= lookup->records.count || lookup->reply->status == REPLY_WITHHELD;
        RR_EACH (rr, lookup->records, NULL, types[i]) {
            struct address address = rr_address(rr);
            if (host_is_localhost(&address)) {
                REPORT(c, TAG_RNAME_MAIL_DOMAIN_LOCALHOST, arg_name("domain", host),
                       arg_address("localhost", &address));
                is_localhost = true;
            }
        }
    }
    if (has_address && !is_localhost)
        return true;
    if (!c->waiting)
        REPORT(c, TAG_RNAME_MAIL_DOMAIN_INVALID, arg_name("domain", host));
    return false;
}

/* Steps 3.9 to 3.13. */
static bool domain_takes_mail(struct check *c, const dname *domain)
{
    const struct lookup *mx = check_lookup(c, domain, TYPE_MX);
    if (mx->reply->status == REPLY_PENDING || mx->reply->status == REPLY_WITHHELD)
        return true;
    if (!reply_noerror(mx->reply)) {
        REPORT(c, TAG_RNAME_MAIL_DOMAIN_INVALID, arg_name("domain", domain));
        return false;
    }
    if (!mx->records.count)
        return host_takes_mail(c, domain);
    bool all_do = true;
    struct names hosts = hosts_to_look_up(c, hosts_of_mx(c, mx->records, NULL));
    NAMES_EACH (host, hosts)
        all_do &= host_takes_mail(c, host);
    return all_do;
}

/* Step 3.8. It is the RNAME after its first label, unless that has comments or escaped dots. */
static const dname *mail_domain(struct check *c, const dname *rname, const char *domain_text)
{
    dname name[NAME_SIZE_MAX];
    return name_from_text(domain_text, name) ? name_copy(c->scratch, name) : name_parent(rname);
}

void syntax06_rname_mailbox(struct check *c)
{
    struct names rnames = collect_rnames(c), well_formed = {0};
    char address[NAME_SIZE_MAX], domain[MAILBOX_SIZE_MAX];
    bool all_take_mail = true;
    NAMES_EACH (rname, rnames) {
        size_t size = rname_to_address(rname, address);
        if (mailbox_parse(address, size, domain)) {
            names_add(c->scratch, &well_formed, rname);
            all_take_mail &= domain_takes_mail(c, mail_domain(c, rname, domain));
        } else {
            REPORT(c, TAG_RNAME_RFC822_INVALID, arg_bytes("rname", address, size));
        }
    }
    if (c->waiting || !all_take_mail)
        return;
    NAMES_EACH (rname, well_formed)
        REPORT(c, TAG_RNAME_RFC822_VALID,
               arg_bytes("rname", address, rname_to_address(rname, address)));
}
