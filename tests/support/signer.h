/* Makes keys and signatures with ldns, so that tests do not trust the code that they test.
 * Records are zone text, one a line, relative to the origin. The signer owns all that it returns.
 */
#pragma once

#include <stdbool.h> /* before ldns, which would otherwise define its own */

#include <ldns/ldns.h>

#include "dns/reply.h"

#define SIGNER_NOW_S 1800000000 /* the fake network's clock */

struct signer;

struct signer *signer_new(const char *origin);
void signer_free(struct signer *signer);

/* A new key whose tag no other key of the signer has. `bits` counts only for RSA. */
ldns_key *signer_key(struct signer *signer, int algorithm, uint16_t flags, uint16_t bits);

/* The key as a DNSKEY or CDNSKEY record, and its digest as a DS or CDS record. */
const char *key_text(struct signer *signer, const ldns_key *key, uint16_t type);
const char *ds_text(struct signer *signer, const ldns_key *key, uint16_t type, int digest_type);

/* The `n`th (from 1) DNSKEY record that differs from the key, but has its tag. */
const char *twin_text(struct signer *signer, const ldns_key *key, unsigned n);

/* The RRSIG record for one RRset. */
const char *sig_dated(struct signer *signer, ldns_key *key, const char *rrset, uint32_t inception,
                      uint32_t expiration);

/* The same, in force from yesterday for two weeks from now. */
const char *sig_text(struct signer *signer, ldns_key *key, const char *rrset);

/* The RRset and that signature. */
const char *with_sig(struct signer *signer, ldns_key *key, const char *rrset);

/* The record with a bit of its last field turned over. */
const char *tampered(struct signer *signer, const char *record);

/* The zone's one NSEC3 record, for `name`. `salt` is hexadecimal or "-". */
const char *nsec3_text(struct signer *signer, const char *name, unsigned flags, unsigned iterations,
                       const char *salt, const char *types);

const char *signer_format(struct signer *signer, const char *format, ...) PRINTF_LIKE(2);

const char *signer_join(struct signer *signer, const char *const *texts, size_t count);
#define JOIN(signer, ...)                                                                          \
    signer_join(signer, (const char *[]){__VA_ARGS__}, COUNT_OF(((const char *[]){__VA_ARGS__})))

/* The records as the program sees them in a reply. */
struct section signer_section(struct signer *signer, const char *text);
