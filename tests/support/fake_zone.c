/* The authoritative algorithm of RFC 1034 section 4.3.2, with signatures. */
#include "tests/support/fake_zone.h"

#include "tests/support/world.h"

enum {
    ANSWER,
    AUTHORITY,
    ADDITIONAL,
    ALIASES_MAX = 50
};

static void append(struct arena *arena, struct section *section, struct rr rr)
{
    struct rr *records = arena_extend(arena, section->at, section->count, sizeof rr);
    records[section->count++] = rr;
    section->at = records;
}

static struct rr from_ldns(struct arena *arena, const ldns_rr *parsed)
{
    struct buffer rdata = {0};
    for (size_t i = 0; i < ldns_rr_rd_count(parsed); i++)
        buffer_add(&rdata, ldns_rdf_data(ldns_rr_rdf(parsed, i)),
                   ldns_rdf_size(ldns_rr_rdf(parsed, i)));
    dname *owner = (dname *)name_copy(arena, ldns_rdf_data(ldns_rr_owner(parsed)));
    name_lower(owner);
    struct rr rr = {owner,
                    arena_copy(arena, rdata.data, rdata.size),
                    ldns_rr_ttl(parsed),
                    (uint16_t)ldns_rr_get_type(parsed),
                    (uint16_t)ldns_rr_get_class(parsed),
                    (uint16_t)rdata.size};
    buffer_free(&rdata);
    return rr;
}

/* RFC 3597 data is taken as it is, so that a zone can hold malformed records. */
static bool read_generic(struct arena *arena, char *line, struct rr *rr)
{
    char *generic = strstr(line, "\\# "), *hex = NULL;
    if (!generic)
        return false;
    rr->size = (uint16_t)strtoul(generic + 3, &hex, 10);
    uint8_t *rdata = arena_alloc(arena, rr->size);
    for (size_t i = 0; i < rr->size; i++, hex += 2) {
        hex += strspn(hex, " ");
        rdata[i] = (uint8_t)(16 * ldns_hexdigit_to_int(hex[0]) + ldns_hexdigit_to_int(hex[1]));
    }
    rr->rdata = rdata;
    generic[3] = '0';
    generic[4] = '\0';
    return true;
}

struct section fake_records(struct arena *arena, const dname *origin, const char *text)
{
    struct section records = {0};
    ldns_rdf *base = ldns_rdf_new_frm_data(LDNS_RDF_TYPE_DNAME, name_size(origin), origin);
    char *copy = xstrdup(text ? text : ""), *rest = NULL;
    for (char *line = strtok_r(copy, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        line += strspn(line, " \t");
        if (!*line || *line == ';')
            continue;
        struct rr generic = {0};
        bool is_generic = read_generic(arena, line, &generic);
        ldns_rr *parsed = NULL;
        if (ldns_rr_new_frm_str(&parsed, line, 3600, base, NULL) != LDNS_STATUS_OK)
            fail_msg("bad record: %s", line);
        struct rr rr = from_ldns(arena, parsed);
        if (is_generic) {
            rr.rdata = generic.rdata;
            rr.size = generic.size;
        }
        append(arena, &records, rr);
        ldns_rr_free(parsed);
    }
    free(copy);
    ldns_rdf_deep_free(base);
    return records;
}

static struct section *node_at(const struct fake_zone *zone, const dname *name)
{
    return table_get(&zone->nodes, name, name_size(name));
}

static bool covers(const struct rr *rr, uint16_t type)
{
    return rr->type == TYPE_RRSIG && rr->size >= 2 && read_u16(rr->rdata) == type;
}

void fake_zone_add(struct fake_zone *zone, struct section records)
{
    for (size_t i = 0; i < records.count; i++) {
        const struct rr *rr = &records.at[i];
        if (rr->type == TYPE_NSEC3 || covers(rr, TYPE_NSEC3)) {
            append(zone->arena, &zone->nsec3s, *rr);
            continue;
        }
        for (const dname *name = rr->owner; !node_at(zone, name); name = name_parent(name))
            table_put(&zone->nodes, name, name_size(name), arena_zero(zone->arena, sizeof records));
        append(zone->arena, node_at(zone, rr->owner), *rr);
    }
}

bool fake_zone_has(const struct fake_zone *zone, const dname *name, uint16_t type)
{
    const struct section *node = node_at(zone, name);
    return node && section_first(*node, NULL, type);
}

static void add_set(const struct fake_zone *zone, const dname *source, const dname *owner,
                    uint16_t type, bool dnssec, struct fake_message *message, int section)
{
    const struct section *node = node_at(zone, source);
    for (size_t i = 0; node && i < node->count; i++) {
        struct rr rr = node->at[i];
        rr.owner = owner;
        if (rr.type == type || (dnssec && covers(&rr, type)))
            append(message->arena, &message->sections[section], rr);
    }
}

static void add_addresses(const struct fake_zone *zone, struct fake_message *message, int section)
{
    RR_EACH (ns, message->sections[section], NULL, TYPE_NS) {
        if (!ns->size)
            continue;
        add_set(zone, ns->rdata, ns->rdata, TYPE_A, false, message, ADDITIONAL);
        add_set(zone, ns->rdata, ns->rdata, TYPE_AAAA, false, message, ADDITIONAL);
    }
}

static const dname *cut_above(const struct fake_zone *zone, const dname *name, uint16_t type)
{
    size_t all = name_labels(name);
    for (size_t labels = name_labels(zone->origin) + 1; labels <= all; labels++)
        if (fake_zone_has(zone, name_suffix(name, labels), TYPE_NS) &&
            (labels < all || type != TYPE_DS))
            return name_suffix(name, labels);
    return NULL;
}

static void deny(const struct fake_zone *zone, const dname *name, bool dnssec,
                 struct fake_message *message)
{
    add_set(zone, zone->origin, zone->origin, TYPE_SOA, dnssec, message, AUTHORITY);
    if (dnssec && fake_zone_has(zone, name, TYPE_NSEC))
        add_set(zone, name, name, TYPE_NSEC, true, message, AUTHORITY);
    else
        for (size_t i = 0; dnssec && i < zone->nsec3s.count; i++)
            append(message->arena, &message->sections[AUTHORITY], zone->nsec3s.at[i]);
}

/* The node that answers for the name: its own, or a wildcard. */
static const dname *source_of(const struct fake_zone *zone, const dname *name, struct arena *arena)
{
    const dname *encloser = name;
    while (!node_at(zone, encloser) && !name_is_root(encloser))
        encloser = name_parent(encloser);
    const dname *source = encloser == name ? name : name_prepend(arena, "*", encloser);
    return source && node_at(zone, source) ? source : NULL;
}

void fake_zone_answer(const struct fake_zone *zone, const dname *name, uint16_t type, bool dnssec,
                      struct fake_message *message)
{
    message->aa = true;
    for (int aliases = 0; aliases < ALIASES_MAX && name_is_within(name, zone->origin); aliases++) {
        const dname *cut = cut_above(zone, name, type),
                    *source = source_of(zone, name, message->arena);
        if (cut) {
            message->aa = aliases > 0;
            add_set(zone, cut, cut, TYPE_NS, false, message, AUTHORITY);
            add_addresses(zone, message, AUTHORITY);
            return;
        }
        if (source && fake_zone_has(zone, source, type)) {
            add_set(zone, source, name, type, dnssec, message, ANSWER);
            add_addresses(zone, message, ANSWER);
            return;
        }
        if (!source || !fake_zone_has(zone, source, TYPE_CNAME)) {
            message->rcode = source ? RCODE_NOERROR : RCODE_NXDOMAIN;
            deny(zone, name, dnssec, message);
            return;
        }
        if (section_first(message->sections[ANSWER], name, TYPE_CNAME))
            return;
        add_set(zone, source, name, TYPE_CNAME, dnssec, message, ANSWER);
        name = rr_target(section_first(*node_at(zone, source), NULL, TYPE_CNAME));
    }
}

void fake_message_write(const struct fake_message *message, const dname *qname, struct buffer *out)
{
    for (size_t s = 0; s < COUNT_OF(message->sections); s++) {
        for (size_t i = 0; i < message->sections[s].count; i++) {
            const struct rr *rr = &message->sections[s].at[i];
            uint8_t fixed[10];
            write_u16(fixed, rr->type);
            write_u16(fixed + 2, rr->class);
            write_u32(fixed + 4, rr->ttl);
            write_u16(fixed + 8, rr->size);
            if (name_equal(rr->owner, qname))
                buffer_add(out, "\xc0\x0c", 2);
            else
                buffer_add(out, rr->owner, name_size(rr->owner));
            buffer_add(out, fixed, sizeof fixed);
            buffer_add(out, rr->rdata, rr->size);
        }
    }
}
