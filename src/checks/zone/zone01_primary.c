/* ZONE01: the SOA MNAME names a server that has the zone, in its newest version. */
#include "checks/zone/cases.h"
#include "checks/zone/hosts.h"

struct findings {
    struct names mnames;
    uint32_t *serials; /* the distinct ones of the zone's servers */
    size_t serial_count;
    struct servers says_localhost, says_dot;
    struct servers masters, not_masters;
    uint32_t not_master_serial; /* the highest among those */
};

/* RFC 1982 section 3.2. */
static bool serial_is_after(uint32_t a, uint32_t b)
{
    return a != b && a - b < UINT32_C(1) << 31;
}

static void add_serial(struct check *c, struct findings *f, uint32_t serial)
{
    for (size_t i = 0; i < f->serial_count; i++)
        if (f->serials[i] == serial)
            return;
    f->serials = arena_extend(c->scratch, f->serials, f->serial_count, sizeof *f->serials);
    f->serials[f->serial_count++] = serial;
}

/* Step 4. */
static void read_name_server(struct check *c, struct findings *f, const struct server *server)
{
    const struct reply *reply = apex_ask(c, server, TYPE_SOA);
    if (!apex_serves(c, reply))
        return;
    struct soa soa = rr_soa(apex_soa_record(reply, c->zone->name));
    if (name_equal(soa.mname, (const dname *)"\11localhost"))
        set_add(c, &f->says_localhost, server);
    else if (name_is_root(soa.mname))
        set_add(c, &f->says_dot, server);
    else
        names_add(c->scratch, &f->mnames, soa.mname);
    add_serial(c, f, soa.serial);
}

/* Step 11. */
static void compare_serial(struct check *c, struct findings *f, const struct server *primary,
                           uint32_t serial)
{
    for (size_t i = 0; i < f->serial_count; i++) {
        if (serial_is_after(f->serials[i], serial)) {
            set_add(c, &f->not_masters, primary);
            f->not_master_serial = MAX_OF(f->not_master_serial, serial);
            return;
        }
    }
    set_add(c, &f->masters, primary);
}

/* Step 9.3.1. */
static void ask_primary(struct check *c, struct findings *f, const struct server *primary)
{
    if (host_is_localhost(&primary->address)) {
        REPORT(c, TAG_Z01_MNAME_HAS_LOCALHOST_ADDR, arg_address("ns_ip", &primary->address),
               arg_name("nsname", primary->name));
        return;
    }
    if (check_skips(c, primary, TYPE_SOA))
        return;
    const struct reply *reply = apex_ask(c, primary, TYPE_SOA);
    if (c->waiting || reply->status == REPLY_WITHHELD)
        return;
    const struct rr *soa = apex_soa_record(reply, c->zone->name);
    if (!reply_answered(reply))
        REPORT(c, TAG_Z01_MNAME_NO_RESPONSE, arg_server("ns", primary));
    else if (reply->rcode != RCODE_NOERROR)
        REPORT(c, TAG_Z01_MNAME_UNEXPECTED_RCODE, arg_server("ns", primary),
               arg_rcode("rcode", reply->rcode));
    else if (!soa)
        REPORT(c, TAG_Z01_MNAME_MISSING_SOA_RECORD, arg_server("ns", primary));
    else if (!reply->aa)
        REPORT(c, TAG_Z01_MNAME_NOT_AUTHORITATIVE, arg_server("ns", primary));
    else
        compare_serial(c, f, primary, rr_soa(soa).serial);
}

/* Step 9. */
static void follow_mname(struct check *c, struct findings *f, const dname *mname)
{
    if (!names_have(c->zone->child_names, mname))
        REPORT(c, TAG_Z01_MNAME_NOT_IN_NS_LIST, arg_name("nsname", mname));
    struct servers primaries = check_addresses(c, mname);
    SERVERS_EACH (primary, primaries)
        ask_primary(c, f, primary);
    if (!primaries.count && !c->waiting && !host_is_hidden(c, mname))
        REPORT(c, TAG_Z01_MNAME_NOT_RESOLVE, arg_name("nsname", mname));
}

void zone01_primary(struct check *c)
{
    struct findings f = {0};
    SERVERS_EACH (server, c->zone->all_ips)
        read_name_server(c, &f, server);
    report_ns_ip_list(c, TAG_Z01_MNAME_IS_LOCALHOST, f.says_localhost);
    report_ns_ip_list(c, TAG_Z01_MNAME_IS_DOT, f.says_dot);
    NAMES_EACH (mname, f.mnames)
        follow_mname(c, &f, mname);
    if (f.not_masters.count)
        REPORT(c, TAG_Z01_MNAME_NOT_MASTER, arg_servers("ns_list", f.not_masters),
               arg_number("soaserial", f.not_master_serial),
               arg_numbers("soaserial_list", f.serials, f.serial_count));
    report_ns_list(c, TAG_Z01_MNAME_IS_MASTER, f.masters);
}
