/* Collects servers under tags, and reports them. */
#include "checks/dnssec/findings.h"

/* Where each part lies in a tally's key. The algorithm has the lowest octet. */
enum {
    KEYTAG_SHIFT = 8,
    FORM_SHIFT = 24,
    TAG_SHIFT = 32,
};

void findings_add(struct findings *findings, enum tag tag, enum form form, uint16_t keytag,
                  uint8_t algorithm, const struct server *server)
{
    uint64_t key = (uint64_t)tag << TAG_SHIFT | (uint64_t)form << FORM_SHIFT |
                   (uint64_t)keytag << KEYTAG_SHIFT | algorithm;
    tally_add(findings->c, &findings->tally, key, server);
}

static void report_group(struct check *c, const struct tally_group *group)
{
    enum tag tag = (enum tag)(group->key >> TAG_SHIFT);
    uint8_t algorithm = (uint8_t)group->key;
    struct arg keytag = arg_number("keytag", (uint16_t)(group->key >> KEYTAG_SHIFT));
    struct arg ips = arg_server_ips("ns_ip_list", group->servers);
    struct arg servers = arg_servers("ns_list", group->servers);
    struct arg number = arg_number("algo_num", algorithm);
    const char *mnemonic = algorithm_of(algorithm)->mnemonic;
    switch ((enum form)(uint8_t)(group->key >> FORM_SHIFT)) {
    case FORM_IPS:
        REPORT(c, tag, ips);
        break;
    case FORM_SERVERS:
        REPORT(c, tag, servers);
        break;
    case FORM_KEY_IPS:
        REPORT(c, tag, keytag, ips);
        break;
    case FORM_KEY_SERVERS:
        REPORT(c, tag, keytag, servers);
        break;
    case FORM_ALGORITHM_IPS:
        REPORT(c, tag, arg_text("algo_mnemo", mnemonic), number, ips);
        break;
    case FORM_UNSUPPORTED:
        REPORT(c, tag, arg_text("algo_mnemo", mnemonic), number, keytag, ips);
        break;
    }
}

void findings_report(const struct findings *findings)
{
    TALLY_EACH (group, findings->tally)
        report_group(findings->c, group);
}
