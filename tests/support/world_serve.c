/* How the servers of the fake Internet answer, and misbehave. */
#include "tests/support/world_internal.h"

struct query {
    const struct address *address;
    const uint8_t *wire;
    size_t size, question_end;
    dname name[NAME_SIZE_MAX];
    uint16_t type, class;
    const struct reply *parsed;
    bool tcp;
};

static bool name_matches(const char *text, const dname *name, bool below)
{
    dname wanted[NAME_SIZE_MAX];
    if (!text)
        return true;
    assert_true(name_from_text(text, wanted));
    return below ? name_is_within(name, wanted) : name_equal(name, wanted);
}

static bool applies(const struct rule *rule, const struct query *q)
{
    struct address address;
    if (rule->address &&
        (!address_from_text(rule->address, &address) || !address_equal(&address, q->address)))
        return false;
    return (!rule->type || rule->type == q->type) && (!rule->class || rule->class == q->class) &&
           !(rule->only_udp && q->tcp) && !(rule->only_tcp && !q->tcp) &&
           !(rule->only_edns && !q->parsed->edns) && name_matches(rule->under, q->name, true) &&
           name_matches(rule->qname, q->name, false);
}

static const struct fake_zone *zone_at(const struct world *w, const struct query *q,
                                       const dname *origin)
{
    for (const struct hosted *hosted = table_get(&w->origins, origin, name_size(origin)); hosted;
         hosted = hosted->same_origin)
        for (size_t i = 0; i < hosted->address_count; i++)
            if (address_equal(&hosted->addresses[i], q->address))
                return &hosted->zone;
    return NULL;
}

/* The closest zone; for DS, the parent side where the server has that too. */
static const struct fake_zone *zone_for(const struct world *w, const struct query *q)
{
    for (const dname *name = q->type == TYPE_DS ? name_parent(q->name) : q->name;;
         name = name_parent(name)) {
        const struct fake_zone *zone = zone_at(w, q, name);
        if (zone || name_is_root(name))
            return zone ? zone : zone_at(w, q, q->name);
    }
}

static void answer(const struct world *w, const struct query *q, struct fake_message *message)
{
    const struct fake_zone *zone = zone_for(w, q);
    if (q->parsed->edns_version)
        message->rcode = RCODE_BADVERS;
    else if (!zone || q->class != CLASS_IN || q->type == TYPE_AXFR)
        message->rcode = RCODE_REFUSED;
    else
        fake_zone_answer(zone, q->name, q->type, q->parsed->edns_flags & EDNS_DO, message);
}

static void render(const struct query *q, const struct fake_message *message, bool opt, bool tc,
                   struct buffer *out)
{
    out->size = 0;
    buffer_add(out, q->wire, q->question_end);
    uint8_t *header = (uint8_t *)out->data;
    header[2] = (uint8_t)(0x80 | message->aa << 2 | tc << 1 | (q->wire[2] & 1));
    header[3] = message->rcode & 15;
    for (size_t i = 0; i < 3; i++)
        write_u16(header + 6 + 2 * i, (uint16_t)(message->sections[i].count + (i == 2 && opt)));
    fake_message_write(message, q->name, out);
    uint8_t record[11] = {0,          0,
                          TYPE_OPT,   1232 >> 8,
                          1232 & 255, (uint8_t)(message->rcode >> 4),
                          0,          q->parsed->edns_flags >> 8 & 0x80};
    if (opt)
        buffer_add(out, record, sizeof record);
}

static void render_to_fit(const struct query *q, struct fake_message *message, bool opt, bool tc,
                          struct buffer *out)
{
    size_t limit = q->tcp            ? UINT16_MAX
                   : q->parsed->edns ? read_u16(q->wire + q->question_end + 3)
                                     : 512;
    render(q, message, opt, false, out);
    if (out->size > limit && message->sections[0].count) {
        message->sections[2].count = 0;
        render(q, message, opt, false, out);
    }
    if (out->size > limit || (tc && !q->tcp)) {
        memset(message->sections, 0, sizeof message->sections);
        render(q, message, opt, true, out);
    }
}

static void edit(const struct rule *rule, const struct query *q, struct buffer *wire)
{
    ldns_pkt *query = NULL, *reply = NULL;
    uint8_t *edited = NULL;
    size_t size = 0;
    assert_int_equal(ldns_wire2pkt(&query, q->wire, q->size), LDNS_STATUS_OK);
    assert_int_equal(ldns_wire2pkt(&reply, (uint8_t *)wire->data, wire->size), LDNS_STATUS_OK);
    rule->edit(query, reply);
    assert_int_equal(ldns_pkt2wire(&edited, reply, &size), LDNS_STATUS_OK);
    wire->size = 0;
    buffer_add(wire, edited, size);
    free(edited);
    ldns_pkt_free(query);
    ldns_pkt_free(reply);
}

static void respond(const struct world *w, const struct query *q, struct arena *arena,
                    struct fake_reply *reply)
{
    struct fake_message message = {.arena = arena};
    bool opt = q->parsed->edns, tc = false, no_aa = false;
    answer(w, q, &message);
    for (const struct rule *rule = w->rules; rule && rule < w->rules + w->rule_count; rule++) {
        if (!applies(rule, q))
            continue;
        if (rule->drop)
            return;
        if (rule->rcode || rule->answer)
            message = (struct fake_message){arena,
                                            rule->rcode,
                                            rule->answer != NULL,
                                            {fake_records(arena, NAME_ROOT, rule->answer)}};
        if (rule->source)
            assert_true(address_from_text(rule->source, &reply->source));
        reply->delay_us += 1000 * rule->delay_ms;
        no_aa |= rule->no_aa;
        opt &= !rule->no_opt;
        tc |= rule->truncate;
    }
    message.aa &= !no_aa;
    render_to_fit(q, &message, opt, tc, &reply->wire);
    for (const struct rule *rule = w->rules; rule && rule < w->rules + w->rule_count; rule++) {
        if (rule->edit && applies(rule, q))
            edit(rule, q, &reply->wire);
        if (rule->wire && applies(rule, q)) {
            reply->wire.size = 2;
            buffer_add(&reply->wire, rule->wire + 2, rule->wire_size - 2);
        }
    }
}

void world_serve(void *context, const struct address *address, bool tcp, const uint8_t *wire,
                 size_t size, struct fake_reply *reply)
{
    struct world *w = context;
    struct arena arena = {0};
    struct query q = {address, wire, size, .parsed = reply_parse(&arena, wire, size), .tcp = tcp};
    assert_non_null(q.parsed);
    q.question_end = HEADER_SIZE + name_size(q.parsed->qname) + 4;
    memcpy(q.name, q.parsed->qname, name_size(q.parsed->qname));
    name_lower(q.name);
    q.type = read_u16(wire + q.question_end - 4);
    q.class = read_u16(wire + q.question_end - 2);
    struct machine *machine = world_machine(w, address);
    machine->queries[0]++;
    machine->queries[q.type % WORLD_TYPES]++;
    if (machine->has_zones)
        respond(w, &q, &arena, reply);
    arena_free(&arena);
}
