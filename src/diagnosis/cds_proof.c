/* What vouches for a first DS set: the operator's signals (RFC 9615), or else only TCP. */
#include "diagnosis/cds_case.h"

/* From best to worst, so that the worst of several is the largest. */
enum signal {
    SIGNAL_PROVES,
    SIGNAL_PROVES_NOTHING, /* it is absent, unsigned or out of reach */
    SIGNAL_DIFFERS,
    SIGNAL_BOGUS,
};

/* _dsboot.CHILD._signal.HOST, or NULL where that is too long. */
static const dname *signal_name(struct check *c, const dname *host)
{
    const dname *base = name_prepend(c->scratch, "_signal", host);
    size_t child_size = name_size(c->zone->name) - 1;
    if (!base || child_size + name_size(base) > NAME_SIZE_MAX)
        return NULL;
    dname *name = arena_alloc(c->scratch, child_size + name_size(base));
    memcpy(mempcpy(name, c->zone->name, child_size), base, name_size(base));
    return name_prepend(c->scratch, "_dsboot", name);
}

static enum signal judge_signal(struct check *c, const dname *name, uint16_t type,
                                const struct rrset *apex)
{
    struct secure_lookup found = check_lookup_secure(c, name, type);
    if (found.security == SECURITY_BOGUS)
        return SIGNAL_BOGUS;
    if (found.security != SECURITY_SECURE && found.security != SECURITY_INSECURE)
        return SIGNAL_PROVES_NOTHING;
    bool same = found.records.count == apex->count; /* both are in canonical order */
    for (size_t i = 0; same && i < apex->count; i++)
        same = !rr_compare_rdata(&found.records.at[i], &apex->at[i]);
    if (!same)
        return SIGNAL_DIFFERS;
    return found.security == SECURITY_SECURE ? SIGNAL_PROVES : SIGNAL_PROVES_NOTHING;
}

static enum signal signal_of_host(struct cds_case *k, const dname *host)
{
    struct check *c = k->c;
    const dname *name = signal_name(c, host);
    if (!name)
        return SIGNAL_PROVES_NOTHING;
    size_t records = check_lookup(c, name, TYPE_CDS)->records.count;
    records += check_lookup(c, name, TYPE_CDNSKEY)->records.count;
    if (!records)
        return SIGNAL_PROVES_NOTHING;
    const struct cds_view *own = k->lead; /* as providers may differ in their other digests */
    VIEWS_EACH(view, k)
    if (name_equal(view->server->name, host))
        own = view;
    enum signal cds = judge_signal(c, name, TYPE_CDS, own->cds);
    enum signal cdnskey = judge_signal(c, name, TYPE_CDNSKEY, own->cdnskeys);
    return MAX_OF(cds, cdnskey);
}

/* Looks under every server's name, but for those within the domain, to which no chain of trust
 * leads yet. Blames the servers whose signal is `fault`. */
static bool no_signal_is(struct cds_case *k, enum signal fault)
{
    struct check *c = k->c;
    size_t hosts = 0, proofs = 0;
    NAMES_EACH (host, c->zone->del_names) {
        if (name_is_within(host, c->zone->name))
            continue;
        enum signal signal = signal_of_host(k, host);
        if (check_unrecorded(c))
            signal = SIGNAL_PROVES_NOTHING;
        hosts++;
        proofs += signal == SIGNAL_PROVES;
        SERVERS_EACH (server, c->zone->all)
            if (signal == fault && name_equal(server->name, host))
                cds_blame(k, server);
    }
    k->decision->proof = hosts && proofs == hosts ? CDS_PROOF_SIGNAL : CDS_PROOF_NONE;
    return !k->decision->servers.count;
}

bool cds_signals_validate(struct cds_case *k)
{
    return no_signal_is(k, SIGNAL_BOGUS);
}

bool cds_signals_agree(struct cds_case *k)
{
    return no_signal_is(k, SIGNAL_DIFFERS);
}

static bool same_over_tcp(struct check *c, const struct server *server, uint16_t type,
                          const struct rrset *set)
{
    struct question question = question_dnssec(c->zone->name, type);
    question.form.tcp = true;
    const struct reply *reply = check_ask(c, server, question);
    return reply_authoritative(reply) && rrset_equal(apex_set(c, reply, type), set);
}

/* The digests tie the keys to these records, so those need not come again. */
bool cds_comes_over_tcp(struct cds_case *k)
{
    if (k->decision->proof == CDS_PROOF_SIGNAL)
        return true;
    VIEWS_EACH(view, k)
    {
        bool same = same_over_tcp(k->c, view->server, TYPE_CDS, view->cds);
        same &= same_over_tcp(k->c, view->server, TYPE_CDNSKEY, view->cdnskeys);
        if (!same)
            cds_blame(k, view->server);
    }
    if (check_unrecorded(k->c))
        k->decision->servers = (struct servers){0};
    else
        k->decision->proof = CDS_PROOF_TCP;
    return !k->decision->servers.count;
}
