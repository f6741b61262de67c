/* An address's NSID (RFC 5001), and whether it supports cookies (RFC 7873). The questions are about
 * the root, so that they are the same for all domains: a refusal carries the options too. */
#include "base/json.h"
#include "diagnosis/survey/survey.h"

enum {
    NSID_SIZE_MAX = 128, /* that is kept: it stands in the record of each of the server's zones */
    SERVER_COOKIE_MIN = 8,
    SERVER_COOKIE_MAX = 32,
};

static const struct reply *ask_with(struct check *c, const struct server *server, uint16_t option)
{
    struct question question = question_edns(NAME_ROOT, TYPE_SOA);
    question.form.edns_option = option;
    question.form.keep_truncated = true;
    return check_ask_shared(c, server, question);
}

/* As it is if it is printable ASCII, else in hexadecimal. */
static const char *nsid_of(struct arena *arena, const struct reply *reply)
{
    size_t size = 0;
    const uint8_t *nsid = reply_edns_option(reply, EDNS_OPTION_NSID, &size);
    if (!nsid || !size)
        return NULL;
    size = MIN_OF(size, NSID_SIZE_MAX);
    bool printable = true;
    char hex[2 * NSID_SIZE_MAX];
    for (size_t i = 0; i < size; i++) {
        printable &= nsid[i] >= ' ' && nsid[i] <= '~';
        hex[2 * i] = "0123456789abcdef"[nsid[i] >> 4];
        hex[2 * i + 1] = "0123456789abcdef"[nsid[i] & 15];
    }
    return printable ? arena_text(arena, nsid, size) : arena_text(arena, hex, 2 * size);
}

/* A server that merely echoes the option has no cookie of its own in it. */
static bool has_server_cookie(const struct reply *reply)
{
    size_t size = 0;
    const uint8_t *cookie = reply_edns_option(reply, EDNS_OPTION_COOKIE, &size);
    return cookie && size >= CLIENT_COOKIE_SIZE + SERVER_COOKIE_MIN &&
           size <= CLIENT_COOKIE_SIZE + SERVER_COOKIE_MAX &&
           !memcmp(cookie, CLIENT_COOKIE, CLIENT_COOKIE_SIZE);
}

void survey_ask_servers(struct check *c, struct survey *survey)
{
    struct server_traits *all = arena_alloc(c->scratch, (c->zone->all_ips.count + 1) * sizeof *all);
    size_t count = 0;
    SERVERS_EACH (server, c->zone->all_ips) {
        if (!reply_answered(check_peek(c, server, question_dns(c->zone->name, TYPE_SOA))))
            continue;
        const struct reply *nsid = ask_with(c, server, EDNS_OPTION_NSID);
        const struct reply *cookie = ask_with(c, server, EDNS_OPTION_COOKIE);
        /* Some leave EDNS out of a refusal, which says nothing of their other replies. */
        bool known = cookie->edns || (reply_answered(cookie) && cookie->rcode == RCODE_FORMERR);
        if (!c->waiting)
            all[count++] = (struct server_traits){server, nsid_of(c->kept, nsid), known,
                                                  has_server_cookie(cookie)};
    }
    survey->server_count = c->waiting ? 0 : count;
    survey->servers = arena_copy(c->kept, all, survey->server_count * sizeof *all);
}

void survey_write_server(const struct survey *survey, const struct server *server,
                         struct buffer *out)
{
    struct server_traits traits = {0};
    for (size_t i = 0; server && i < survey->server_count; i++)
        if (address_equal(&survey->servers[i].server->address, &server->address))
            traits = survey->servers[i];
    jw_string(jw_key(out, "nsid"), traits.nsid);
    if (traits.cookies_known)
        jw_bool(jw_key(out, "cookies"), traits.cookies);
    else
        jw_null(jw_key(out, "cookies"));
}
