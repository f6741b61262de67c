/* What a record holds of the steady night: written tonight, and read back the next. */
#include "base/json.h"
#include "records/earlier.h"
#include "scan/domain.h"

enum {
    DIGEST_DIGITS = 16
};

static void write_digests(struct buffer *out, const uint64_t *digests, size_t count)
{
    jw_open(out, '"');
    for (size_t i = 0; i < count; i++) {
        char *digits = buffer_room(out, DIGEST_DIGITS);
        for (int place = 0; place < DIGEST_DIGITS; place++)
            digits[place] = "0123456789abcdef"[digests[i] >> 4 * (DIGEST_DIGITS - 1 - place) & 15];
        out->size += DIGEST_DIGITS;
    }
    jw_close(out, '"');
}

/* Returns how many there are; 0 for anything else. */
static size_t read_digests(const struct jr_node *node, uint64_t *digests, size_t most)
{
    const char *text = jr_string(node);
    if (!text || node->size % DIGEST_DIGITS || node->size > most * DIGEST_DIGITS)
        return 0;
    for (size_t i = 0; i < node->size; i++) {
        bool letter = text[i] >= 'a' && text[i] <= 'f';
        if (!letter && (text[i] < '0' || text[i] > '9'))
            return 0;
        uint64_t *digest = &digests[i / DIGEST_DIGITS];
        *digest = *digest << 4 | (uint64_t)(letter ? text[i] - 'a' + 10 : text[i] - '0');
    }
    return node->size / DIGEST_DIGITS;
}

static void write_state(struct buffer *out, struct domain *domain)
{
    const struct steady *steady = &domain->steady;
    const struct zone_state *state = &steady->tonight;
    const char *basis = domain->engine->setup.nights.basis;
    jw_string(jw_key(out, "basis"), *basis ? basis : NULL);
    write_digests(jw_key(out, "delegation"), &state->delegation, 1);
    write_digests(jw_key(out, "answers"), &state->answers, 1);
    write_digests(jw_key(out, "signatures"), steady->signatures.proven.at,
                  steady->signatures.proven.count);
    jw_number(jw_key(out, "serial"), state->serial);
    jw_number(jw_key(out, "everywhere"), state->everywhere);
    jw_number(jw_key(out, "keys"), state->keys);
    jw_open(jw_key(out, "passed"), '{');
    SERVERS_EACH (server, domain->discovery.zone.all_ips) {
        unsigned passed = asker_contact(&domain->asker, &server->address)->passed;
        if (passed & PASSED_SOA)
            jw_number(jw_key(out, server->address_text), passed);
    }
    jw_close(out, '}');
}

static void write_speakers(struct buffer *out, const struct sampling *sampling)
{
    if (!sampling) {
        jw_null(out);
        return;
    }
    jw_open(out, '{');
    for (int subject = 0; subject < SUBJECT_COUNT; subject++) {
        const struct contact *speaker = sampling->speakers[subject];
        char text[ADDRESS_TEXT_SIZE];
        if (speaker && !(sampling->everywhere >> subject & 1))
            jw_bytes(jw_key(out, sampling_subject_name(subject)), text,
                     address_to_text(&speaker->address, text));
    }
    jw_close(out, '}');
}

void steady_write(struct buffer *out, struct domain *domain)
{
    const struct steady *steady = &domain->steady;
    const struct earlier *earlier = domain->engine->setup.nights.earlier;
    bool finished = !domain->asker.failure;
    jw_time_or_null(jw_key(out, "previous_as_of"), earlier ? earlier_totals(earlier).as_of_s : 0);
    jw_time_or_null(jw_key(out, "whole_plan"), finished ? steady->whole_plan_s : 0);
    jw_string(jw_key(out, "whole_plan_reason"), whole_reason_name(steady->whole));
    probes_write_names(jw_key(out, "carried"), steady->carried);
    write_speakers(jw_key(out, "sampled"), domain->asker.sampling);
    jw_open(jw_key(out, "steady"), '{');
    jw_number(jw_key(out, "format"), STEADY_FORMAT);
    if (finished)
        write_state(out, domain);
    jw_close(out, '}');
}

static bool read_number(const struct jr_node *node, uint32_t most, uint32_t *number)
{
    int64_t value = 0;
    if (!jr_integer(node, &value) || value < 0 || value > most)
        return false;
    *number = (uint32_t)value;
    return true;
}

static bool read_marks(struct asker *asker, const struct jr_node *passed)
{
    if (!jr_is(passed, JR_OBJECT))
        return false;
    JR_EACH (member, passed) {
        struct address address;
        uint32_t bits;
        if (!address_from_text(member->key, &address) || !read_number(member, UINT16_MAX, &bits))
            return false;
        struct contact *contact = asker_contact(asker, &address);
        contact->likeness = LIKENESS_EXPECTED;
        contact->plain_only = !(bits & PASSED_EDNS);
        contact->passed_before = (uint16_t)bits;
    }
    return true;
}

bool steady_read(struct domain *domain)
{
    struct steady *steady = &domain->steady;
    struct zone_state *before = &steady->before;
    const struct jr_node *state = jr_get(steady->earlier, "steady");
    struct signature_digests *known = &steady->signatures.known;
    known->count = read_digests(jr_get(state, "signatures"), known->at, COUNT_OF(known->at));
    uint32_t keys = 0;
    bool whole = read_digests(jr_get(state, "delegation"), &before->delegation, 1) &&
                 read_digests(jr_get(state, "answers"), &before->answers, 1) &&
                 read_number(jr_get(state, "serial"), UINT32_MAX, &before->serial) &&
                 read_number(jr_get(state, "everywhere"), UINT16_MAX, &before->everywhere) &&
                 read_number(jr_get(state, "keys"), ZONE_KEYS_SIGNING, &keys) &&
                 read_marks(&domain->asker, jr_get(state, "passed"));
    before->keys = keys;
    return whole;
}
