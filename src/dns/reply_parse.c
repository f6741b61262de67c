/* Parses replies. ldns fails a whole message for one bad record and accepts short RDATA; here a
 * bad record is set aside, and the others are safe to read without further checks. */
#include "dns/question.h"
#include "dns/reply.h"

enum {
    RR_FIXED_SIZE = 10,
    RRSIG_FIXED_SIZE = 18,
    POINTERS_MAX = 127, /* one for each label of the longest name */
    OWNERS_KEPT = 8,
};

struct parser {
    struct arena *arena;
    const uint8_t *wire;
    size_t size, at;
    struct reply *reply;
    /* Owners that were read, by where they start, so that a pointer to one costs no copy. */
    struct {
        size_t offset;
        const dname *name;
    } owners[OWNERS_KEPT];
    size_t owner_count;
    bool bad_pointer; /* which spoils the whole message, as no resolver can read it */
};

/* Reads the name at *at, which must end by `limit`, and returns its size or 0. */
static size_t expand_name(struct parser *p, size_t *at, size_t limit, dname *name, bool lower)
{
    size_t size = 0, from = *at, pointers = 0;
    while (from < limit) {
        uint8_t length = p->wire[from];
        if (length >= 0xc0) {
            if (from + 2 > limit)
                return 0;
            size_t target = read_u16(p->wire + from) & 0x3fff;
            if (!pointers)
                *at = from + 2;
            p->bad_pointer = true; /* until the name has ended well */
            if (target >= from || target < HEADER_SIZE || ++pointers > POINTERS_MAX)
                return 0;
            from = target;
            limit = p->size;
            continue;
        }
        if (length > LABEL_SIZE_MAX || from + 1 + length > limit ||
            size + 1 + length > NAME_SIZE_MAX)
            return 0;
        for (size_t i = 0; i <= length; i++)
            name[size++] = lower ? ascii_lower(p->wire[from + i]) : p->wire[from + i];
        from += 1U + length;
        if (!length) {
            if (!pointers)
                *at = from;
            p->bad_pointer = false;
            return size;
        }
    }
    return 0;
}

static const dname *read_owner(struct parser *p)
{
    size_t offset = p->at;
    if (p->at + 2 <= p->size && p->wire[p->at] >= 0xc0) {
        offset = read_u16(p->wire + p->at) & 0x3fff;
        for (size_t i = 0; i < p->owner_count; i++) {
            if (p->owners[i].offset == offset) {
                p->at += 2;
                return p->owners[i].name;
            }
        }
    }
    dname name[NAME_SIZE_MAX];
    size_t size = expand_name(p, &p->at, p->size, name, true);
    if (!size)
        return NULL;
    const dname *owner = arena_copy(p->arena, name, size);
    if (p->owner_count < OWNERS_KEPT) {
        p->owners[p->owner_count].offset = offset;
        p->owners[p->owner_count++].name = owner;
    }
    return owner;
}

/* Rewrites RDATA that is `before` octets, then `names` names, then `after` octets (-1: any). */
static bool expand_rdata(struct parser *p, struct rr *rr, size_t before, int names, int after)
{
    size_t at = (size_t)(rr->rdata - p->wire) + before, end = at - before + rr->size, size = 0;
    dname expanded[2 * NAME_SIZE_MAX];
    for (int i = 0; i < names; i++) {
        size_t length = expand_name(p, &at, end, expanded + size, rr->type != TYPE_NSEC);
        if (!length)
            return false;
        size += length;
    }
    size_t total = before + size + end - at;
    if ((after >= 0 && end - at != (size_t)after) || total > UINT16_MAX)
        return false;
    uint8_t *rdata = arena_alloc(p->arena, total);
    memcpy(mempcpy(mempcpy(rdata, rr->rdata, before), expanded, size), p->wire + at, end - at);
    rr->rdata = rdata;
    rr->size = (uint16_t)total;
    return true;
}

/* The offset after `count` strings with length octets from `at`; past the end if one is cut. */
static size_t skip_strings(const struct rr *rr, size_t at, size_t count)
{
    for (; count; count--)
        at += at < rr->size ? rr->rdata[at] + 1U : 1;
    return at;
}

static bool is_type_bitmap(const struct rr *rr, size_t at)
{
    while (at + 2 <= rr->size && rr->rdata[at + 1] <= 32)
        at += 2U + rr->rdata[at + 1];
    return at == rr->size;
}

static bool is_text(const struct rr *rr)
{
    size_t at = 0;
    while (at < rr->size)
        at = skip_strings(rr, at, 1);
    return at == rr->size;
}

static bool read_rdata(struct parser *p, struct rr *rr)
{
    switch (rr->type) {
    case TYPE_A:
        return rr->size == 4;
    case TYPE_AAAA:
        return rr->size == 16;
    case TYPE_NS:
    case TYPE_CNAME:
    case TYPE_PTR:
    case TYPE_DNAME:
        return expand_rdata(p, rr, 0, 1, 0);
    case TYPE_MX:
        return expand_rdata(p, rr, 2, 1, 0);
    case TYPE_SOA:
        return expand_rdata(p, rr, 0, 2, 20);
    case TYPE_RRSIG:
        return expand_rdata(p, rr, RRSIG_FIXED_SIZE, 1, -1);
    case TYPE_NSEC:
        return expand_rdata(p, rr, 0, 1, -1) && is_type_bitmap(rr, name_size(rr->rdata));
    case TYPE_NSEC3:
        return is_type_bitmap(rr, skip_strings(rr, 4, 2));
    case TYPE_NSEC3PARAM:
        return skip_strings(rr, 4, 1) == rr->size;
    case TYPE_DS:
    case TYPE_CDS:
    case TYPE_DNSKEY:
    case TYPE_CDNSKEY:
        return rr->size >= 4;
    case TYPE_TXT:
    case TYPE_SPF:
        return is_text(rr);
    default:
        return true;
    }
}

static bool read_rr(struct parser *p, struct rr *rr)
{
    rr->owner = read_owner(p);
    if (!rr->owner || p->at + RR_FIXED_SIZE > p->size)
        return false;
    const uint8_t *fixed = p->wire + p->at;
    rr->type = read_u16(fixed);
    rr->class = read_u16(fixed + 2);
    rr->ttl = read_u32(fixed + 4);
    rr->size = read_u16(fixed + 8);
    rr->rdata = fixed + RR_FIXED_SIZE;
    p->at += RR_FIXED_SIZE + (size_t)rr->size;
    return p->at <= p->size;
}

static void take_opt(struct reply *reply, const struct rr *opt)
{
    if (reply->edns)
        return;
    reply->edns = true;
    reply->rcode |= (uint16_t)(opt->ttl >> 24 << 4);
    reply->edns_version = (uint8_t)(opt->ttl >> 16);
    reply->edns_flags = (uint16_t)opt->ttl;
    reply->edns_options = opt->rdata;
    reply->edns_options_size = opt->size;
}

static void set_aside(struct parser *p, const struct rr *rr)
{
    struct section *bad = &p->reply->malformed;
    struct rr *records = arena_extend(p->arena, bad->at, bad->count, sizeof *rr);
    records[bad->count++] = *rr;
    bad->at = records;
}

static bool read_section(struct parser *p, size_t count, struct section *section)
{
    size_t room = MIN_OF(count, (p->size - p->at) / (RR_FIXED_SIZE + 1));
    struct rr *records = room ? arena_alloc(p->arena, room * sizeof *records) : NULL;
    section->at = records;
    for (size_t i = 0; i < room; i++) {
        struct rr rr;
        if (!read_rr(p, &rr))
            return false;
        if (rr.type == TYPE_OPT)
            take_opt(p->reply, &rr);
        else if (read_rdata(p, &rr))
            records[section->count++] = rr;
        else if (p->bad_pointer)
            return false;
        else if (section == &p->reply->answer)
            set_aside(p, &rr);
    }
    return room == count;
}

static bool read_question(struct parser *p, const dname *asked)
{
    uint16_t count = read_u16(p->wire + 4);
    if (count != 1)
        return count == 0;
    dname name[NAME_SIZE_MAX];
    size_t size = expand_name(p, &p->at, p->size, name, true);
    if (p->at != HEADER_SIZE + size || !size || p->at + 4 > p->size)
        return false;
    if (asked && name_equal(name, asked)) {
        p->owners[0].offset = HEADER_SIZE;
        p->owners[p->owner_count++].name = asked;
    }
    p->reply->qname = p->wire + HEADER_SIZE;
    p->at += 4;
    return true;
}

const struct reply *reply_parse_about(struct arena *arena, const uint8_t *wire, size_t size,
                                      const dname *asked)
{
    if (size < HEADER_SIZE || size > UINT16_MAX)
        return NULL;
    struct reply *reply = arena_alloc(arena, sizeof *reply);
    *reply = (struct reply){
        .status = REPLY_ANSWERED,
        .rcode = wire[3] & 15,
        .aa = wire[2] & 4,
        .tc = wire[2] & 2,
        .ra = wire[3] & 0x80,
        .wire = arena_copy(arena, wire, size),
        .wire_size = (uint16_t)size,
    };
    struct parser p = {arena, reply->wire, size, HEADER_SIZE, reply, .owner_count = 0};
    if (!read_question(&p, asked))
        return NULL;
    bool whole = read_section(&p, read_u16(wire + 6), &reply->answer) &&
                 read_section(&p, read_u16(wire + 8), &reply->authority) &&
                 read_section(&p, read_u16(wire + 10), &reply->additional);
    return whole || reply->tc ? reply : NULL;
}

size_t reply_parsed_size(const uint8_t *wire, size_t size)
{
    struct arena trial = {0};
    size_t bytes = reply_parse(&trial, wire, size) ? trial.bytes : 0;
    arena_free(&trial);
    return bytes;
}
