/* DNSSEC14: RSA keys have a size that their algorithm allows and that is recommended. */
#include "checks/dnssec/apex.h"
#include "checks/dnssec/cases.h"
#include "dns/dnssec/algorithms.h"

/* RFC 3110, RFC 5702 and NIST SP 800-57. */
enum {
    BITS_MIN = 512,
    BITS_MIN_SHA512 = 1024,
    BITS_RECOMMENDED = 2048,
    BITS_MAX = 4096,
};

/* Step 5. False if it reports the key. */
static bool judge_size(struct check *c, const struct dnskey *key)
{
    const struct algorithm *algorithm = algorithm_of(key->algorithm);
    if (algorithm->scheme != SCHEME_RSA || key->algorithm == ALGORITHM_RSAMD5)
        return true;
    int bits = dnskey_bits(key);
    if (bits >= BITS_RECOMMENDED && bits <= BITS_MAX)
        return true;
    int least = algorithm->hash == HASH_SHA512 ? BITS_MIN_SHA512 : BITS_MIN;
    enum tag tag = TAG_DNSKEY_TOO_LARGE_FOR_ALGO;
    if (bits < BITS_RECOMMENDED)
        tag = bits < least ? TAG_DNSKEY_TOO_SMALL_FOR_ALGO : TAG_DNSKEY_SMALLER_THAN_REC;
    REPORT(c, tag, arg_text("algo_descr", algorithm->description),
           arg_number("algo_num", key->algorithm), arg_number("keysize", bits),
           arg_number("keysizemax", BITS_MAX), arg_number("keysizemin", least),
           arg_number("keysizerec", BITS_RECOMMENDED), arg_number("keytag", key->tag));
    return false;
}

void dnssec14_key_sizes(struct check *c)
{
    if (!apex_ask_all(c, TYPE_DNSKEY))
        return;

    /* Step 4. */
    const struct rrset *judged = NULL;
    bool all_well = true;
    SERVERS_EACH (server, c->zone->all) {
        const struct reply *reply = apex_ask(c, server, TYPE_DNSKEY);
        const struct rrset *keys = apex_set(c, reply, TYPE_DNSKEY);
        if (reply->status == REPLY_SILENT) {
            REPORT(c, TAG_NO_RESPONSE, arg_server("ns", server));
        } else if (reply_answered(reply) && !keys->count) {
            REPORT(c, TAG_NO_RESPONSE_DNSKEY, arg_server("ns", server));
            all_well = false;
        } else if (keys->count && !(judged && rrset_equal(judged, keys))) {
            judged = keys;
            KEYS_EACH (key, keys)
                all_well &= judge_size(c, key);
        }
    }
    if (judged && all_well) /* step 6 */
        REPORT0(c, TAG_KEY_SIZE_OK);
}
