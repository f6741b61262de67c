/* The three forms of a change. */
#include "cds/formats.h"

#include <inttypes.h>

#include "base/hash.h"
#include "base/json.h"

const char *const change_format_names[] = {"json", "nsupdate", "epp"};

static void copy_member(struct buffer *out, const struct jr_node *from, const char *key)
{
    const struct jr_node *member = jr_get(from, key);
    if (member)
        jr_write(jw_key(out, key), member);
    else
        jw_null(jw_key(out, key));
}

static void write_json(struct buffer *out, const struct ds_request *request)
{
    jw_open(out, '{');
    jw_string(jw_key(out, "domain"), request->result->domain);
    jw_string(jw_key(out, "state"), request_state_names[request->state]);
    jw_string(jw_key(out, "action"), cds_action_names[request->action]);
    copy_member(out, request->json, "old_ds");
    copy_member(out, request->json, "ds");
    copy_member(out, request->json, "since");
    copy_member(out, request->json, "proof");
    jw_string(jw_key(out, "registrar"), request->result->registrar);
    if (request->state != REQUEST_DUE) {
        jw_string(jw_key(out, "reason"), request->reason);
        jw_string(jw_key(out, "advice"), request->advice);
    }
    if (request->state == REQUEST_REFUSED)
        copy_member(out, request->json, "servers");
    if (request->due_s)
        jw_time(jw_key(out, "due"), request->due_s);
    buffer_add_text(out, "}\n");
}

/* Those servers are all that vouches for a first set, so they must still be the domain's. */
static void require_delegation(struct buffer *out, const struct result *result)
{
    const char *last = NULL; /* the servers are sorted by name */
    for (size_t i = 0; i < result->server_count; i++) {
        const struct result_server *server = &result->servers[i];
        if (same_text(server->name, last) || !jr_is(jr_get(server->json, "parent"), JR_TRUE))
            continue;
        buffer_printf(out, "prereq yxrrset %s. IN NS %s.\n", result->domain, server->name);
        last = server->name;
    }
}

/* One update for each domain, so that a prerequisite that fails stops no other. */
static void write_nsupdate(struct buffer *out, const struct ds_request *request, unsigned ttl_s)
{
    const char *domain = request->result->domain;
    buffer_printf(out, "; %s: %s\n", domain, cds_action_names[request->action]);
    JR_EACH (ds, request->old_ds)
        buffer_printf(out, "prereq yxrrset %s. IN DS %s\n", domain, ds->text);
    if (request->action == CDS_BOOTSTRAP) {
        buffer_printf(out, "prereq nxrrset %s. IN DS\n", domain);
        require_delegation(out, request->result);
    } else {
        buffer_printf(out, "update delete %s. IN DS\n", domain);
    }
    JR_EACH (ds, request->new_ds)
        buffer_printf(out, "update add %s. %u IN DS %s\n", domain, ttl_s, ds->text);
    buffer_add_text(out, "send\n");
}

static void write_ds_data(struct buffer *out, const char *element, const struct jr_node *set)
{
    if (!set->size)
        return;
    buffer_printf(out, "<secDNS:%s>", element);
    JR_EACH (item, set) {
        struct ds_text ds;
        if (ds_text_read(item->text, &ds))
            buffer_printf(out,
                          "<secDNS:dsData><secDNS:keyTag>%u</secDNS:keyTag>"
                          "<secDNS:alg>%u</secDNS:alg><secDNS:digestType>%u</secDNS:digestType>"
                          "<secDNS:digest>%s</secDNS:digest></secDNS:dsData>",
                          ds.keytag, ds.algorithm, ds.digest_type, ds.digest);
    }
    buffer_printf(out, "</secDNS:%s>", element);
}

/* RFC 5910 section 5.2.5. The server removes before it adds, so a record may be in both. */
static void write_epp(struct buffer *out, const struct ds_request *request)
{
    const struct result *result = request->result;
    buffer_printf(out,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"no\"?>"
                  "<epp xmlns=\"urn:ietf:params:xml:ns:epp-1.0\"><command><update>"
                  "<domain:update xmlns:domain=\"urn:ietf:params:xml:ns:domain-1.0\">"
                  "<domain:name>%s</domain:name></domain:update></update><extension>"
                  "<secDNS:update xmlns:secDNS=\"urn:ietf:params:xml:ns:secDNS-1.1\">",
                  result->domain);
    write_ds_data(out, "rem", request->old_ds);
    write_ds_data(out, "add", request->new_ds);
    buffer_printf(out,
                  "</secDNS:update></extension><clTRID>zonesweep-%" PRId64 "-%016" PRIx64
                  "</clTRID></command></epp>\n",
                  result->as_of_s, hash_bytes(result->domain, strlen(result->domain), 0));
}

void ds_request_write(struct buffer *out, const struct ds_request *request,
                      enum change_format format, unsigned ttl_s)
{
    if (format == FORMAT_NSUPDATE)
        write_nsupdate(out, request, ttl_s);
    else if (format == FORMAT_EPP)
        write_epp(out, request);
    else
        write_json(out, request);
}
