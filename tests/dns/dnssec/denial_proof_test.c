/* Proofs of denial with NSEC and NSEC3, on chains that ldns signs. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "dns/dnssec/denial_proof.h"
#include "tests/support/signer.h"

struct fixture {
    struct signer *s;
    ldns_key *key;
    struct arena arena;
    struct verifier *verifier;
    struct rrset keys;
    struct reply reply;
    struct validation v;
    dname name[NAME_SIZE_MAX];
};

enum {
    NO_PROOF = -1
};

static int set_up(void **state)
{
    struct fixture *f = *state = xcalloc(1, sizeof *f);
    f->s = signer_new("z.");
    f->key = signer_key(f->s, 13, 257, 0);
    f->verifier = verifier_new();
    f->keys = rrset_from(&f->arena, signer_section(f->s, key_text(f->s, f->key, TYPE_DNSKEY)), NULL,
                         TYPE_DNSKEY);
    return 0;
}

static int tear_down(void **state)
{
    struct fixture *f = *state;
    verifier_free(f->verifier);
    arena_free(&f->arena);
    signer_free(f->s);
    free(f);
    return 0;
}

static const char *sign(struct fixture *f, const char *record)
{
    return with_sig(f->s, f->key, record);
}

static void start(struct fixture *f, const char *authority, const char *name)
{
    f->reply.authority = signer_section(f->s, authority);
    f->v = validation_start(f->verifier, &f->arena, SIGNER_NOW_S, 0);
    assert_true(name_from_text(name, f->name));
}

/* Type 0 stands for NXDOMAIN. */
static int proof(struct fixture *f, const char *authority, const char *name, uint16_t type)
{
    start(f, authority, name);
    f->reply.rcode = type ? RCODE_NOERROR : RCODE_NXDOMAIN;
    struct denial denial = prove_denial(&f->v, &f->reply, &f->keys, f->name, type ? type : TYPE_A);
    return denial.breach ? NO_PROOF : (int)denial.proves;
}

static void nsec_proves_types_names_and_cuts(void **state)
{
    struct fixture *f = *state;
    const char *apex = sign(f, "@ NSEC b NS SOA RRSIG NSEC DNSKEY\n");
    const char *host = sign(f, "b NSEC d A RRSIG NSEC\n");
    const char *cut = sign(f, "d NSEC x.f NS RRSIG NSEC\n");
    assert_int_equal(proof(f, host, "b.z", TYPE_MX), PROVES_ABSENCE);
    assert_int_equal(proof(f, host, "b.z", TYPE_A), NO_PROOF);
    assert_int_equal(proof(f, host, "b.z", 0), NO_PROOF);
    assert_int_equal(proof(f, JOIN(f->s, apex, host), "c.z", 0), PROVES_ABSENCE);
    assert_int_equal(proof(f, host, "c.z", 0), NO_PROOF); /* a wildcard may exist */
    assert_int_equal(proof(f, cut, "d.z", TYPE_DS), PROVES_UNSIGNED_CUT);
    assert_int_equal(proof(f, cut, "d.z", TYPE_A), NO_PROOF); /* that is the child's to say */
    assert_int_equal(proof(f, JOIN(f->s, apex, cut), "a.d.z", 0), NO_PROOF);
    assert_int_equal(proof(f, cut, "f.z", TYPE_DS), PROVES_ABSENCE); /* only names below it */
    assert_int_equal(proof(f, apex, "z", TYPE_DS), NO_PROOF);
    assert_int_equal(proof(f, "b NSEC d A RRSIG NSEC\n", "b.z", TYPE_MX), NO_PROOF);
}

static void a_wildcard_needs_its_proof(void **state)
{
    struct fixture *f = *state;
    const char *wildcard = sign(f, "* NSEC m A RRSIG NSEC\n");
    assert_int_equal(proof(f, wildcard, "c.z", TYPE_MX), PROVES_ABSENCE);
    assert_int_equal(proof(f, wildcard, "c.z", TYPE_A), NO_PROOF);
    start(f, wildcard, "c.z");
    assert_int_equal(prove_wildcard(&f->v, &f->reply, &f->keys, f->name, 1).breach, BREACH_NONE);
    start(f, wildcard, "n.z");
    assert_int_equal(prove_wildcard(&f->v, &f->reply, &f->keys, f->name, 1).breach,
                     BREACH_NO_PROOF);
}

/* A chain of one link, which matches the apex and covers every other name. */
static const char *ring(struct fixture *f, unsigned flags, unsigned iterations)
{
    return sign(f, nsec3_text(f->s, "z.", flags, iterations, "AB", "NS SOA RRSIG DNSKEY"));
}

static void nsec3_proves_less_with_opt_out(void **state)
{
    struct fixture *f = *state;
    assert_int_equal(proof(f, ring(f, 0, 2), "z", TYPE_MX), PROVES_ABSENCE);
    assert_int_equal(proof(f, ring(f, 0, 2), "a.b.z", 0), PROVES_ABSENCE);
    assert_int_equal(proof(f, ring(f, 0, 2), "d.z", TYPE_DS), NO_PROOF);
    assert_int_equal(proof(f, ring(f, 1, 2), "d.z", TYPE_DS), PROVES_NOTHING_SECURE);
    assert_int_equal(proof(f, ring(f, 0, 151), "z", TYPE_MX), PROVES_NOTHING_SECURE);
}

static void a_signature_is_computed_once(void **state)
{
    struct fixture *f = *state;
    const char *link = ring(f, 1, 0);
    assert_int_equal(proof(f, link, "a.z", TYPE_DS), PROVES_NOTHING_SECURE);
    assert_int_equal(proof(f, link, "b.z", TYPE_DS), PROVES_NOTHING_SECURE);
    assert_int_equal(verifier_computed(f->verifier), 1);
    assert_int_equal(proof(f, tampered(f->s, link), "b.z", TYPE_DS), NO_PROOF);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(nsec_proves_types_names_and_cuts, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_wildcard_needs_its_proof, set_up, tear_down),
        cmocka_unit_test_setup_teardown(nsec3_proves_less_with_opt_out, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_signature_is_computed_once, set_up, tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
