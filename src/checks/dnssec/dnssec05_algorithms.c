/* DNSSEC05: the keys use algorithms that are fit for signing a zone. */
#include "checks/dnssec/apex.h"
#include "checks/dnssec/cases.h"
#include "dns/dnssec/algorithms.h"

static const enum tag tag_of_standing[STANDING_COUNT] = {
    [STANDING_OK] = TAG_DS05_ALGO_OK,
    [STANDING_NOT_RECOMMENDED] = TAG_DS05_ALGO_NOT_RECOMMENDED,
    [STANDING_DEPRECATED] = TAG_DS05_ALGO_DEPRECATED,
    [STANDING_OTHER_USE] = TAG_DS05_ALGO_NOT_ZONE_SIGN,
    [STANDING_PRIVATE] = TAG_DS05_ALGO_PRIVATE,
    [STANDING_RESERVED] = TAG_DS05_ALGO_RESERVED,
    [STANDING_UNASSIGNED] = TAG_DS05_ALGO_UNASSIGNED,
};

void dnssec05_algorithms(struct check *c)
{
    if (!apex_ask_all(c, TYPE_DNSKEY))
        return;

    /* Step 5. */
    struct servers ignored = {0}, without_keys = {0};
    struct tally by_key = {0};
    SERVERS_EACH (server, c->zone->all) {
        if (check_withheld(c, server))
            continue;
        const struct rrset *keys = apex_fetch(c, server, TYPE_DNSKEY);
        if (!keys || !keys->count)
            set_add(c, keys ? &without_keys : &ignored, server);
        else
            KEYS_EACH (key, keys)
                tally_add(c, &by_key, (uint64_t)key->tag << 8 | key->algorithm, server);
    }

    /* Step 6. */
    TALLY_EACH (group, by_key) {
        const struct algorithm *algorithm = algorithm_of((uint8_t)group->key);
        REPORT(c, tag_of_standing[algorithm->standing],
               arg_text("algo_descr", algorithm->description),
               arg_text("algo_mnemo", algorithm->mnemonic),
               arg_number("algo_num", (uint8_t)group->key),
               arg_number("keytag", (int64_t)(group->key >> 8)),
               arg_servers("ns_list", group->servers));
    }

    /* Steps 7 and 8. */
    if (!by_key.count && !without_keys.count)
        report_ns_list(c, TAG_DS05_NO_RESPONSE, ignored);
    report_ns_list(c, by_key.count ? TAG_DS05_SERVER_NO_DNSSEC : TAG_DS05_ZONE_NO_DNSSEC,
                   without_keys);
}
