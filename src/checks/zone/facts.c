/* The record's facts `soa`, `mx` and `spf`. */
#include <stdlib.h>

#include "base/json.h"
#include "checks/zone/cases.h"
#include "checks/zone/hosts.h"

static void write_name(struct buffer *out, const dname *name)
{
    char text[NAME_TEXT_SIZE];
    jw_bytes(out, text, name_to_text(name, text));
}

static void write_soa(struct check *c, struct buffer *out)
{
    const struct rr *rr = apex_find_soa(c, check_peek);
    if (!rr) {
        jw_null(out);
        return;
    }
    struct soa soa = rr_soa(rr);
    jw_open(out, '{');
    write_name(jw_key(out, "mname"), soa.mname);
    write_name(jw_key(out, "rname"), soa.rname);
    jw_number(jw_key(out, "serial"), soa.serial);
    jw_number(jw_key(out, "refresh"), soa.refresh);
    jw_number(jw_key(out, "retry"), soa.retry);
    jw_number(jw_key(out, "expire"), soa.expire);
    jw_number(jw_key(out, "minimum"), soa.minimum);
    jw_close(out, '}');
}

static void write_mx(struct check *c, struct buffer *out)
{
    const struct reply *reply = apex_find_mx(c, check_peek);
    if (!reply || !reply_authoritative(reply)) {
        jw_null(out);
        return;
    }
    struct names hosts = hosts_of_mx(c, reply->answer, c->zone->name);
    const char **texts = arena_alloc(c->scratch, (hosts.count + 1) * sizeof *texts);
    for (size_t i = 0; i < hosts.count; i++) {
        char text[NAME_TEXT_SIZE];
        texts[i] = arena_text(c->scratch, text, name_to_text(hosts.at[i], text));
    }
    qsort(texts, hosts.count, sizeof *texts, compare_texts);
    jw_open(out, '[');
    for (size_t i = 0; i < hosts.count; i++)
        jw_string(out, texts[i]);
    jw_close(out, ']');
}

/* True if any server has a policy. */
static void write_spf(struct check *c, struct buffer *out)
{
    const struct reply *last = NULL;
    SERVERS_EACH (server, c->zone->all_ips) {
        const struct reply *reply = check_peek(c, server, question_dns(c->zone->name, TYPE_TXT));
        if (reply == last || !reply_authoritative(reply))
            continue;
        if (zone11_policies(c, reply).count) {
            jw_bool(out, true);
            return;
        }
        last = reply;
    }
    if (last)
        jw_bool(out, false);
    else
        jw_null(out);
}

void zone_facts(struct check *c, struct buffer *out)
{
    write_soa(c, jw_key(out, "soa"));
    write_mx(c, jw_key(out, "mx"));
    write_spf(c, jw_key(out, "spf"));
}
