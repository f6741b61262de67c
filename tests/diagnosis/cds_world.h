/* `d.test` with a second KSK in its DNSKEY set, and its requests to the parent. */
#pragma once

#include "dns/dnssec/records.h"
#include "tests/checks/dnssec_world.h"

#define DELETE_CDS "@ CDS 0 0 0 00"
#define DELETE_CDNSKEY "@ CDNSKEY 0 3 0 AA=="

static inline const char *cds(struct lab *l, const ldns_key *key)
{
    return ds_text(l->s, key, TYPE_CDS, 2);
}

static inline const char *cdnskey(struct lab *l, const ldns_key *key)
{
    return key_text(l->s, key, TYPE_CDNSKEY);
}

/* CDS and CDNSKEY for `key`, signed `age_s` before the first night. */
static inline const char *request_aged(struct lab *l, const ldns_key *key, ldns_key *signer,
                                       uint32_t age_s)
{
    uint32_t from = WORLD_NOW_S - age_s, to = WORLD_NOW_S + 14 * DAY_S;
    return JOIN(l->s, cds(l, key), sig_dated(l->s, signer, cds(l, key), from, to), cdnskey(l, key),
                sig_dated(l->s, signer, cdnskey(l, key), from, to));
}

static inline const char *request(struct lab *l, const ldns_key *key, ldns_key *signer)
{
    return request_aged(l, key, signer, DAY_S);
}

static inline const char *deletion(struct lab *l, ldns_key *signer)
{
    return JOIN(l->s, with_sig(l->s, signer, DELETE_CDS), with_sig(l->s, signer, DELETE_CDNSKEY));
}

/* Publishes a new KSK, which signs the DNSKEY set beside the old one. */
static inline ldns_key *add_ksk(struct lab *l, int algorithm)
{
    ldns_key *key = signer_key(l->s, algorithm, 257, 0);
    const char *keys = JOIN(l->s, l->key_set, key_text(l->s, key, TYPE_DNSKEY));
    l->all.keys = JOIN(l->s, with_sig(l->s, l->ksk, keys), sig_text(l->s, key, keys));
    return key;
}

static inline const char *cds_member(const json_t *record, const char *key)
{
    const char *text = json_string_value(json_object_get(json_object_get(record, "cds"), key));
    return text ? text : "null";
}

static inline const json_t *refusal_among_problems(const json_t *record)
{
    size_t i;
    json_t *problem;
    json_array_foreach (json_object_get(record, "problems"), i, problem)
        if (!strcmp(json_string_value(json_object_get(problem, "kind")), "cds_refused"))
            return problem;
    return NULL;
}

/* Tests the world as it is. `expected` is the action, or the reason of a refusal. */
static inline void expect_decision_served(struct lab *l, const char *expected)
{
    l->record = world_test(l->world, "d.test", NULL);
    bool refused = !strcmp(cds_member(l->record, "action"), "refused");
    assert_string_equal(cds_member(l->record, refused ? "reason" : "action"), expected);
    const json_t *problem = refusal_among_problems(l->record);
    assert_int_equal(problem != NULL, refused);
    if (refused) {
        assert_field(l->record, "cds.ds", "null");
        assert_string_equal(json_string_value(json_object_get(problem, "advice")),
                            cds_member(l->record, "advice"));
    }
}

static inline void expect_decision(struct lab *l, const char *expected)
{
    serve(l);
    expect_decision_served(l, expected);
}

/* The set at `path` is this key's one record. */
static inline void expect_set(struct lab *l, const char *path, const ldns_key *key, int digest)
{
    const char *text = ds_text(l->s, key, TYPE_DS, digest);
    struct ds ds = rr_ds(signer_section(l->s, text).at);
    const char *json = signer_format(l->s, "[\"%u %u %d ", ds.tag, ds.algorithm, digest);
    for (size_t i = 0; i < ds.digest_size; i++)
        json = signer_format(l->s, "%s%02X", json, ds.digest[i]);
    assert_field(l->record, path, signer_format(l->s, "%s\"]", json));
}
