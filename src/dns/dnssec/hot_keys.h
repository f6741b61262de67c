/* Faster verification for the few P-256 keys that sign for many domains: the parent's, and those
 * that a hoster uses for all its zones. */
#pragma once

#include "dns/dnssec/records.h"

enum {
    HOT_KEY_USES = 1024 /* after which a key gets a table, which as many more uses pay for */
};

struct hot_keys;
struct hot_key;

struct hot_keys *hot_keys_new(void);
void hot_keys_free(struct hot_keys *keys);

/* Counts a use of the key. NULL unless it is a hot one; the result lasts until the next call. */
const struct hot_key *hot_keys_use(struct hot_keys *keys, const struct dnskey *key);

/* 1 if the signature over this SHA-256 digest is right, 0 if it is wrong, -1 if OpenSSL failed. */
int hot_key_verify(struct hot_keys *keys, const struct hot_key *key, const uint8_t digest[32],
                   const uint8_t *signature, size_t size);
