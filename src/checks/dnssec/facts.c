/* The record's facts on DNSSEC, from the replies that the test cases asked for. */
#include "base/json.h"
#include "checks/dnssec/apex.h"
#include "checks/dnssec/cases.h"
#include "checks/dnssec/denial.h"

enum {
    KEYS_LISTED_MAX = 64 /* a real zone has a handful; this bounds the size of a record */
};

/* Over several servers the largest wins. */
enum fact {
    FACT_UNKNOWN,
    FACT_NO,
    FACT_YES,
};

struct facts {
    enum fact is_signed, ds, cds;
    const struct dnskey *keys[KEYS_LISTED_MAX]; /* by tag, then by content */
    size_t key_count;
    const char *denial;
    const struct rr *nsec3;
    int64_t expiry_s;
};

static void learn(enum fact *fact, bool value)
{
    if (*fact != FACT_YES)
        *fact = value ? FACT_YES : FACT_NO;
}

static void learn_expiry(struct check *c, struct facts *facts, struct section section)
{
    RR_EACH (rr, section, NULL, TYPE_RRSIG) {
        struct rrsig sig = rr_rrsig(rr);
        if (name_equal(sig.signer, c->zone->name))
            facts->expiry_s = MIN_OF(facts->expiry_s, rrsig_date_s(sig.expiration, c->now_s));
    }
}

/* The server's reply if it is authoritative, else NULL. Its signatures are noted. */
static const struct reply *peek(struct check *c, struct facts *facts, const struct server *server,
                                uint16_t type)
{
    const struct reply *reply = check_peek(c, server, question_dnssec(c->zone->name, type));
    if (!reply_authoritative(reply))
        return NULL;
    learn_expiry(c, facts, reply->answer);
    learn_expiry(c, facts, reply->authority);
    return reply;
}

static int compare_keys(const struct dnskey *a, const struct dnskey *b)
{
    return a->tag != b->tag ? a->tag - b->tag : rr_compare_rdata(a->rr, b->rr);
}

static void learn_key(struct facts *facts, const struct dnskey *key)
{
    size_t place = 0;
    while (place < facts->key_count && compare_keys(facts->keys[place], key) < 0)
        place++;
    if (facts->key_count == KEYS_LISTED_MAX ||
        (place < facts->key_count && !compare_keys(facts->keys[place], key)))
        return;
    for (size_t i = facts->key_count++; i > place; i--)
        facts->keys[i] = facts->keys[i - 1];
    facts->keys[place] = key;
}

/* The first server that shows a method decides. */
static void learn_denial(struct check *c, struct facts *facts, const struct server *server)
{
    const struct reply *nsec = peek(c, facts, server, TYPE_NSEC);
    const struct reply *param = peek(c, facts, server, TYPE_NSEC3PARAM);
    if (facts->denial)
        return;
    facts->nsec3 = nsec ? reply_first_nsec3(nsec) : NULL;
    if (facts->nsec3 || (param && section_first(param->answer, c->zone->name, TYPE_NSEC3PARAM)))
        facts->denial = "nsec3";
    else if ((nsec && section_first(nsec->answer, c->zone->name, TYPE_NSEC)) ||
             (param && section_first(param->authority, NULL, TYPE_NSEC)))
        facts->denial = "nsec";
}

static void learn_cds(struct check *c, struct facts *facts, const struct server *server,
                      uint16_t type)
{
    const struct reply *reply = peek(c, facts, server, type);
    if (reply)
        learn(&facts->cds, section_first(reply->answer, c->zone->name, type));
}

static void learn_from_child(struct check *c, struct facts *facts, const struct server *server)
{
    const struct reply *reply = peek(c, facts, server, TYPE_DNSKEY);
    const struct rrset *keys = reply ? apex_set(c, reply, TYPE_DNSKEY) : NULL;
    if (keys) {
        learn(&facts->is_signed, apex_set_is_signed(keys));
        KEYS_EACH (key, keys)
            learn_key(facts, key);
    }
    learn_cds(c, facts, server, TYPE_CDS);
    learn_cds(c, facts, server, TYPE_CDNSKEY);
    if (keys && !keys->count)
        return;
    learn_denial(c, facts, server);
    peek(c, facts, server, TYPE_SOA);
    peek(c, facts, server, TYPE_NS);
}

static void learn_from_parent(struct check *c, struct facts *facts)
{
    if (parent_ds_is_given(c)) {
        learn(&facts->ds, c->zone->given_ds.count > 0);
        return;
    }
    SERVERS_EACH (server, c->zone->parent_ips) {
        const struct reply *reply = check_peek(c, server, question_dnssec(c->zone->name, TYPE_DS));
        if (reply_authoritative(reply))
            learn(&facts->ds, section_first(reply->answer, c->zone->name, TYPE_DS));
    }
}

static void write_fact(struct buffer *out, enum fact fact)
{
    if (fact == FACT_UNKNOWN)
        jw_null(out);
    else
        jw_bool(out, fact == FACT_YES);
}

static void write_keys(struct buffer *out, const struct facts *facts)
{
    if (facts->is_signed == FACT_UNKNOWN) {
        jw_null(out);
        return;
    }
    jw_open(out, '[');
    for (size_t i = 0; i < facts->key_count; i++) {
        const struct dnskey *key = facts->keys[i];
        int bits = dnskey_bits(key);
        jw_open(out, '{');
        jw_number(jw_key(out, "keytag"), key->tag);
        jw_number(jw_key(out, "algorithm"), key->algorithm);
        if (bits > 0)
            jw_number(jw_key(out, "bits"), bits);
        else
            jw_null(jw_key(out, "bits"));
        jw_bool(jw_key(out, "sep"), key->flags & DNSKEY_SEP);
        jw_close(out, '}');
    }
    jw_close(out, ']');
}

static void write_nsec3(struct buffer *out, const struct rr *rr)
{
    if (!rr) {
        jw_null(out);
        return;
    }
    struct nsec3 nsec3 = rr_nsec3(rr);
    jw_open(out, '{');
    jw_number(jw_key(out, "algorithm"), nsec3.algorithm);
    jw_number(jw_key(out, "iterations"), nsec3.iterations);
    jw_number(jw_key(out, "salt_length"), nsec3.salt_size);
    jw_bool(jw_key(out, "opt_out"), nsec3.flags & NSEC3_OPT_OUT);
    jw_close(out, '}');
}

void dnssec_facts(struct check *c, struct buffer *out)
{
    struct facts facts = {.expiry_s = INT64_MAX};
    /* A survey alone sees the keys of just the few zones in which it validates a TLSA record. */
    if (!plan_only_surveys(c->plan)) {
        SERVERS_EACH (server, c->zone->all_ips)
            learn_from_child(c, &facts, server);
        learn_from_parent(c, &facts);
    }

    write_fact(jw_key(out, "signed"), facts.is_signed);
    write_fact(jw_key(out, "ds"), facts.ds);
    write_keys(jw_key(out, "keys"), &facts);
    jw_string(jw_key(out, "denial"), facts.denial);
    write_nsec3(jw_key(out, "nsec3"), facts.nsec3);
    if (facts.expiry_s == INT64_MAX)
        jw_null(jw_key(out, "signature_expiry"));
    else
        jw_time(jw_key(out, "signature_expiry"), facts.expiry_s);
    write_fact(jw_key(out, "cds"), facts.cds);
}
