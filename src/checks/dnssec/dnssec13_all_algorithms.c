/* DNSSEC13: DNSKEY, SOA and NS are signed with every algorithm that the keys have. */
#include "checks/dnssec/apex.h"
#include "checks/dnssec/cases.h"
#include "checks/dnssec/findings.h"

static const struct {
    uint16_t type;
    enum tag tag;
} steps[] = {
    {TYPE_DNSKEY, TAG_DS13_ALGO_NOT_SIGNED_DNSKEY},
    {TYPE_SOA, TAG_DS13_ALGO_NOT_SIGNED_SOA},
    {TYPE_NS, TAG_DS13_ALGO_NOT_SIGNED_NS},
};

/* Step 6. A set that is missing or unsigned ends the server's turn. */
static void examine(struct check *c, struct findings *findings, const struct server *server)
{
    const struct rrset *keys = apex_records(c, server, TYPE_DNSKEY);
    for (size_t i = 0; keys && i < COUNT_OF(steps); i++) {
        const struct rrset *set = apex_records(c, server, steps[i].type);
        if (!set || !set->sig_count)
            return;
        bool signed_with[UINT8_MAX + 1] = {0};
        SIGS_EACH (sig, set)
            signed_with[sig->algorithm] = true;
        KEYS_EACH (key, keys)
            if (!signed_with[key->algorithm])
                found_algorithm(findings, steps[i].tag, key->algorithm, server);
    }
}

void dnssec13_all_algorithms(struct check *c)
{
    apex_ask_signed(c, TYPE_SOA);
    if (!apex_ask_signed(c, TYPE_NS))
        return;
    struct findings findings = {.c = c};
    SERVERS_EACH (server, c->zone->all_ips)
        examine(c, &findings, server);
    findings_report(&findings);
}
