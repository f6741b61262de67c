/* A signed domain, `d.test`, in parts that a test may change before it is served. */
#pragma once

#include "tests/checks/fresh_world.h"
#include "tests/support/signer.h"

#define IP1 "[\"" WORLD_NS1 "\"]"
#define IP2 "[\"" WORLD_NS2 "\"]"
#define BOTH_IPS "[\"" WORLD_NS1 "\",\"" WORLD_NS2 "\"]"
#define NS_SET "@ NS ns1\n@ NS ns2\n"
#define NSEC_RECORD "@ NSEC ns1 NS SOA RRSIG NSEC DNSKEY\n"
#define NSEC3_TYPES "NS SOA RRSIG DNSKEY NSEC3PARAM"
/* No test case verifies the parent's signature. */
#define DS_SIGNATURE "d RRSIG DS 13 2 3600 20270201000000 20270101000000 1 test. AAAA"

/* Zone text, with the signatures. */
struct parts {
    const char *keys, *soa, *ns, *denial, *more;
};

struct lab {
    struct world *world;
    struct signer *s;
    ldns_key *ksk, *zsk;
    const char *key_set; /* those two, unsigned */
    const char *ds;      /* for the parent; NULL for none */
    struct parts good;
    struct parts on[2]; /* what ns1 and ns2 have in place of the good parts */
    struct parts all;   /* what both have */
    json_t *record;
};

static inline int lab_set_up(void **state)
{
    struct lab *l = xcalloc(1, sizeof *l);
    struct signer *s = l->s = signer_new("d.test.");
    l->ksk = signer_key(s, 13, 257, 0);
    l->zsk = signer_key(s, 13, 256, 0);
    l->key_set = JOIN(s, key_text(s, l->ksk, TYPE_DNSKEY), key_text(s, l->zsk, TYPE_DNSKEY));
    l->ds = ds_text(s, l->ksk, TYPE_DS, 2);
    l->good = (struct parts){with_sig(s, l->ksk, l->key_set), with_sig(s, l->zsk, SOA_RECORD),
                             with_sig(s, l->zsk, NS_SET), with_sig(s, l->zsk, NSEC_RECORD), ""};
    *state = l;
    return 0;
}

static inline int lab_tear_down(void **state)
{
    struct lab *l = *state;
    if (l->world)
        world_free(l->world);
    signer_free(l->s);
    free(l);
    return 0;
}

#define LAB_TEST(name) cmocka_unit_test_setup_teardown(name, lab_set_up, lab_tear_down)
#define UNSIGNED ((struct parts){"", SOA_RECORD, NS_SET, "", ""})

static inline const char *first_given(const char *own, const char *shared, const char *good)
{
    if (own)
        return own;
    return shared ? shared : good;
}

/* Serves the parts in a new world, to which rules can then be added. */
static inline struct world *serve(struct lab *l)
{
    if (l->world)
        world_free(l->world);
    l->world = world_new();
    world_add(l->world, "test", l->ds ? JOIN(l->s, DELEGATION, l->ds, DS_SIGNATURE) : DELEGATION);
    for (int i = 0; i < 2; i++) {
#define PART(name) first_given(l->on[i].name, l->all.name, l->good.name)
        world_zone(l->world, "d.test", i ? WORLD_NS2 : WORLD_NS1,
                   JOIN(l->s, PART(soa), PART(ns), PART(keys), PART(denial), PART(more),
                        "ns1 A " WORLD_NS1, "ns2 A " WORLD_NS2));
#undef PART
    }
    return l->world;
}

/* Runs tests in the world as it is, and expects just these tags. */
static inline void expect_served(struct lab *l, const char *tests, const char *tags)
{
    l->record = world_test(l->world, "d.test", tests);
    assert_tags(l->record, tags);
}

static inline void expect(struct lab *l, const char *tests, const char *tags)
{
    serve(l);
    expect_served(l, tests, tags);
}

static inline void expect_keytag(struct lab *l, const char *tag, const ldns_key *key)
{
    assert_arg(l->record, tag, "keytag", signer_format(l->s, "%u", ldns_key_keytag(key)));
}

/* An RRset with a signature that is broken, over, or yet to begin. */
static inline const char *with_bad_sig(struct lab *l, ldns_key *key, const char *rrset)
{
    return JOIN(l->s, rrset, tampered(l->s, sig_text(l->s, key, rrset)));
}

static inline const char *with_old_sig(struct lab *l, ldns_key *key, const char *rrset)
{
    return JOIN(l->s, rrset, sig_dated(l->s, key, rrset, WORLD_NOW_S - DAY_S, WORLD_NOW_S - 1));
}

static inline const char *with_early_sig(struct lab *l, ldns_key *key, const char *rrset)
{
    return JOIN(l->s, rrset,
                sig_dated(l->s, key, rrset, WORLD_NOW_S + DAY_S, WORLD_NOW_S + 2 * DAY_S));
}

/* A key of an algorithm that we cannot verify, with the tag 1047, and its "signature". */
#define SM2_KEY "@ DNSKEY 257 3 17 AAU=\n"
#define SM2_DS "d.test. DS 1047 17 6 00\n"
#define SM2_SIG(type) "@ RRSIG " type " 17 2 3600 20270201000000 20270101000000 1047 d.test. AAAA\n"
