/* Judges every signature on one set, on every server that has keys. */
#include "checks/dnssec/signed_set.h"

#include "checks/dnssec/findings.h"
#include "checks/dnssec/judge.h"

static void judge_one(const struct signed_set_test *test, struct judge *judge,
                      struct findings *findings, const struct server *server,
                      const struct rrset *keys, const struct rrset *set, const struct rrsig *sig)
{
    const struct check *c = judge->c;
    if (judge_premature(c, sig)) {
        found_key_at_ip(findings, test->premature, sig->tag, server);
        return;
    }
    if (rrsig_expired(sig, c->now_s)) {
        found_key_at_ip(findings, test->expired, sig->tag, server);
        return;
    }
    enum verdict verdict = verifier_supports(c->verifier, sig->algorithm)
                               ? judge_signature(judge, set, sig, keys)
                               : VERDICT_UNSUPPORTED;
    if (verdict == VERDICT_UNSUPPORTED)
        found_unsupported(findings, test->unsupported, sig->tag, sig->algorithm, server);
    else if (verdict == VERDICT_ABSENT)
        found_key_at_ip(findings, test->no_key, sig->tag, server);
    else if (verdict == VERDICT_WRONG)
        found_key_at_ip(findings, test->wrong, sig->tag, server);
}

void signed_set_run(struct check *c, const struct signed_set_test *test)
{
    if (!apex_ask_signed(c, test->type))
        return;
    struct judge judge = judge_start(c);
    struct findings findings = {.c = c};
    SERVERS_EACH (server, c->zone->all_ips) {
        const struct rrset *keys = apex_records(c, server, TYPE_DNSKEY);
        const struct rrset *set = keys ? apex_records(c, server, test->type) : NULL;
        if (!set)
            continue;
        if (!set->sig_count)
            found_at_ip(&findings, test->missing, server);
        SIGS_EACH (sig, set)
            judge_one(test, &judge, &findings, server, keys, set, sig);
    }
    findings_report(&findings);
}
