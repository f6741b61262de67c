/* Chooses who speaks for the others, and hands out that reply. */
#include "resolve/sampling.h"

#include "resolve/discovery.h"

static const struct {
    uint16_t type;
    const char *name;
} subjects[SUBJECT_COUNT] = {
    [SUBJECT_SOA] = {TYPE_SOA, "SOA"},
    [SUBJECT_NS] = {TYPE_NS, "NS"},
    [SUBJECT_MX] = {TYPE_MX, "MX"},
    [SUBJECT_TXT] = {TYPE_TXT, "TXT"},
    [SUBJECT_DNSKEY] = {TYPE_DNSKEY, "DNSKEY"},
    [SUBJECT_CDS] = {TYPE_CDS, "CDS"},
    [SUBJECT_CDNSKEY] = {TYPE_CDNSKEY, "CDNSKEY"},
    [SUBJECT_NSEC] = {TYPE_NSEC, "NSEC"},
    [SUBJECT_NSEC3PARAM] = {TYPE_NSEC3PARAM, "NSEC3PARAM"},
    [SUBJECT_OTHER] = {0, "other"},
    [SUBJECT_PARENT] = {TYPE_DS, "parent"},
};

const char *sampling_subject_name(enum subject subject)
{
    return subjects[subject].name;
}

/* As question_dns or question_dnssec make it. */
static bool is_ordinary(const struct question_form *form)
{
    const struct question_form with_edns = question_dnssec(NULL, form->type).form;
    return form->class == CLASS_IN && !form->tcp && !form->rd &&
           (!form->udp_size ||
            (form->udp_size == with_edns.udp_size && form->edns_flags == with_edns.edns_flags &&
             !form->edns_option && !form->edns_version));
}

enum subject sampling_subject(const dname *zone, const struct question *question)
{
    if (!is_ordinary(&question->form))
        return SUBJECT_NONE;
    uint16_t type = question->form.type;
    if (question->name != zone && !name_equal(question->name, zone)) {
        /* The probes of letter case ask for the SOA of a name within the zone. */
        return type != TYPE_SOA && name_is_within(question->name, zone) ? SUBJECT_OTHER
                                                                        : SUBJECT_NONE;
    }
    for (int subject = 0; subject < SUBJECT_COUNT; subject++)
        if (subjects[subject].type == type)
            return subject;
    return SUBJECT_OTHER;
}

bool sampling_may_stand_in(const struct reply *reply, enum subject subject, uint16_t type)
{
    if (subject == SUBJECT_PARENT && type != TYPE_DS)
        return reply_referral(reply);
    if (subject != SUBJECT_OTHER)
        return reply_authoritative(reply);
    return reply_authoritative(reply) || reply_referral(reply) ||
           (reply->aa && reply->rcode == RCODE_NXDOMAIN);
}

static struct question soa_question(const struct asker *asker, const struct contact *contact)
{
    const dname *zone = asker->sampling->discovery->zone.name;
    struct question question = question_dnssec(zone, TYPE_SOA);
    /* A recording of the whole plan has the signed SOA only for signed zones. */
    const struct exchange_source *replay = asker->network->replay;
    bool missing = replay && !replay->find(replay->self, &contact->address, &question, false,
                                           asker->started_ms);
    return contact->plain_only || missing ? question_dns(zone, TYPE_SOA) : question;
}

/* The contact's own reply to the SOA question, which settles its likeness. */
static const struct reply *ask_soa(struct asker *asker, struct contact *contact, unsigned flags)
{
    if (contact->likeness == LIKENESS_SHOWN)
        return contact->soa;
    const dname *zone = asker->sampling->discovery->zone.name;
    const struct reply *soa = asker_ask_itself(asker, contact, soa_question(asker, contact), flags);
    if (contact->likeness != LIKENESS_EXPECTED || soa->status == REPLY_PENDING ||
        soa->status == REPLY_WITHHELD)
        return soa;
    bool serves = reply_authoritative(soa) && section_first(soa->answer, zone, TYPE_SOA);
    contact->likeness = serves ? LIKENESS_SHOWN : LIKENESS_NONE;
    return contact->soa = soa;
}

/* Asks the speaker. NULL where its reply will not do. */
static const struct reply *hear(struct asker *asker, struct contact *speaker,
                                const struct contact *contact, enum subject subject,
                                struct question question, unsigned flags)
{
    const struct reply *reply = asker_ask_itself(asker, speaker, question, flags);
    if (reply->status == REPLY_PENDING)
        return reply;
    if (!sampling_may_stand_in(reply, subject, question.form.type))
        return NULL;
    if (speaker != contact)
        asker->sampling->speakers[subject] = speaker;
    return reply;
}

/* Each family has its own speaker, since only a question shows that there is no route. */
static const struct reply *ask_parent(struct asker *asker, const struct contact *contact,
                                      const struct question *question, unsigned flags)
{
    const struct sampling *sampling = asker->sampling;
    const struct walk *walk = sampling->discovery->walk;
    if (!walk || sampling->everywhere >> SUBJECT_PARENT & 1)
        return NULL;
    struct contact *speaker = NULL;
    bool is_parent = false;
    for (size_t i = 0; i < walk->arrival_count; i++) {
        size_t place = (sampling->turn + i) % walk->arrival_count;
        const struct address *address = &walk->arrivals[place].server->address;
        is_parent |= address_equal(address, &contact->address);
        if (!speaker && address->family == contact->address.family &&
            !asker_contact(asker, address)->withheld)
            speaker = asker_contact(asker, address);
    }
    return is_parent && speaker ? hear(asker, speaker, contact, SUBJECT_PARENT, *question, flags)
                                : NULL;
}

static struct contact *speaker_for(struct asker *asker, enum subject subject, bool edns,
                                   unsigned flags)
{
    const struct sampling *sampling = asker->sampling;
    struct servers servers = sampling->discovery->zone.del;
    /* Counted among those that were alike, so that a dead one's share does not fall on the next. */
    size_t alike = 0, first = 0;
    SERVERS_EACH (server, servers)
        alike += asker_contact(asker, &server->address)->passed_before != 0;
    for (size_t left = alike ? (sampling->turn + subject) % alike : 0; left; first++)
        left -= asker_contact(asker, &servers.at[first]->address)->passed_before != 0;
    for (size_t i = 0; i < servers.count; i++) {
        size_t place = (first + i) % servers.count;
        struct contact *speaker = asker_contact(asker, &servers.at[place]->address);
        if (speaker->likeness == LIKENESS_EXPECTED && !speaker->withheld)
            ask_soa(asker, speaker, flags);
        if (speaker->likeness && !speaker->withheld && !(edns && speaker->plain_only))
            return speaker;
    }
    return NULL;
}

static const struct reply *ask_speaker(struct asker *asker, const struct contact *contact,
                                       enum subject subject, struct question question,
                                       unsigned flags)
{
    struct sampling *sampling = asker->sampling;
    if (subject == SUBJECT_NS && sampling->is_signed)
        question = question_dnssec(question.name, TYPE_NS);
    bool edns = question.form.udp_size;
    struct heard *heard = subject < SUBJECT_OTHER ? &sampling->heard[subject][edns] : NULL;
    if (heard && heard->reply) {
        if (heard->speaker != contact)
            sampling->speakers[subject] = heard->speaker;
        return heard->reply;
    }
    struct contact *speaker = speaker_for(asker, subject, edns, flags);
    const struct reply *reply =
        speaker ? hear(asker, speaker, contact, subject, question, flags) : NULL;
    if (heard && reply && reply_answered(reply) && !reply->tc &&
        speaker->likeness == LIKENESS_SHOWN)
        *heard = (struct heard){speaker, reply};
    return reply;
}

const struct reply *sampling_ask(struct asker *asker, struct contact *contact,
                                 const struct question *question, unsigned flags)
{
    static const struct reply no_keys = {
        .status = REPLY_ANSWERED, .aa = true, .edns = true, .edns_flags = EDNS_DO};
    const struct sampling *sampling = asker->sampling;
    enum subject subject = sampling_subject(sampling->discovery->zone.name, question);
    if (subject == SUBJECT_NONE)
        return NULL;
    if (subject == SUBJECT_PARENT || (!contact->likeness && subject <= SUBJECT_NS))
        return ask_parent(asker, contact, question, flags);
    if (!contact->likeness || sampling->everywhere >> subject & 1 ||
        (contact->plain_only && question->form.udp_size))
        return NULL;

    if (subject == SUBJECT_SOA || contact->likeness == LIKENESS_EXPECTED) {
        const struct reply *soa = ask_soa(asker, contact, flags);
        if (subject == SUBJECT_SOA || !contact->likeness)
            return contact->likeness ? soa : NULL;
    }
    if (subject == SUBJECT_DNSKEY && sampling->keyless)
        return &no_keys;
    return ask_speaker(asker, contact, subject, *question, flags);
}
