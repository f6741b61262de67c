/* Signatures, digests and hashes that ldns made verify, and altered ones do not. */
#include <openssl/bn.h>
#include <setjmp.h>
#include <stdarg.h>

#include "dns/dnssec/inverse.h"
#include "dns/dnssec/verifier.h"
#include "tests/support/signer.h"

#include <cmocka.h>

#define MX_SET "@ MX 20 B.Mail\n@ MX 10 a.mail"
#define ZONE ((const dname *)"\1d\4test")

struct fixture {
    struct signer *signer;
    struct verifier *verifier;
    struct arena arena;
};

static int set_up(void **state)
{
    struct fixture *f = xcalloc(1, sizeof *f);
    f->signer = signer_new("d.test.");
    f->verifier = verifier_new();
    *state = f;
    return 0;
}

static int tear_down(void **state)
{
    struct fixture *f = *state;
    signer_free(f->signer);
    verifier_free(f->verifier);
    arena_free(&f->arena);
    free(f);
    return 0;
}

static struct dnskey read_key(struct fixture *f, const char *text)
{
    return rr_dnskey(signer_section(f->signer, text).at);
}

static struct rrset read_set(struct fixture *f, const char *records, const char *sig)
{
    struct section section = signer_section(f->signer, JOIN(f->signer, records, sig));
    struct rrset set = rrset_from(&f->arena, section, section.at->owner, section.at->type);
    assert_int_equal(set.sig_count, 1);
    return set;
}

static enum verdict verdict(struct fixture *f, const char *records, const char *sig,
                            const ldns_key *key)
{
    struct rrset set = read_set(f, records, sig);
    struct dnskey dnskey = read_key(f, key_text(f->signer, key, TYPE_DNSKEY));
    return verify_signature(f->verifier, &set, set.sigs, &dnskey);
}

static const int algorithms[] = {5, 7, 8, 10, 13, 14, 15, 16};

static void every_algorithm_tells_right_from_tampered(void **state)
{
    struct fixture *f = *state;
    for (size_t i = 0; i < COUNT_OF(algorithms); i++) {
        ldns_key *key = signer_key(f->signer, algorithms[i], 256, 1024);
        const char *sig = sig_text(f->signer, key, MX_SET);
        assert_int_equal(verdict(f, MX_SET, sig, key), VERDICT_RIGHT);
        assert_int_equal(verdict(f, MX_SET, tampered(f->signer, sig), key), VERDICT_WRONG);
        assert_int_equal(verdict(f, "@ MX 20 b.mail", sig, key), VERDICT_WRONG);
        assert_int_equal(verdict(f, MX_SET, sig, key), VERDICT_RIGHT);
    }
}

/* Each length of signature and of key, short of the true one. */
static void cut_keys_and_signatures_are_wrong(void **state)
{
    struct fixture *f = *state;
    for (size_t i = 0; i < COUNT_OF(algorithms); i++) {
        ldns_key *made = signer_key(f->signer, algorithms[i], 256, 1024);
        struct rrset set = read_set(f, MX_SET, sig_text(f->signer, made, MX_SET));
        struct dnskey key = read_key(f, key_text(f->signer, made, TYPE_DNSKEY));
        for (struct rrsig cut = *set.sigs; cut.signature_size--;)
            assert_int_equal(verify_signature(f->verifier, &set, &cut, &key), VERDICT_WRONG);
        struct dnskey cut = key;
        struct rr rr = *key.rr;
        for (cut.rr = &rr; rr.size-- > DNSKEY_FIXED_SIZE;)
            assert_int_equal(verify_signature(f->verifier, &set, set.sigs, &cut), VERDICT_WRONG);
        assert_int_equal(verify_signature(f->verifier, &set, set.sigs, &key), VERDICT_RIGHT);
    }
}

static void order_case_repeats_and_ttl_do_not_count(void **state)
{
    struct fixture *f = *state;
    ldns_key *key = signer_key(f->signer, 13, 256, 0);
    const char *served = "D.Test. 5 MX 10 A.MAIL\n@ 7 MX 20 b.mail\n@ 9 MX 10 a.mail";
    assert_int_equal(verdict(f, served, sig_text(f->signer, key, MX_SET), key), VERDICT_RIGHT);
}

static void wildcards_follow_the_label_count(void **state)
{
    struct fixture *f = *state;
    ldns_key *key = signer_key(f->signer, 13, 256, 0);
    const char *sig = sig_text(f->signer, key, "*.d.test. TXT x");
    assert_int_equal(verdict(f, "*.d.test. TXT x", sig, key), VERDICT_RIGHT);
    const char *expanded = signer_format(f->signer, "a.b%s", sig + 1);
    assert_int_equal(verdict(f, "a.b TXT x", expanded, key), VERDICT_RIGHT);

    /* From a wildcard above the zone, and with more labels than the owner has. */
    sig = signer_format(f->signer, "d%s", sig_text(f->signer, key, "*.test. TXT x") + 1);
    assert_int_equal(verdict(f, "@ TXT x", sig, key), VERDICT_WRONG);
    assert_int_equal(verdict(f, "@ TXT x", sig_text(f->signer, key, "a TXT x") + 2, key),
                     VERDICT_WRONG);
}

static void the_signer_must_own_the_key(void **state)
{
    struct fixture *f = *state;
    ldns_key *key = signer_key(f->signer, 13, 256, 0);
    const char *sig = sig_text(f->signer, key, "other.test. TXT x");
    assert_int_equal(verdict(f, "other.test. TXT x", sig, key), VERDICT_WRONG);

    struct rrset set = read_set(f, MX_SET, sig_text(f->signer, key, MX_SET));
    struct dnskey foreign =
        read_key(f, signer_format(f->signer, "a.%s", key_text(f->signer, key, TYPE_DNSKEY)));
    assert_int_equal(verify_signature(f->verifier, &set, set.sigs, &foreign), VERDICT_WRONG);
}

static void other_algorithms_are_unsupported(void **state)
{
    struct fixture *f = *state;
    size_t supported = 0;
    for (int algorithm = 0; algorithm <= UINT8_MAX; algorithm++)
        supported += verifier_supports(f->verifier, (uint8_t)algorithm);
    assert_int_equal(supported, COUNT_OF(algorithms));
    const char *sig = "@ RRSIG MX 12 2 3600 20270201000000 20270101000000 1 d.test. AAAA";
    assert_int_equal(verdict(f, MX_SET, sig, signer_key(f->signer, 13, 256, 0)),
                     VERDICT_UNSUPPORTED);
}

/* More keys than the cache has slots, each followed by a twin that is not on the curve. One ECDSA
 * signature in 128 also has a number with a leading zero octet. */
static void a_reused_slot_forgets_its_key(void **state)
{
    struct fixture *f = *state;
    for (int i = 0; i < 400; i++) {
        signer_free(f->signer);
        f->signer = signer_new("d.test.");
        ldns_key *key = signer_key(f->signer, 13, 256, 0);
        const char *sig = sig_text(f->signer, key, MX_SET);
        assert_int_equal(verdict(f, MX_SET, sig, key), VERDICT_RIGHT);
        struct rrset set = read_set(f, MX_SET, sig);
        struct dnskey twin = read_key(f, twin_text(f->signer, key, 1));
        assert_int_equal(verify_signature(f->verifier, &set, set.sigs, &twin), VERDICT_WRONG);
        assert_int_equal(verdict(f, MX_SET, sig, key), VERDICT_RIGHT);
    }
}

static void ds_needs_tag_algorithm_and_digest(void **state)
{
    struct fixture *f = *state;
    ldns_key *made = signer_key(f->signer, 13, 257, 0);
    struct dnskey key = read_key(f, key_text(f->signer, made, TYPE_DNSKEY));
    for (int type = 1; type <= 4; type *= 2) {
        const char *text = ds_text(f->signer, made, TYPE_DS, type);
        const struct ds ds = rr_ds(signer_section(f->signer, text).at);
        assert_int_equal(verify_ds(f->verifier, &ds, &key), VERDICT_RIGHT);
        struct ds bad[] = {rr_ds(signer_section(f->signer, tampered(f->signer, text)).at), ds, ds,
                           ds};
        bad[1].algorithm++;
        bad[2].tag++;
        bad[3].digest_size--;
        for (size_t i = 0; i < COUNT_OF(bad); i++)
            assert_int_equal(verify_ds(f->verifier, &bad[i], &key), VERDICT_WRONG);
        bad[0].digest_type = 3;
        assert_int_equal(verify_ds(f->verifier, &bad[0], &key), VERDICT_UNSUPPORTED);
    }
}

static enum verdict nsec3_verdict(struct fixture *f, const char *name, unsigned iterations,
                                  const char *salt)
{
    const char *text = nsec3_text(f->signer, name, 0, iterations, salt, "SOA");
    return verify_nsec3_of_apex(f->verifier, signer_section(f->signer, text).at, ZONE);
}

static void nsec3_hashes_within_the_cap(void **state)
{
    struct fixture *f = *state;
    assert_int_equal(nsec3_verdict(f, "d.test.", 0, "-"), VERDICT_RIGHT);
    assert_int_equal(nsec3_verdict(f, "d.test.", NSEC3_ITERATIONS_MAX, "aabb"), VERDICT_RIGHT);
    assert_int_equal(nsec3_verdict(f, "d.test.", NSEC3_ITERATIONS_MAX + 1, "-"), VERDICT_UNCHECKED);
    assert_int_equal(nsec3_verdict(f, "www.d.test.", 0, "-"), VERDICT_WRONG);
    const struct rr *other = signer_section(f->signer, "x NSEC3 2 0 0 - 00000000 SOA").at;
    assert_int_equal(verify_nsec3_of_apex(f->verifier, other, ZONE), VERDICT_UNSUPPORTED);
}

static void keys_have_their_tags_and_sizes(void **state)
{
    static const int sizes[][2] = {{8, 1027}, {1, 1024}, {13, 256},
                                   {14, 384}, {15, 256}, {16, 456}};
    struct fixture *f = *state;
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        ldns_key *made = signer_key(f->signer, sizes[i][0], 257, (uint16_t)sizes[i][1]);
        struct dnskey key = read_key(f, key_text(f->signer, made, TYPE_DNSKEY));
        assert_int_equal(key.tag, ldns_key_keytag(made));
        assert_int_equal(dnskey_bits(&key), sizes[i][1]);
    }
    struct dnskey long_form = read_key(f, "@ DNSKEY \\# 11 01000308 0000010300 0180");
    assert_int_equal(dnskey_bits(&long_form), 9);
    struct dnskey no_modulus = read_key(f, "@ DNSKEY 256 3 8 AwEAAQ==");
    assert_int_equal(dnskey_bits(&no_modulus), 0);
    struct dnskey unknown = read_key(f, "@ DNSKEY 256 3 99 AwEAAQ==");
    assert_int_equal(dnskey_bits(&unknown), -1);
}

static void bitmaps_have_windows(void **state)
{
    struct fixture *f = *state;
    struct section two =
        signer_section(f->signer, "@ NSEC a NS SOA CAA\nx NSEC3 1 0 0 ab 00000000 NS SOA CAA");
    for (size_t i = 0; i < 2; i++)
        for (uint16_t type = 0; type < 600; type++)
            assert_int_equal(denial_has_type(&two.at[i], type),
                             type == TYPE_NS || type == TYPE_SOA || type == LDNS_RR_TYPE_CAA);
}

static void dates_wrap_in_2106(void **state)
{
    (void)state;
    const int64_t wrap_s = INT64_C(1) << 32;
    const struct rrsig sig = {.inception = UINT32_MAX - 9, .expiration = 10};
    assert_true(rrsig_premature(&sig, wrap_s - 11));
    assert_false(rrsig_premature(&sig, wrap_s - 10) || rrsig_expired(&sig, wrap_s - 10));
    assert_false(rrsig_premature(&sig, wrap_s + 10) || rrsig_expired(&sig, wrap_s + 10));
    assert_true(rrsig_expired(&sig, wrap_s + 11));
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tear_down)

static int by_hot_key(struct fixture *f, const struct dnskey *key, const uint8_t *signature)
{
    const struct buffer *data = &f->verifier->signed_data;
    struct digest digest;
    assert_true(hash_pair(f->verifier, HASH_SHA256, data->data, data->size, NULL, 0, &digest));
    const struct hot_key *hot = hot_keys_use(f->verifier->hot_keys, key);
    assert_non_null(hot);
    return hot_key_verify(f->verifier->hot_keys, hot, digest.octets, signature, 64);
}

static void a_hot_key_judges_as_a_cold_one_does(void **state)
{
    struct fixture *f = *state;
    ldns_key *key = signer_key(f->signer, 13, 256, 0), *other = signer_key(f->signer, 13, 256, 0);
    struct dnskey dnskey = read_key(f, key_text(f->signer, key, TYPE_DNSKEY));
    for (int i = 1; i < HOT_KEY_USES; i++)
        assert_null(hot_keys_use(f->verifier->hot_keys, &dnskey));
    for (unsigned i = 0; i < 64; i++) {
        const char *records = signer_format(f->signer, "@ MX %u mail", i);
        const char *sig = sig_text(f->signer, key, records);
        assert_int_equal(verdict(f, records, tampered(f->signer, sig), key), VERDICT_WRONG);
        assert_int_equal(verdict(f, MX_SET, sig, key), VERDICT_WRONG);
        assert_int_equal(verdict(f, records, sig, key), VERDICT_RIGHT);
        uint8_t bytes[64];
        memcpy(bytes, read_set(f, records, sig).sigs->signature, sizeof bytes);
        assert_int_equal(by_hot_key(f, &dnskey, bytes), 1);
        bytes[i] ^= 1;
        assert_int_equal(by_hot_key(f, &dnskey, bytes), 0);
        memset(bytes + i % 2 * 32, i & 2 ? 0xff : 0, 32); /* r or s out of range */
        assert_int_equal(by_hot_key(f, &dnskey, bytes), 0);
        const char *foreign = sig_text(f->signer, other, records);
        assert_int_equal(by_hot_key(f, &dnskey, read_set(f, records, foreign).sigs->signature), 0);
    }
}

static void inverses_are_those_of_openssl(void **state)
{
    (void)state;
    BIGNUM *order = NULL, *number = BN_new(), *inverse = BN_new();
    BN_CTX *context = BN_CTX_new();
    BN_hex2bn(&order, "FFFFFFFF00000000FFFFFFFFFFFFFFFFBCE6FAADA7179E84F3B9CAC2FC632551");
    uint8_t modulus[32], bytes[32], ours[32], theirs[32];
    BN_bn2binpad(order, modulus, sizeof modulus);
    /* Powers of two, their distances to the order, and inverses of small numbers, which are long.
     */
    for (int i = 0; i < 3 * 256; i++) {
        BN_zero(number);
        BN_set_bit(number, i % 256);
        if (i / 256 == 1)
            BN_sub(number, order, number);
        if (i / 256 == 2 && BN_set_word(inverse, (BN_ULONG)i))
            BN_mod_inverse(number, inverse, order, context);
        BN_bn2binpad(number, bytes, sizeof bytes);
        inverse_256(bytes, modulus, ours);
        BN_bn2binpad(BN_mod_inverse(inverse, number, order, context), theirs, sizeof theirs);
        assert_memory_equal(ours, theirs, sizeof ours);
    }
    BN_free(order);
    BN_free(number);
    BN_free(inverse);
    BN_CTX_free(context);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(every_algorithm_tells_right_from_tampered),
        TEST(a_hot_key_judges_as_a_cold_one_does),
        TEST(inverses_are_those_of_openssl),
        TEST(cut_keys_and_signatures_are_wrong),
        TEST(order_case_repeats_and_ttl_do_not_count),
        TEST(wildcards_follow_the_label_count),
        TEST(the_signer_must_own_the_key),
        TEST(other_algorithms_are_unsupported),
        TEST(a_reused_slot_forgets_its_key),
        TEST(ds_needs_tag_algorithm_and_digest),
        TEST(nsec3_hashes_within_the_cap),
        TEST(keys_have_their_tags_and_sizes),
        TEST(bitmaps_have_windows),
        TEST(dates_wrap_in_2106),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
