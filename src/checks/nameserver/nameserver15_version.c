/* NAMESERVER15: name servers do not reveal the version of their software. */
#include "checks/nameserver/cases.h"

#include "base/json.h"
#include "checks/zone/rrset.h"

enum {
    /* Servers give one string, or a few. This bounds what a reply can add to the record. */
    STRINGS_MAX = 8
};

static const char *const query_names[] = {"\7version\4bind", "\7version\6server"};

static struct question version_question(size_t which)
{
    return (struct question){(const dname *)query_names[which],
                             {.type = TYPE_TXT, .class = CLASS_CH}};
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

/* Steps 6.4.4.2 and 6.4.4.3: the record with its trimmed text in place of its RDATA. */
static struct rr trimmed_text(struct check *c, const struct rr *txt)
{
    size_t size;
    const char *text = rr_text(c->scratch, txt, &size);
    for (; size && is_blank(text[0]); size--)
        text++;
    while (size && is_blank(text[size - 1]))
        size--;
    return (struct rr){.owner = txt->owner, .rdata = (const uint8_t *)text, .size = (uint16_t)size};
}

struct findings {
    struct rrset_groups by_string; /* each set is one trimmed text, owned by the query name */
    struct tally errors;           /* by the index of the query name */
    struct servers discreet, wrong_class;
};

/* Step 6.4. True if the server reveals something. */
static bool ask_version(struct check *c, struct findings *f, const struct server *server,
                        size_t which)
{
    struct question question = version_question(which);
    const struct reply *reply = check_ask_shared(c, server, question);
    if (reply->status == REPLY_SILENT || reply->rcode == RCODE_SERVFAIL) {
        tally_add(c, &f->errors, which, server);
        return false;
    }
    RR_EACH (rr, reply->answer, question.name, TYPE_TXT)
        if (rr->class != CLASS_CH)
            set_add(c, &f->wrong_class, server);

    size_t strings = 0;
    struct section records = rrset_of(c, reply->answer, question.name, TYPE_TXT);
    RR_EACH (rr, records, NULL, TYPE_TXT) {
        struct rr text = trimmed_text(c, rr);
        if (!text.size)
            continue;
        if (++strings > STRINGS_MAX) {
            check_reached_limit(c, "version strings");
            break;
        }
        struct section alone = {arena_copy(c->scratch, &text, sizeof text), 1};
        rrset_groups_add(c, &f->by_string, alone, server);
    }
    return strings > 0;
}

void nameserver15_version(struct check *c)
{
    struct findings f = {0};
    SERVERS_EACH (server, c->zone->all) {
        if (!reply_answered(apex_ask(c, server, TYPE_SOA)))
            continue;
        bool reveals = false;
        for (size_t which = 0; which < COUNT_OF(query_names); which++)
            reveals |= ask_version(c, &f, server, which);
        if (!reveals)
            set_add(c, &f.discreet, server);
    }
    if (c->waiting)
        return;

    for (size_t i = 0; i < f.by_string.count; i++) {
        const struct rr *text = f.by_string.at[i].records.at;
        REPORT(c, TAG_N15_SOFTWARE_VERSION, arg_servers("ns_list", f.by_string.at[i].servers),
               arg_name("query_name", text->owner), arg_bytes("string", text->rdata, text->size));
    }
    TALLY_EACH (group, f.errors)
        REPORT(c, TAG_N15_ERROR_ON_VERSION_QUERY, arg_servers("ns_list", group->servers),
               arg_name("query_name", version_question(group->key).name));
    report_ns_list(c, TAG_N15_NO_VERSION_REVEALED, f.discreet);
    report_ns_list(c, TAG_N15_WRONG_CLASS, f.wrong_class);
}

void nameserver15_server_facts(struct check *c, const struct server *server, struct buffer *out)
{
    jw_key(out, "software");
    /* A reply that came for another domain counts only where this one would have asked too. */
    bool asked = c->plan->selected[TESTCASE_NAMESERVER15] &&
                 reply_answered(check_peek(c, server, question_dns(c->zone->name, TYPE_SOA)));
    for (size_t which = 0; asked && which < COUNT_OF(query_names); which++) {
        struct question question = version_question(which);
        const struct reply *reply = check_peek(c, server, question);
        struct section records = rrset_of(c, reply->answer, question.name, TYPE_TXT);
        RR_EACH (rr, records, NULL, TYPE_TXT) {
            struct rr text = trimmed_text(c, rr);
            if (text.size) {
                jw_bytes(out, text.rdata, text.size);
                return;
            }
        }
    }
    jw_null(out);
}
