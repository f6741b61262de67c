/* Reads any reply as DNSSEC data, and verifies whatever in it fits together. */
#include <stdlib.h>

#include "dns/dnssec/verify.h"

enum {
    TRIES_MAX = 8 /* keeps a run short */
};

static void try_key(struct verifier *verifier, const struct rrset *set, const struct dnskey *key)
{
    size_t tries = 0;
    if (dnskey_bits(key) < -1 || !verify_signature_cost(set, key))
        abort();
    SIGS_EACH (sig, set) {
        struct dnskey any_tag = *key; /* or few inputs would reach OpenSSL */
        any_tag.tag = sig->tag;
        if (tries++ < TRIES_MAX)
            verify_signature(verifier, set, sig, &any_tag);
    }
    if (set->at->type == TYPE_DS) {
        struct ds ds = rr_ds(set->at);
        verify_ds(verifier, &ds, key);
    }
}

static void try_record(struct verifier *verifier, struct arena *arena, struct section section,
                       const struct rr *rr)
{
    if (rr->type == TYPE_NSEC || rr->type == TYPE_NSEC3)
        denial_has_type(rr, (uint16_t)rr->ttl);
    if (rr->type == TYPE_NSEC3)
        verify_nsec3_of_apex(verifier, rr, name_parent(rr->owner));
    if (rr->type == TYPE_RRSIG)
        return;
    const struct rrset set = rrset_from(arena, section, rr->owner, rr->type);
    size_t tries = 0;
    RR_EACH (record, section, NULL, TYPE_DNSKEY) {
        struct dnskey key = rr_dnskey(record);
        if (tries++ < TRIES_MAX)
            try_key(verifier, &set, &key);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct arena arena = {0};
    struct verifier *verifier = verifier_new();
    const struct reply *reply = reply_parse(&arena, data, size);
    for (size_t i = 0; reply && i < MIN_OF(reply->answer.count, TRIES_MAX); i++)
        try_record(verifier, &arena, reply->answer, &reply->answer.at[i]);
    verifier_free(verifier);
    arena_free(&arena);
    return 0;
}
