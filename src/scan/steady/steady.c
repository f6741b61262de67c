/* The decisions of a domain's steady night. */
#include "scan/steady/steady.h"

#include "records/earlier.h"
#include "scan/domain.h"

enum {
    SUBJECTS_OF_ZONE = ((1 << SUBJECT_PARENT) - 1) & ~(1 << SUBJECT_SOA),
    SUBJECTS_OF_REQUEST = 1 << SUBJECT_DNSKEY | 1 << SUBJECT_CDS | 1 << SUBJECT_CDNSKEY,
};

/* The parent acts on such a request, so every server must repeat it every night. */
static bool asks_for_ds_change(const struct jr_node *record)
{
    const char *action = jr_string(jr_get(jr_get(record, "cds"), "action"));
    return action && strcmp(action, "none") != 0;
}

static bool give_whole_plan(struct domain *domain, enum whole_reason reason)
{
    struct steady *steady = &domain->steady;
    steady->whole = reason;
    steady->whole_plan_s = domain_as_of_s(domain);
    steady->new_serial = false;
    steady->carried = 0;
    steady->signatures.known.count = 0;

    asker_end_sampling(&domain->asker);
    return false;
}

void steady_begin(struct domain *domain)
{
    struct steady *steady = &domain->steady;
    const struct nights *nights = &domain->engine->setup.nights;
    const char *name = domain->job.text;
    int64_t as_of_s = domain_as_of_s(domain);
    steady->signatures.zone = domain->job.name;
    if (nights->earlier)
        steady->earlier = earlier_find(nights->earlier, name, &domain->asker.arena);
    enum whole_reason reason =
        turn_decide(nights, name, steady->earlier, as_of_s, &steady->whole_plan_s);
    if (!reason && !steady_read(domain))
        reason = WHOLE_OTHER_RELEASE;
    if (reason) {
        give_whole_plan(domain, reason);
        return;
    }
    steady->sampling = (struct sampling){
        .discovery = &domain->discovery,
        .turn = turn_number(name, as_of_s),
        .everywhere = steady->before.everywhere,
        .is_signed = steady->before.keys == ZONE_KEYS_SIGNING,
        .keyless = steady->before.keys == ZONE_KEYS_NONE,
    };
    if (asks_for_ds_change(steady->earlier)) {
        steady->sampling.everywhere |= SUBJECTS_OF_REQUEST;
        steady->signatures.known.count = 0;
    }
    if (domain->job.name)
        domain->asker.sampling = &steady->sampling;
}

bool steady_delegation_holds(struct domain *domain)
{
    const struct steady *steady = &domain->steady;
    return steady->whole ||
           zone_state_delegation(&domain->discovery.zone) == steady->before.delegation ||
           give_whole_plan(domain, WHOLE_DELEGATION);
}

void steady_ask_ahead(struct domain *domain)
{
    static const uint16_t plain[] = {TYPE_MX, TYPE_TXT};
    static const uint16_t with_signatures[] = {TYPE_DNSKEY, TYPE_CDS, TYPE_CDNSKEY, TYPE_NSEC,
                                               TYPE_NSEC3PARAM};
    const struct zone_view *zone = &domain->discovery.zone;
    const struct plan *plan = domain->job.plan;
    struct asker *asker = &domain->asker;
    if (!asker->sampling || memchr(plan->selected, false, sizeof plan->selected))
        return;
    SERVERS_EACH (server, zone->del) {
        const struct contact *contact = asker_contact(asker, &server->address);
        if (contact->likeness != LIKENESS_EXPECTED || contact->withheld)
            continue;
        for (size_t i = 0; i < COUNT_OF(plain); i++)
            asker_ask(asker, &server->address, question_dns(zone->name, plain[i]), 0);
        for (size_t i = 0; asker->sampling->is_signed && i < COUNT_OF(with_signatures); i++)
            asker_ask(asker, &server->address, question_dnssec(zone->name, with_signatures[i]), 0);
        return;
    }
}

static bool soa_is_signed(struct domain *domain)
{
    const struct zone_view *zone = &domain->discovery.zone;
    SERVERS_EACH (server, zone->all_ips) {
        const struct reply *reply = asker_ask(&domain->asker, &server->address,
                                              question_dnssec(zone->name, TYPE_SOA), ASK_PEEK);
        if (section_first(reply->answer, zone->name, TYPE_RRSIG))
            return true;
    }
    return false;
}

bool steady_servers_agree(struct domain *domain)
{
    struct steady *steady = &domain->steady;
    struct sampling *sampling = domain->asker.sampling;
    if (!sampling)
        return true;
    uint32_t serial = steady->before.serial;
    bool agree = zone_state_serial(domain, &serial);
    steady->new_serial = serial != steady->before.serial;
    if (sampling->keyless && (steady->new_serial || soa_is_signed(domain)))
        sampling->keyless = false;
    if (agree || (sampling->everywhere & SUBJECTS_OF_ZONE) == SUBJECTS_OF_ZONE)
        return true;
    /* They hold different versions of the zone, so none can speak for another. */
    sampling->everywhere |= SUBJECTS_OF_ZONE;
    sampling->keyless = false;
    return false;
}

bool steady_answers_hold(struct domain *domain)
{
    struct steady *steady = &domain->steady;
    steady->tonight = zone_state_of(domain);
    return steady->whole || steady->tonight.answers == steady->before.answers ||
           give_whole_plan(domain, WHOLE_ANSWERS);
}

/* These can arise from the speaker's signatures alone, with no change in any answer or tag. No
 * server is blamed for one before it has been asked itself, nor taken to ask for new DS records. */
bool steady_problems_hold(struct domain *domain, const struct diagnosis *diagnosis)
{
    static const enum problem_kind kinds[] = {PROBLEM_SIGNATURES_EXPIRING, PROBLEM_DENIAL_BROKEN,
                                              PROBLEM_PARENT_SIGNATURE_BROKEN};
    for (size_t i = 0; !domain->steady.whole && i < COUNT_OF(kinds); i++)
        if (diagnosis->problems[kinds[i]] && !ages_find(domain, kinds[i]))
            return give_whole_plan(domain, WHOLE_ANSWERS);
    bool new_request =
        diagnosis->cds.action > CDS_NONE && !asks_for_ds_change(domain->steady.earlier);
    return domain->steady.whole || !new_request || give_whole_plan(domain, WHOLE_ANSWERS);
}
