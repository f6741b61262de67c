/* Judges the CDS or the CDNSKEY set of every server. */
#include "checks/dnssec/request.h"

void request_expect_signatures(struct request *request, uint16_t keytag)
{
    if (!rrset_has_signature_with_tag(request->keys, keytag))
        request_found(request, request->test->keys_not_signed_by_it, keytag);
    if (!rrset_has_signature_with_tag(request->set, keytag))
        request_found(request, request->test->not_signed_by_it, keytag);
}

static bool asks_for_deletion(const struct rr *rr)
{
    uint8_t algorithm = rr->type == TYPE_CDS ? rr_ds(rr).algorithm : rr_dnskey(rr).algorithm;
    return algorithm == ALGORITHM_DELETE;
}

/* Step 7.8. */
static void examine_signature(struct request *request, const struct rrsig *sig)
{
    if (!rrset_key_with_tag(request->keys, sig->tag))
        request_found(request, request->test->unknown_signer, sig->tag);
    else if (!judge_in_force(request->judge.c, sig) ||
             judge_signature(&request->judge, request->set, sig, request->keys) == VERDICT_WRONG)
        request_found(request, request->test->wrong_signature, sig->tag);
}

/* Step 7. */
static void examine(struct request *request)
{
    const struct request_test *test = request->test;
    const struct rrset *set = request->set;
    RECORDS_EACH (rr, set) {
        if (asks_for_deletion(rr))
            found_at_ip(&request->findings, set->count > 1 ? test->mixed_deletion : test->deletion,
                        request->server);
        else if (request->keys)
            test->examine_record(request, rr);
    }
    if (!request->keys)
        found_at_ip(&request->findings, test->no_keys, request->server);
    else if (!set->sig_count)
        found_at_ip(&request->findings, test->no_signature, request->server);
    else
        SIGS_EACH (sig, set)
            examine_signature(request, sig);
}

void request_run(struct check *c, const struct request_test *test)
{
    /* Step 5. */
    bool any = false;
    SERVERS_EACH (server, c->zone->all_ips) {
        if (!check_skips(c, server, test->type) && apex_records(c, server, test->type)) {
            apex_ask(c, server, TYPE_DNSKEY);
            any = true;
        }
    }
    if (c->waiting || !any)
        return;

    struct request request = {.test = test, .judge = judge_start(c), .findings.c = c};
    SERVERS_EACH (server, c->zone->all_ips) {
        request.server = server;
        request.set = apex_records(c, server, test->type);
        if (!request.set)
            continue;
        request.keys = apex_records(c, server, TYPE_DNSKEY);
        examine(&request);
    }
    findings_report(&request.findings);
}
