/* DNSSEC10: the zone denies existence with either NSEC or NSEC3, correctly and on every server.
 *
 * An NSEC zone answers the NSEC question and denies NSEC3PARAM with its NSEC record. An NSEC3 zone
 * answers the NSEC3PARAM question and denies NSEC with its NSEC3 record. Some on-line signers
 * deny NSEC with an NSEC record, which counts as an answer, as it does in Zonemaster v2026.1. */
#include "checks/dnssec/cases.h"
#include "checks/dnssec/findings.h"
#include "checks/dnssec/judge.h"

/* One of the two ways of denial, with its tags. */
struct method {
    uint16_t marker; /* the type that its apex has, and that of the other method has not */
    uint16_t type;   /* of the records that deny */
    enum tag has, inconsistent;
    enum tag marker_error, marker_wrong_answer, marker_multiple, marker_not_apex;
    enum tag no_soa, wrong_soa, multiple, not_apex, type_list;
    enum tag no_signature, no_key, expired, premature, wrong_signature, none_verified;
};

enum {
    NSEC,
    NSEC3,
    METHODS
};

static const struct method methods[METHODS] = {
    [NSEC] =
        {
            .marker = TYPE_NSEC,
            .type = TYPE_NSEC,
            .has = TAG_DS10_HAS_NSEC,
            .inconsistent = TAG_DS10_INCONSISTENT_NSEC,
            .marker_error = TAG_DS10_NSEC_QUERY_RESPONSE_ERR,
            .marker_wrong_answer = TAG_DS10_NSEC_GIVES_ERR_ANSWER,
            .marker_multiple = TAG_DS10_ERR_MULT_NSEC,
            .marker_not_apex = TAG_DS10_NSEC_MISMATCHES_APEX,
            .no_soa = TAG_DS10_NSEC_NODATA_MISSING_SOA,
            .wrong_soa = TAG_DS10_NSEC_NODATA_WRONG_SOA,
            .multiple = TAG_DS10_ERR_MULT_NSEC,
            .not_apex = TAG_DS10_NSEC_MISMATCHES_APEX,
            .type_list = TAG_DS10_NSEC_ERR_TYPE_LIST,
            .no_signature = TAG_DS10_NSEC_MISSING_SIGNATURE,
            .no_key = TAG_DS10_NSEC_RRSIG_NO_DNSKEY,
            .expired = TAG_DS10_NSEC_RRSIG_EXPIRED,
            .premature = TAG_DS10_NSEC_RRSIG_NOT_YET_VALID,
            .wrong_signature = TAG_DS10_NSEC_RRSIG_VERIFY_ERROR,
            .none_verified = TAG_DS10_NSEC_NO_VERIFIED_SIGNATURE,
        },
    [NSEC3] =
        {
            .marker = TYPE_NSEC3PARAM,
            .type = TYPE_NSEC3,
            .has = TAG_DS10_HAS_NSEC3,
            .inconsistent = TAG_DS10_INCONSISTENT_NSEC3,
            .marker_error = TAG_DS10_NSEC3PARAM_QUERY_RESPONSE_ERR,
            .marker_wrong_answer = TAG_DS10_NSEC3PARAM_GIVES_ERR_ANSWER,
            .marker_multiple = TAG_DS10_ERR_MULT_NSEC3PARAM,
            .marker_not_apex = TAG_DS10_NSEC3PARAM_MISMATCHES_APEX,
            .no_soa = TAG_DS10_NSEC3_NODATA_MISSING_SOA,
            .wrong_soa = TAG_DS10_NSEC3_NODATA_WRONG_SOA,
            .multiple = TAG_DS10_ERR_MULT_NSEC3,
            .not_apex = TAG_DS10_NSEC3_MISMATCHES_APEX,
            .type_list = TAG_DS10_NSEC3_ERR_TYPE_LIST,
            .no_signature = TAG_DS10_NSEC3_MISSING_SIGNATURE,
            .no_key = TAG_DS10_NSEC3_RRSIG_NO_DNSKEY,
            .expired = TAG_DS10_NSEC3_RRSIG_EXPIRED,
            .premature = TAG_DS10_NSEC3_RRSIG_NOT_YET_VALID,
            .wrong_signature = TAG_DS10_NSEC3_RRSIG_VERIFY_ERROR,
            .none_verified = TAG_DS10_NSEC3_NO_VERIFIED_SIGNATURE,
        },
};

struct run {
    struct check *c;
    struct judge judge;
    struct findings findings;
    struct servers only[METHODS], mixed; /* by the methods that they use */
    const dname **soa_owners;            /* wrong ones; their places are the keys of `wrong_soa` */
    size_t soa_owner_count;
    struct tally wrong_soa[METHODS];
    /* The server that is being examined. */
    const struct server *server;
    const struct rrset *keys;
};

static void found(struct run *run, enum tag tag)
{
    found_at_server(&run->findings, tag, run->server);
}

/* Steps 6.5.1, 6.5.2, 6.6.1 and 6.6.2. True if the answer has the marker. */
static bool examine_marker(struct run *run, const struct method *method, const struct reply *reply)
{
    if (!reply_authoritative(reply)) {
        if (reply->status != REPLY_WITHHELD)
            found(run, method->marker_error);
        return false;
    }
    size_t count = section_count(reply->answer, NULL, method->marker);
    if (count > 1)
        found(run, method->marker_multiple);
    else if (count && !section_first(reply->answer, run->c->zone->name, method->marker))
        found(run, method->marker_not_apex);
    else if (!count && (reply->answer.count || reply->malformed.count))
        found(run, method->marker_wrong_answer);
    return count > 0;
}

static void examine_soa(struct run *run, const struct method *method, struct section authority)
{
    struct check *c = run->c;
    if (section_first(authority, c->zone->name, TYPE_SOA))
        return;
    const dname *owner = NULL;
    RR_EACH (soa, authority, NULL, TYPE_SOA)
        if (!owner || name_compare(soa->owner, owner) < 0)
            owner = soa->owner;
    if (!owner) {
        found(run, method->no_soa);
        return;
    }
    size_t place = 0;
    while (place < run->soa_owner_count && !name_equal(run->soa_owners[place], owner))
        place++;
    if (place == run->soa_owner_count) {
        run->soa_owners = arena_extend(c->scratch, run->soa_owners, place, sizeof owner);
        run->soa_owners[run->soa_owner_count++] = owner;
    }
    tally_add(c, &run->wrong_soa[method - methods], place, run->server);
}

static bool has_apex_types(const struct method *method, const struct rr *rr)
{
    uint16_t other_marker = methods[method == &methods[NSEC] ? NSEC3 : NSEC].marker;
    return denial_has_type(rr, TYPE_SOA) && denial_has_type(rr, TYPE_NS) &&
           denial_has_type(rr, TYPE_DNSKEY) && denial_has_type(rr, TYPE_RRSIG) &&
           denial_has_type(rr, method->marker) && !denial_has_type(rr, other_marker) &&
           !denial_has_type(rr, TYPE_NSEC3);
}

/* Where we cannot compute an NSEC3 hash, nothing is said of the owner or of its types. */
static void examine_owner(struct run *run, const struct method *method, const struct rr *rr,
                          bool lists_types)
{
    enum verdict at_apex = VERDICT_RIGHT;
    if (rr->type == TYPE_NSEC3)
        at_apex = judge_nsec3_of_apex(&run->judge, rr);
    else if (!name_equal(rr->owner, run->c->zone->name))
        at_apex = VERDICT_WRONG;

    if (at_apex == VERDICT_WRONG)
        found(run, method->not_apex);
    else if (at_apex == VERDICT_RIGHT && lists_types && !has_apex_types(method, rr))
        found(run, method->type_list);
}

static enum verdict examine_signature(struct run *run, const struct method *method,
                                      const struct rrset *set, const struct rrsig *sig)
{
    enum tag fault = method->wrong_signature;
    enum verdict verdict = VERDICT_WRONG;
    if (!rrset_key_with_tag(run->keys, sig->tag))
        fault = method->no_key;
    else if (rrsig_expired(sig, run->c->now_s))
        fault = method->expired;
    else if (judge_premature(run->c, sig))
        fault = method->premature;
    else
        verdict = judge_signature(&run->judge, set, sig, run->keys);

    if (verdict == VERDICT_WRONG)
        found_key_at_server(&run->findings, fault, sig->tag, run->server);
    else if (verdict == VERDICT_UNSUPPORTED)
        found_unsupported(&run->findings, TAG_DS10_ALGO_NOT_SUPPORTED_BY_ZM, sig->tag,
                          sig->algorithm, run->server);
    return verdict;
}

/* Steps 6.5.3, 6.6.3, 35 and 40. True if the reply is a denial by this method. */
static bool examine_denial(struct run *run, const struct method *method, const struct reply *reply,
                           bool lists_types)
{
    const struct rr *rr = section_first(reply->authority, NULL, method->type);
    if (!rr || !reply_authoritative(reply) || reply->answer.count || reply->malformed.count)
        return false;
    examine_soa(run, method, reply->authority);
    if (section_next(reply->authority, rr, NULL, method->type)) {
        found(run, method->multiple);
        return true;
    }
    examine_owner(run, method, rr, lists_types);

    const struct rrset set = rrset_from(run->c->kept, reply->authority, rr->owner, rr->type);
    enum verdict best = VERDICT_ABSENT;
    SIGS_EACH (sig, &set) {
        enum verdict verdict = examine_signature(run, method, &set, sig);
        best = MAX_OF(best, verdict);
    }
    if (best <= VERDICT_WRONG)
        found(run, best == VERDICT_ABSENT ? method->no_signature : method->none_verified);
    return true;
}

/* Steps 6.5, 6.6, 10 to 12 and 44. */
static void examine_server(struct run *run)
{
    const struct reply *replies[METHODS];
    for (int m = 0; m < METHODS; m++)
        replies[m] = apex_ask(run->c, run->server, methods[m].marker);

    int signs[METHODS];
    for (int m = 0; m < METHODS; m++) {
        signs[m] = examine_marker(run, &methods[m], replies[m]);
        signs[m] += examine_denial(run, &methods[m], replies[m == NSEC ? NSEC3 : NSEC], true);
    }
    /* A record that is made up to deny its own type cannot list the types of the apex. */
    if (!section_first(replies[NSEC]->authority, NULL, TYPE_NSEC3) &&
        examine_denial(run, &methods[NSEC], replies[NSEC], false)) {
        found(run, TAG_DS10_NONSTANDARD_NSEC_RESPONSE);
        signs[NSEC]++;
    }

    int used = signs[NSEC] ? NSEC : NSEC3;
    if (signs[NSEC] && signs[NSEC3]) {
        set_add(run->c, &run->mixed, run->server);
    } else if (signs[used]) {
        set_add(run->c, &run->only[used], run->server);
        if (signs[used] == 1)
            found(run, methods[used].inconsistent);
    } else if (replies[NSEC]->status != REPLY_WITHHELD) {
        found(run, TAG_DS10_EXPECTED_NSEC_NSEC3_MISSING);
    }
}

/* Steps 12 to 15, 18 and 24. */
static void report_methods(struct run *run)
{
    struct check *c = run->c;
    report_ns_list(c, TAG_DS10_MIXED_NSEC_NSEC3, run->mixed);
    bool both = run->only[NSEC].count && run->only[NSEC3].count;
    if (both) {
        struct servers all = {0};
        for (int m = 0; m < METHODS; m++)
            servers_add_all(c->scratch, &all, run->only[m]);
        REPORT(c, TAG_DS10_INCONSISTENT_NSEC_NSEC3, arg_servers("ns_list", all),
               arg_servers("ns_list_nsec", run->only[NSEC]),
               arg_servers("ns_list_nsec3", run->only[NSEC3]));
    }
    for (int m = 0; m < METHODS; m++) {
        if (!both && !run->mixed.count)
            report_ns_list(c, methods[m].has, run->only[m]);
        TALLY_EACH (group, run->wrong_soa[m])
            REPORT(c, methods[m].wrong_soa, arg_name("domain", run->soa_owners[group->key]),
                   arg_servers("ns_list", group->servers));
    }
}

void dnssec10_denial(struct check *c)
{
    apex_ask_signed(c, TYPE_NSEC);
    if (!apex_ask_signed(c, TYPE_NSEC3PARAM))
        return;

    struct run run = {.c = c, .judge = judge_start(c), .findings.c = c};
    struct servers without_keys = {0};
    bool any_keys = false;
    SERVERS_EACH (server, c->zone->all) {
        run.server = server;
        run.keys = apex_fetch(c, server, TYPE_DNSKEY);
        if (run.keys && run.keys->count) {
            any_keys = true;
            examine_server(&run);
        } else if (run.keys) {
            set_add(c, &without_keys, server);
        }
    }
    report_methods(&run);
    findings_report(&run.findings);
    report_ns_list(c, any_keys ? TAG_DS10_SERVER_NO_DNSSEC : TAG_DS10_ZONE_NO_DNSSEC, without_keys);
}
