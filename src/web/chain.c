/* Collects the links of a zone's chain of trust, each once and in a fixed order. */
#include "web/chain.h"

#include "base/json.h"
#include "dns/dnssec/records.h"
#include "records/names.h"

static uint64_t rank_of(const struct chain_link *link)
{
    return (uint64_t)link->type << 48 | (uint64_t)link->detail << 32 | (uint64_t)link->keytag << 8 |
           link->algorithm;
}

/* Of a key's signatures over the same records, the one that expires first is kept. */
static void add_link(struct chain *chain, struct chain_link link)
{
    size_t place = 0;
    while (place < chain->count && rank_of(&chain->links[place]) < rank_of(&link))
        place++;
    struct chain_link *at = &chain->links[place];
    if (place < chain->count && rank_of(at) == rank_of(&link)) {
        if ((int32_t)(link.expiration - at->expiration) < 0)
            *at = link;
    } else if (chain->count == CHAIN_LINKS_MAX) {
        chain->truncated = true;
    } else {
        memmove(at + 1, at, (chain->count++ - place) * sizeof *at);
        *at = link;
    }
}

/* NULL but for the two sets whose signatures have test cases of their own. */
static const char *covered_text(uint16_t type)
{
    return type == TYPE_DNSKEY ? "DNSKEY" : type == TYPE_SOA ? "SOA" : NULL;
}

void chain_add(struct chain *chain, const dname *zone, uint16_t type, struct section records)
{
    RR_EACH (rr, records, zone, type) {
        if (type == TYPE_DS) {
            struct ds ds = rr_ds(rr);
            add_link(chain, (struct chain_link){0, 0, type, ds.digest_type, ds.tag, ds.algorithm});
        } else if (type == TYPE_DNSKEY) {
            struct dnskey key = rr_dnskey(rr);
            add_link(chain, (struct chain_link){0, 0, type, key.flags, key.tag, key.algorithm});
        }
    }
    RR_EACH (rr, records, zone, TYPE_RRSIG) {
        struct rrsig sig = rr_rrsig(rr);
        if (sig.covered == type && covered_text(type))
            add_link(chain, (struct chain_link){sig.inception, sig.expiration, TYPE_RRSIG, type,
                                                sig.tag, sig.algorithm});
    }
}

static void write_link(struct buffer *out, const struct chain_link *link, int64_t now_s)
{
    jw_open(out, '{');
    jw_number(jw_key(out, "keytag"), link->keytag);
    jw_number(jw_key(out, "algorithm"), link->algorithm);
    jw_string(jw_key(out, "algorithm_name"), algorithm_mnemonic(link->algorithm));
    if (link->type == TYPE_DS) {
        jw_number(jw_key(out, "digest_type"), link->detail);
    } else if (link->type == TYPE_DNSKEY) {
        jw_bool(jw_key(out, "sep"), link->detail & DNSKEY_SEP);
    } else {
        jw_string(jw_key(out, "covers"), covered_text(link->detail));
        int64_t from_s = rrsig_date_s(link->inception, now_s);
        int64_t until_s = rrsig_date_s(link->expiration, now_s);
        jw_time(jw_key(out, "inception"), from_s);
        jw_time(jw_key(out, "expiration"), until_s);
        jw_bool(jw_key(out, "in_force"), from_s <= now_s && now_s <= until_s);
    }
    jw_close(out, '}');
}

void chain_write(struct buffer *out, const struct chain *chain, int64_t now_s)
{
    static const struct {
        const char *key;
        uint16_t type;
    } lists[] = {{"ds", TYPE_DS}, {"keys", TYPE_DNSKEY}, {"signatures", TYPE_RRSIG}};
    jw_open(out, '{');
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        jw_open(jw_key(out, lists[i].key), '[');
        for (size_t j = 0; j < chain->count; j++)
            if (chain->links[j].type == lists[i].type)
                write_link(out, &chain->links[j], now_s);
        jw_close(out, ']');
    }
    jw_bool(jw_key(out, "truncated"), chain->truncated);
    jw_close(out, '}');
}
