/* The fields of records. */
#include "input/zone_fields.h"

#include "dns/address.h"
#include "dns/normalize.h"
#include "dns/types.h"

enum {
    DS_HEAD_SIZE = 4,
    SOA_FIELDS = 7,
};

/* The rest of IANA's registry, the commonest first, and a few types of DNS providers. */
#define OTHER_TYPES                                                                                \
    "rrsig|nsec3|nsec|txt|tsig|dnskey|nsec3param|cname|mx|ptr|srv|caa|cds|cdnskey|zonemd|dname|"   \
    "a6|afsdb|amtrelay|apl|atma|avc|brid|cert|cla|csync|dhcid|dlv|doa|dsync|eid|eui48|eui64|gid|"  \
    "gpos|hhit|hinfo|hip|https|ipn|ipseckey|isdn|key|keydata|kx|l32|l64|loc|lp|mb|md|mf|mg|minfo|" \
    "mr|naptr|nid|nimloc|ninfo|nsap|nsap-ptr|null|nxname|nxt|openpgpkey|px|resinfo|rkey|rp|rt|"    \
    "sig|sink|smimea|spf|sshfp|svcb|ta|talink|tkey|tlsa|uid|uinfo|unspec|uri|wallet|wks|x25|"      \
    "alias|aname|lua|"

/* What a character of a label becomes, or 0 if BASIC00 refuses it. */
static const char plain_octets[UINT8_MAX + 1] = "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
                                                "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
                                                "\0\0\0\0\0\0\0\0\0\0\0\0\0-\0/"
                                                "0123456789\0\0\0\0\0\0"
                                                "\0abcdefghijklmnopqrstuvwxyz\0\0\0\0_"
                                                "\0abcdefghijklmnopqrstuvwxyz";

bool field_ttl(struct span field, uint32_t *ttl)
{
    static const char units[] = "smhdw";
    static const uint32_t seconds[] = {1, 60, 3600, 86400, 604800};
    uint64_t total = 0;
    do {
        uint32_t number;
        if (!span_take_number(&field, UINT32_MAX, &number))
            return false;
        const char *unit = units;
        if (field.size) {
            unit = memchr(units, ascii_lower((uint8_t)field.at[0]), COUNT_OF(seconds));
            field = span_after(field, 1);
        }
        if (!unit)
            return false;
        total += (uint64_t)number * seconds[unit - units];
    } while (field.size && total <= UINT32_MAX);
    *ttl = (uint32_t)total;
    return total <= UINT32_MAX;
}

/* TYPE2 or CLASS1, of RFC 3597. */
static bool is_numbered(struct span field, const char *prefix, uint32_t *number)
{
    return span_starts(field, prefix) &&
           span_number(span_after(field, strlen(prefix)), UINT16_MAX, number);
}

static bool read_class(struct span field, struct record_text *record)
{
    uint32_t class = 0;
    if (span_is(field, "in"))
        class = CLASS_IN;
    else if (!span_is(field, "ch") && !span_is(field, "hs") && !span_is(field, "any") &&
             !span_is(field, "chaos") && !is_numbered(field, "class", &class))
        return false;
    record->other_class = class != CLASS_IN;
    return true;
}

static bool read_type(struct span field, struct record_text *record)
{
    uint32_t type = span_is(field, "ns")     ? TYPE_NS
                    : span_is(field, "a")    ? TYPE_A
                    : span_is(field, "ds")   ? TYPE_DS
                    : span_is(field, "aaaa") ? TYPE_AAAA
                    : span_is(field, "soa")  ? TYPE_SOA
                                             : 0;
    if (!type && !is_numbered(field, "type", &type))
        return span_is_one_of(field, OTHER_TYPES);
    if (type == TYPE_NS || type == TYPE_A || type == TYPE_DS || type == TYPE_AAAA ||
        type == TYPE_SOA)
        record->type = (uint16_t)type;
    return true;
}

bool record_text_read(const struct entry *entry, struct record_text *record)
{
    const struct span *field = entry->fields + entry->has_owner;
    const struct span *end = entry->fields + entry->count;
    *record = (struct record_text){0};
    for (; field < end; field++) {
        if (!record->has_ttl && is_digit(field->at[0]) && field_ttl(*field, &record->ttl))
            record->has_ttl = true;
        else if (!record->has_class && read_class(*field, record))
            record->has_class = true;
        else
            break;
    }
    bool known = field < end && read_type(*field, record);
    record->data = field + known;
    record->data_count = (size_t)(end - record->data);
    return known;
}

bool field_is_absolute(struct span field)
{
    if (!field.size || field.at[field.size - 1] != '.')
        return false;
    size_t escapes = 0;
    while (escapes + 1 < field.size && field.at[field.size - 2 - escapes] == '\\')
        escapes++;
    return escapes % 2 == 0;
}

/* `size` octets of labels are in place. */
static bool append_origin(dname name[NAME_SIZE_MAX], size_t size, const dname *origin)
{
    size_t more = name_size(origin);
    if (size + more > NAME_SIZE_MAX)
        return false;
    memcpy(name + size, origin, more);
    return true;
}

/* A name with escapes, U-labels or odd characters. */
static enum name_form unusual_name(struct span field, const dname *origin,
                                   dname name[NAME_SIZE_MAX])
{
    char text[NAME_TEXT_SIZE];
    if (field.size >= sizeof text || span_has(field, '\0') || span_has(field, '"'))
        return NAME_BAD;
    *(char *)mempcpy(text, field.at, field.size) = '\0';
    if (!name_normalize(text, name, NULL) && !name_from_text(text, name))
        return NAME_BAD;
    enum name_form form = NAME_PLAIN;
    for (const dname *label = name; *label; label = name_parent(label))
        for (size_t i = 1; i <= *label; i++)
            form = plain_octets[label[i]] ? form : NAME_ODD;
    if (!field_is_absolute(field) && !append_origin(name, name_size(name) - 1, origin))
        return NAME_BAD;
    return form;
}

enum name_form field_name(struct span field, const dname *origin, dname name[NAME_SIZE_MAX])
{
    if (span_is(field, "@"))
        return append_origin(name, 0, origin) ? NAME_PLAIN : NAME_BAD;
    if (!field.size || field.size >= NAME_SIZE_MAX || field.at[0] == '.')
        return unusual_name(field, origin, name);
    size_t start = 0; /* of the label in the text, and of its length octet in the name */
    for (size_t i = 0; i < field.size; i++) {
        dname octet = (dname)plain_octets[(uint8_t)field.at[i]];
        name[i + 1] = octet;
        if (octet)
            continue;
        if (field.at[i] != '.' || i == start || i - start > LABEL_SIZE_MAX)
            return unusual_name(field, origin, name);
        name[start] = (dname)(i - start);
        start = i + 1;
    }
    size_t last = field.size - start;
    name[start] = (dname)last;
    if (last && (last > LABEL_SIZE_MAX || !append_origin(name, field.size + 1, origin)))
        return NAME_BAD;
    return NAME_PLAIN;
}

/* Appends to `size` octets. Returns the new size, or 0. */
static size_t add_hex(const struct span *fields, size_t count, uint8_t rdata[RDATA_SIZE_MAX],
                      size_t size)
{
    size_t nibbles = 2 * size;
    for (const struct span *field = fields; field < fields + count; field++) {
        for (size_t i = 0; i < field->size; i++, nibbles++) {
            uint8_t c = ascii_lower((uint8_t)field->at[i]);
            if ((!is_digit((char)c) && (c < 'a' || c > 'f')) || nibbles == 2 * RDATA_SIZE_MAX)
                return 0;
            uint8_t value = c <= '9' ? c - '0' : c - 'a' + 10;
            rdata[nibbles / 2] = nibbles % 2 ? rdata[nibbles / 2] | value : value << 4;
        }
    }
    return nibbles % 2 ? 0 : nibbles / 2;
}

static bool is_wire_name(const uint8_t *data, size_t size)
{
    size_t at = 0;
    while (at < size && data[at] && data[at] <= LABEL_SIZE_MAX)
        at += data[at] + 1U;
    return size <= NAME_SIZE_MAX && at + 1 == size && !data[at];
}

/* \# LENGTH HEX, of RFC 3597. */
static size_t generic_rdata(const struct record_text *record, uint8_t rdata[RDATA_SIZE_MAX])
{
    uint32_t size;
    if (record->data_count < 3 || !span_number(record->data[1], RDATA_SIZE_MAX, &size) ||
        add_hex(record->data + 2, record->data_count - 2, rdata, 0) != size)
        return 0;
    if (record->type == TYPE_DS)
        return size > DS_HEAD_SIZE ? size : 0;
    if (record->type != TYPE_NS)
        return size == (record->type == TYPE_A ? 4 : 16) ? size : 0;
    if (!is_wire_name(rdata, size))
        return 0;
    name_lower(rdata);
    return size;
}

static bool read_algorithm(struct span field, uint32_t *number)
{
    static const char *const mnemonics[] = {
        [1] = "rsamd5|",
        [3] = "dsa|",
        [5] = "rsasha1|",
        [6] = "dsa-nsec3-sha1|nsec3dsa|",
        [7] = "rsasha1-nsec3-sha1|nsec3rsasha1|",
        [8] = "rsasha256|",
        [10] = "rsasha512|",
        [12] = "ecc-gost|eccgost|",
        [13] = "ecdsap256sha256|",
        [14] = "ecdsap384sha384|",
        [15] = "ed25519|",
        [16] = "ed448|",
    };
    if (span_number(field, UINT8_MAX, number))
        return true;
    for (*number = 0; *number < COUNT_OF(mnemonics); ++*number)
        if (mnemonics[*number] && span_is_one_of(field, mnemonics[*number]))
            return true;
    return false;
}

static size_t ds_rdata(const struct record_text *record, uint8_t rdata[RDATA_SIZE_MAX])
{
    const struct span *data = record->data;
    uint32_t tag, algorithm, digest_type;
    if (record->data_count < 4 || !span_number(data[0], UINT16_MAX, &tag) ||
        !read_algorithm(data[1], &algorithm) || !span_number(data[2], UINT8_MAX, &digest_type))
        return 0;
    write_u16(rdata, (uint16_t)tag);
    rdata[2] = (uint8_t)algorithm;
    rdata[3] = (uint8_t)digest_type;
    return add_hex(data + 3, record->data_count - 3, rdata, DS_HEAD_SIZE);
}

static size_t address_rdata(struct span field, enum family family, uint8_t rdata[RDATA_SIZE_MAX])
{
    char text[ADDRESS_TEXT_SIZE];
    struct address address;
    if (field.size >= sizeof text || span_has(field, '\0'))
        return 0;
    *(char *)mempcpy(text, field.at, field.size) = '\0';
    if (!address_from_text(text, &address) || address.family != family)
        return 0;
    memcpy(rdata, address.octets, sizeof address.octets);
    return address_size(&address);
}

size_t record_text_rdata(const struct record_text *record, const dname *origin,
                         uint8_t rdata[RDATA_SIZE_MAX])
{
    const struct span *data = record->data;
    if (!record->data_count)
        return 0;
    if (span_is(data[0], "\\#"))
        return generic_rdata(record, rdata);
    if (record->type == TYPE_DS)
        return ds_rdata(record, rdata);
    /* A remark in the style of another language is no reason to lose a domain. */
    if (record->data_count > 1 && !span_starts(data[1], "#") && !span_starts(data[1], "//"))
        return 0;
    if (record->type != TYPE_NS)
        return address_rdata(data[0], record->type == TYPE_A ? FAMILY_IPV4 : FAMILY_IPV6, rdata);
    return field_name(data[0], origin, rdata) == NAME_BAD ? 0 : name_size(rdata);
}

bool entry_is_surely_record(const struct entry *entry)
{
    struct record_text record;
    uint8_t rdata[RDATA_SIZE_MAX];
    if (!record_text_read(entry, &record))
        return false;
    if (record.type == TYPE_SOA)
        return entry->depth || record.data_count == SOA_FIELDS;
    if (record.has_ttl && record.has_class)
        return record.data_count > 0;
    if (!record.type || !record_text_rdata(&record, NAME_ROOT, rdata))
        return false;
    return record.type != TYPE_NS || record.has_ttl || record.has_class ||
           span_has(record.data[0], '.');
}
