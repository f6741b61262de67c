/* Signs test data with ldns. */
#include "tests/support/signer.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include <cmocka.h>

enum {
    TTL_S = 3600,
    KEYS_MAX = 32,
};

struct signer {
    struct arena arena;
    ldns_rdf *origin;
    ldns_key *keys[KEYS_MAX];
    size_t key_count;
};

struct signer *signer_new(const char *origin)
{
    struct signer *signer = xcalloc(1, sizeof *signer);
    signer->origin = ldns_dname_new_frm_str(origin);
    return signer;
}

void signer_free(struct signer *signer)
{
    for (size_t i = 0; i < signer->key_count; i++)
        ldns_key_deep_free(signer->keys[i]);
    ldns_rdf_deep_free(signer->origin);
    arena_free(&signer->arena);
    free(signer);
}

/* Moves a string from the heap to the signer. */
static const char *keep(struct signer *signer, char *text)
{
    const char *kept = text ? arena_text(&signer->arena, text, strlen(text)) : "";
    assert_non_null(text);
    free(text);
    return kept;
}

const char *signer_format(struct signer *signer, const char *format, ...)
{
    char *text = NULL;
    va_list args;
    va_start(args, format);
    int size = vasprintf(&text, format, args);
    va_end(args);
    return keep(signer, size < 0 ? NULL : text);
}

const char *signer_join(struct signer *signer, const char *const *texts, size_t count)
{
    const char *joined = "";
    for (size_t i = 0; i < count; i++)
        joined = signer_format(signer, "%s%s\n", joined, texts[i]);
    return joined;
}

/* Frees the record. */
static const char *rr_line(struct signer *signer, ldns_rr *rr, uint16_t type)
{
    ldns_rr_set_type(rr, (ldns_rr_type)type);
    ldns_rr_set_ttl(rr, TTL_S);
    const char *line = keep(signer, ldns_rr2str_fmt(ldns_output_format_nocomments, rr));
    ldns_rr_free(rr);
    return line;
}

static ldns_rr_list *read_records(const struct signer *signer, const char *text)
{
    ldns_rr_list *records = ldns_rr_list_new();
    char *copy = xstrdup(text), *rest = NULL;
    for (char *line = strtok_r(copy, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        ldns_rr *rr = NULL;
        if (ldns_rr_new_frm_str(&rr, line, TTL_S, signer->origin, NULL) != LDNS_STATUS_OK)
            fail_msg("cannot read the record %s", line);
        ldns_rr_list_push_rr(records, rr);
    }
    free(copy);
    return records;
}

static bool tag_is_taken(const struct signer *signer, uint16_t tag)
{
    for (size_t i = 0; i < signer->key_count; i++)
        if (ldns_key_keytag(signer->keys[i]) == tag)
            return true;
    return false;
}

ldns_key *signer_key(struct signer *signer, int algorithm, uint16_t flags, uint16_t bits)
{
    assert_true(signer->key_count < KEYS_MAX);
    for (;;) {
        ldns_key *key = ldns_key_new_frm_algorithm((ldns_signing_algorithm)algorithm, bits);
        assert_non_null(key);
        ldns_key_set_pubkey_owner(key, ldns_rdf_clone(signer->origin));
        ldns_key_set_flags(key, flags);
        ldns_rr *rr = ldns_key2rr(key);
        ldns_key_set_keytag(key, ldns_calc_keytag(rr));
        ldns_rr_free(rr);
        if (!tag_is_taken(signer, ldns_key_keytag(key)))
            return signer->keys[signer->key_count++] = key;
        ldns_key_deep_free(key);
    }
}

const char *key_text(struct signer *signer, const ldns_key *key, uint16_t type)
{
    return rr_line(signer, ldns_key2rr(key), type);
}

const char *ds_text(struct signer *signer, const ldns_key *key, uint16_t type, int digest_type)
{
    ldns_rr *dnskey = ldns_key2rr(key);
    ldns_rr *ds = ldns_key_rr2ds(dnskey, (ldns_hash)digest_type);
    ldns_rr_free(dnskey);
    return rr_line(signer, ds, type);
}

/* The tag is a sum of 16-bit words. The first two become `n` and what is left of their sum, and
 * what does not fit there is spread over the words that follow. */
const char *twin_text(struct signer *signer, const ldns_key *key, unsigned n)
{
    ldns_rr *rr = ldns_key2rr(key);
    uint8_t *words = ldns_rdf_data(ldns_rr_rdf(rr, 3));
    size_t size = ldns_rdf_size(ldns_rr_rdf(rr, 3));
    uint32_t sum = 0;
    for (size_t at = 0; at < size; at += 2)
        sum += read_u16(words + at);
    for (size_t at = 0; at < size; at += 2) {
        uint16_t word = (uint16_t)(at ? MIN_OF(sum, UINT16_MAX) : n);
        write_u16(words + at, word);
        sum -= word;
    }
    assert_int_equal(ldns_calc_keytag(rr), ldns_key_keytag(key));
    return rr_line(signer, rr, TYPE_DNSKEY);
}

const char *sig_dated(struct signer *signer, ldns_key *key, const char *rrset, uint32_t inception,
                      uint32_t expiration)
{
    ldns_key_set_inception(key, inception);
    ldns_key_set_expiration(key, expiration);
    ldns_key_list keys = {._key_count = 1, ._keys = &key};
    ldns_rr_list *records = read_records(signer, rrset);
    ldns_rr_list *sigs = ldns_sign_public(records, &keys);
    assert_int_equal(ldns_rr_list_rr_count(sigs), 1);
    ldns_rr *sig = ldns_rr_list_pop_rr(sigs);
    ldns_rr_list_free(sigs);
    ldns_rr_list_deep_free(records);
    return rr_line(signer, sig, TYPE_RRSIG);
}

const char *sig_text(struct signer *signer, ldns_key *key, const char *rrset)
{
    return sig_dated(signer, key, rrset, SIGNER_NOW_S - DAY_S, SIGNER_NOW_S + 14 * DAY_S);
}

const char *with_sig(struct signer *signer, ldns_key *key, const char *rrset)
{
    return JOIN(signer, rrset, sig_text(signer, key, rrset));
}

const char *tampered(struct signer *signer, const char *record)
{
    ldns_rr_list *records = read_records(signer, record);
    ldns_rr *rr = ldns_rr_list_pop_rr(records);
    ldns_rr_list_deep_free(records);
    ldns_rdf *last = ldns_rr_rdf(rr, ldns_rr_rd_count(rr) - 1);
    ldns_rdf_data(last)[ldns_rdf_size(last) / 2] ^= 1;
    return rr_line(signer, rr, ldns_rr_get_type(rr));
}

const char *nsec3_text(struct signer *signer, const char *name, unsigned flags, unsigned iterations,
                       const char *salt, const char *types)
{
    ldns_rdf *owner = ldns_dname_new_frm_str(name), *octets = NULL;
    assert_int_equal(ldns_str2rdf_nsec3_salt(&octets, salt), LDNS_STATUS_OK);
    ldns_rdf *hash = ldns_nsec3_hash_name(owner, 1, (uint16_t)iterations, ldns_rdf_data(octets)[0],
                                          ldns_rdf_data(octets) + 1);
    const char *label = keep(signer, ldns_rdf2str(hash));
    ldns_rdf_deep_free(hash);
    ldns_rdf_deep_free(octets);
    ldns_rdf_deep_free(owner);
    return signer_format(signer, "%.32s NSEC3 1 %u %u %s %.32s %s", label, flags, iterations, salt,
                         label, types);
}

struct section signer_section(struct signer *signer, const char *text)
{
    ldns_pkt *packet = ldns_pkt_new();
    ldns_rr_list *records = read_records(signer, text);
    ldns_pkt_set_qr(packet, true);
    ldns_pkt_push_rr_list(packet, LDNS_SECTION_ANSWER, records);
    uint8_t *wire = NULL;
    size_t size = 0;
    assert_int_equal(ldns_pkt2wire(&wire, packet, &size), LDNS_STATUS_OK);
    const struct reply *reply =
        reply_parse(&signer->arena, arena_copy(&signer->arena, wire, size), size);
    free(wire);
    ldns_rr_list_free(records);
    ldns_pkt_free(packet);
    assert_non_null(reply);
    return reply ? reply->answer : (struct section){0};
}
