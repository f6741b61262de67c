/* Sums up what a test has seen of a zone, from the replies that it has. Nothing is asked here.
 * The digests stand in records, so they are sums of fingerprints: the same on every machine, and
 * in any order of records and servers. */
#include "input/fingerprint.h"
#include "scan/domain.h"

enum {
    /* Servers that sign on the fly date each signature by their own clock. */
    DATES_ALIKE_S = 3600,
    VERSIONS_MAX = 16, /* of one answer that are told apart; further ones count once each */
};

static uint64_t digest_of(const void *data, size_t size)
{
    return fingerprint_of(data, size).low;
}

static uint64_t joined(uint64_t first, uint64_t second)
{
    uint8_t both[16];
    write_u32(both, (uint32_t)(first >> 32));
    write_u32(both + 4, (uint32_t)first);
    write_u32(both + 8, (uint32_t)(second >> 32));
    write_u32(both + 12, (uint32_t)second);
    return digest_of(both, sizeof both);
}

uint64_t zone_state_delegation(const struct zone_view *zone)
{
    uint64_t sum = 0;
    NAMES_EACH (name, zone->del_names)
        sum += digest_of(name, name_size(name));
    SERVERS_EACH (glue, zone->glue)
        if (name_is_within(glue->name, zone->name)) /* the rest is true of servers */
            sum += digest_of(glue->text, glue->text_size);
    RR_EACH (ds, zone->given_ds, NULL, TYPE_DS)
        sum += digest_of(ds->rdata, ds->size);
    return sum;
}

static const struct reply *peek(struct domain *domain, const struct address *address,
                                struct question question)
{
    return asker_ask(&domain->asker, address, question, ASK_PEEK);
}

static const struct rr *soa_of(const struct reply *reply, const dname *zone)
{
    return reply_authoritative(reply) ? section_first(reply->answer, zone, TYPE_SOA) : NULL;
}

/* Whether two servers say the same */

static bool dates_alike(uint32_t a, uint32_t b)
{
    return a - b + DATES_ALIKE_S <= 2 * DATES_ALIKE_S;
}

static bool records_alike(const struct rr *a, const struct rr *b, bool exactly)
{
    if (a->type != b->type || a->class != b->class || !name_equal(a->owner, b->owner) ||
        (a->type == TYPE_NS && a->ttl != b->ttl)) /* CONSISTENCY04 compares that TTL */
        return false;
    if (exactly || a->type != TYPE_RRSIG)
        return !rr_compare_rdata(a, b);
    struct rrsig one = rr_rrsig(a), other = rr_rrsig(b);
    return one.covered == other.covered && one.tag == other.tag &&
           one.algorithm == other.algorithm && dates_alike(one.inception, other.inception) &&
           dates_alike(one.expiration, other.expiration);
}

static bool all_within(struct section part, struct section whole, bool exactly)
{
    for (size_t i = 0; i < part.count; i++) {
        size_t tried = 0;
        while (tried < whole.count &&
               !records_alike(&part.at[i], &whole.at[(i + tried) % whole.count], exactly))
            tried++;
        if (tried == whole.count)
            return false;
    }
    return true;
}

static bool sections_alike(struct section a, struct section b, bool exactly)
{
    enum {
        RECORDS_MAX = 256 /* bounds the work; larger sets are asked for everywhere */
    };
    return a.count == b.count && a.count <= RECORDS_MAX && all_within(a, b, exactly) &&
           all_within(b, a, exactly);
}

/* Signatures may differ in their bytes, unless one of the domain's has proved wrong. */
static bool replies_alike(const struct domain *domain, const struct reply *a, const struct reply *b)
{
    if (a == b)
        return true;
    bool exactly = domain->steady.signatures.some_wrong;
    if (a->rcode != b->rcode || a->aa != b->aa || (a->edns_flags ^ b->edns_flags) & EDNS_DO ||
        !sections_alike(a->answer, b->answer, exactly) ||
        !sections_alike(a->malformed, b->malformed, exactly))
        return false;
    if (a->answer.count) /* what a server sends along is its own choice */
        return true;
    return sections_alike(a->authority, b->authority, exactly) &&
           (a->aa || sections_alike(a->additional, b->additional, exactly));
}

bool zone_state_serial(struct domain *domain, uint32_t *serial)
{
    const struct zone_view *zone = &domain->discovery.zone;
    const struct reply *first[2] = {NULL, NULL}; /* without EDNS, and with it */
    const struct rr *first_soa = NULL;
    bool agree = true;
    SERVERS_EACH (server, zone->all_ips) {
        const struct reply *reply =
            peek(domain, &server->address, question_dns(zone->name, TYPE_SOA));
        const struct rr *soa = soa_of(reply, zone->name);
        if (!soa)
            continue;
        first_soa = first_soa ? first_soa : soa;
        first[reply->edns] = first[reply->edns] ? first[reply->edns] : reply;
        agree &=
            !rr_compare_rdata(first_soa, soa) && replies_alike(domain, first[reply->edns], reply);
    }
    if (first_soa)
        *serial = rr_soa(first_soa).serial;
    return agree;
}

static void mark_servers(struct domain *domain)
{
    const struct zone_view *zone = &domain->discovery.zone;
    SERVERS_EACH (server, zone->all_ips) {
        const struct address *address = &server->address;
        struct question plain = question_dns(zone->name, TYPE_SOA);
        if (!soa_of(peek(domain, address, plain), zone->name) ||
            asker_other_source(&domain->asker, address, &plain))
            continue;
        const struct reply *keys = peek(domain, address, question_dnssec(zone->name, TYPE_DNSKEY));
        const struct reply *soa = peek(domain, address, question_dnssec(zone->name, TYPE_SOA));
        bool edns = (keys->status == REPLY_WITHHELD || reply_authoritative(keys)) &&
                    (soa->status == REPLY_WITHHELD || soa_of(soa, zone->name));
        asker_contact(&domain->asker, address)->passed |= PASSED_SOA | (edns ? PASSED_EDNS : 0);
    }
}

/* SUBJECT_NONE for an exchange that no speaker would take over. */
static enum subject subject_of(struct domain *domain, const struct exchange *exchange)
{
    enum subject subject = sampling_subject(domain->job.name, &exchange->question);
    if (subject == SUBJECT_NONE || exchange->reply->status == REPLY_WITHHELD)
        return SUBJECT_NONE;
    if ((subject <= SUBJECT_NS || subject == SUBJECT_PARENT) &&
        is_server_of_parent(domain, &exchange->address))
        return SUBJECT_PARENT;
    unsigned needed = exchange->question.form.udp_size ? PASSED_EDNS : PASSED_SOA;
    bool alike = asker_contact(&domain->asker, &exchange->address)->passed & needed;
    return alike && subject != SUBJECT_SOA && subject != SUBJECT_PARENT ? subject : SUBJECT_NONE;
}

static unsigned subjects_in_dispute(struct domain *domain)
{
    size_t count;
    const struct exchange **exchanges = asker_exchanges(&domain->asker, &count);
    const struct exchange *first = NULL; /* those of one question come in a row */
    const struct reply *first_reply = NULL;
    unsigned subjects = 0, first_subject = SUBJECT_NONE;
    for (size_t i = 0; i < count; i++) {
        const struct exchange *exchange = exchanges[i];
        enum subject subject = subject_of(domain, exchange);
        if (subject == SUBJECT_NONE)
            continue;
        const struct reply *reply = exchange->reply;
        if (reply->tc)
            reply =
                asker_ask_itself(&domain->asker, asker_contact(&domain->asker, &exchange->address),
                                 exchange->question, ASK_PEEK);
        if (!first || subject != first_subject || first->question.name != exchange->question.name ||
            memcmp(&first->question.form, &exchange->question.form, sizeof first->question.form) !=
                0) {
            first = exchange;
            first_reply = reply;
            first_subject = subject;
        }
        if (!sampling_may_stand_in(reply, subject, exchange->question.form.type) ||
            !replies_alike(domain, first_reply, reply))
            subjects |= 1U << subject;
    }
    /* A server of both zones is the parent's for the sake of the above, and hides its NS records.
     */
    SERVERS_EACH (server, domain->discovery.zone.all_ips)
        if (is_server_of_parent(domain, &server->address))
            subjects |= 1U << SUBJECT_NS | 1U << SUBJECT_PARENT;
    return subjects;
}

/* What the zone says */

static uint64_t substance_of(const struct reply *reply, uint16_t type)
{
    uint64_t sum = type;
    RR_EACH (rr, reply->answer, NULL, type) {
        const size_t timers = 16, serial = 4; /* the ends of an SOA record */
        if (type == TYPE_SOA)
            sum += joined(digest_of(rr->rdata, rr->size - timers - serial),
                          digest_of(rr->rdata + rr->size - timers, timers));
        else
            sum += digest_of(rr->rdata, rr->size);
    }
    return joined(type, sum);
}

/* Each version of the answer counts once, so that it is no change if one server fails or moves. */
static uint64_t answers_to(struct domain *domain, struct servers servers, struct question question)
{
    uint64_t versions[VERSIONS_MAX], sum = 0;
    size_t count = 0;
    const struct reply *last = NULL;
    SERVERS_EACH (server, servers) {
        const struct reply *reply = peek(domain, &server->address, question);
        if (reply == last || !reply_authoritative(reply))
            continue;
        last = reply;
        uint64_t version = substance_of(reply, question.form.type);
        size_t place = 0;
        while (place < count && versions[place] != version)
            place++;
        if (place < count)
            continue;
        sum += version;
        if (count < VERSIONS_MAX)
            versions[count++] = version;
    }
    return sum;
}

/* Signatures are in no digest. But once the speaker's go bad, each server must show its own. */
static uint64_t dnssec_findings(const struct domain *domain)
{
    uint64_t sum = domain->steady.signatures.some_wrong;
    for (size_t word = 0; word < COUNT_OF(domain->seen); word++) {
        for (uint64_t bits = domain->seen[word]; bits; bits &= bits - 1) {
            size_t row = word * 64 + (size_t)__builtin_ctzll(bits);
            enum testcase testcase = catalogue[row].testcase;
            if (catalogue[row].level >= LEVEL_WARNING && testcase >= TESTCASE_DNSSEC01 &&
                testcase <= TESTCASE_DNSSEC18)
                sum += digest_of(catalogue[row].name, strlen(catalogue[row].name));
        }
    }
    return sum;
}

static uint64_t answers_of(struct domain *domain)
{
    static const uint16_t plain[] = {TYPE_SOA, TYPE_NS, TYPE_MX, TYPE_TXT};
    static const uint16_t with_signatures[] = {TYPE_DNSKEY, TYPE_CDS, TYPE_CDNSKEY};
    const struct zone_view *zone = &domain->discovery.zone;
    uint64_t sum = dnssec_findings(domain);
    for (size_t i = 0; i < COUNT_OF(plain); i++)
        sum += answers_to(domain, zone->all_ips, question_dns(zone->name, plain[i]));
    for (size_t i = 0; i < COUNT_OF(with_signatures); i++)
        sum += answers_to(domain, zone->all_ips, question_dnssec(zone->name, with_signatures[i]));
    SERVERS_EACH (server, zone->child)
        if (name_is_within(server->name, zone->name))
            sum += digest_of(server->text, server->text_size);
    return sum + answers_to(domain, zone->parent_ips, question_dnssec(zone->name, TYPE_DS));
}

static enum zone_keys keys_of(struct domain *domain)
{
    const struct zone_view *zone = &domain->discovery.zone;
    enum zone_keys most = ZONE_KEYS_UNASKED;
    SERVERS_EACH (server, zone->all_ips) {
        const struct address *address = &server->address;
        const struct reply *keys = peek(domain, address, question_dnssec(zone->name, TYPE_DNSKEY));
        if (!reply_authoritative(keys))
            continue;
        if (!keys->answer.count)
            most = MAX_OF(most, ZONE_KEYS_NONE);
        else if (!reply_answered(peek(domain, address, question_dnssec(zone->name, TYPE_CDS))))
            most = MAX_OF(most, ZONE_KEYS_UNUSED);
        else
            return ZONE_KEYS_SIGNING;
    }
    /* Under a DS record the lack of keys is a fault, to be confirmed each night. */
    bool has_ds = zone->given_ds.count;
    SERVERS_EACH (server, zone->parent_ips)
        has_ds |=
            peek(domain, &server->address, question_dnssec(zone->name, TYPE_DS))->answer.count > 0;
    return most == ZONE_KEYS_NONE && has_ds ? ZONE_KEYS_UNUSED : most;
}

struct zone_state zone_state_of(struct domain *domain)
{
    struct zone_state state = {0};
    if (!domain->job.name)
        return state;
    mark_servers(domain);
    zone_state_serial(domain, &state.serial);
    state.delegation = zone_state_delegation(&domain->discovery.zone);
    state.answers = answers_of(domain);
    state.everywhere = subjects_in_dispute(domain);
    state.keys = keys_of(domain);
    return state;
}
