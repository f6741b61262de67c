/* Packs and unpacks the parts of a recording. */
#include "recording/format.h"

#include "catalogue/catalogue.h"

enum {
    DS_FIXED_SIZE = 4,
    FLAG_RD = 1,
    FLAG_TCP = 2,
    FLAG_KEEP_TRUNCATED = 4,
};

const uint8_t *unpack_bytes(struct unpacker *in, size_t size)
{
    in->bad |= (size_t)(in->end - in->at) < size;
    if (in->bad)
        return NULL;
    in->at += size;
    return in->at - size;
}

uint64_t unpack_number(struct unpacker *in, size_t size)
{
    const uint8_t *octets = unpack_bytes(in, size);
    uint64_t number = 0;
    for (size_t i = 0; octets && i < size; i++)
        number = number << 8 | octets[i];
    return number;
}

int64_t unpack_time(struct unpacker *in)
{
    const int64_t limit = (int64_t)1 << 52;
    int64_t time = (int64_t)unpack_number(in, 8);
    return MAX_OF(-limit, MIN_OF(time, limit));
}

void pack_text(struct buffer *out, const char *text)
{
    buffer_add(out, text, strlen(text) + 1);
}

const char *unpack_text(struct unpacker *in)
{
    size_t size = strnlen((const char *)in->at, (size_t)(in->end - in->at));
    const char *text = (const char *)unpack_bytes(in, size + 1);
    return text ? text : "";
}

void pack_name(struct buffer *out, const dname *name)
{
    buffer_add(out, name, name_size(name));
}

const dname *unpack_name(struct unpacker *in)
{
    const dname *name = in->at;
    for (size_t length; (length = unpack_number(in, 1));) {
        unpack_bytes(in, length);
        in->bad |= length > LABEL_SIZE_MAX || in->at - name >= NAME_SIZE_MAX;
    }
    return in->bad ? NAME_ROOT : name;
}

void pack_address(struct buffer *out, const struct address *address)
{
    pack_number(out, address ? address_size(address) : 0, 1);
    if (address)
        buffer_add(out, address->octets, address_size(address));
}

bool unpack_address(struct unpacker *in, struct address *address)
{
    size_t size = unpack_number(in, 1);
    in->bad |= size != 0 && size != 4 && size != 16;
    const uint8_t *octets = unpack_bytes(in, size);
    *address = octets && size ? address_from_octets(octets, size) : (struct address){0};
    return octets && size;
}

void pack_key(struct buffer *out, const struct address *address, const struct question *question)
{
    const struct question_form *form = &question->form;
    pack_address(out, address);
    pack_name(out, question->name);
    uint8_t fields[FORM_SIZE];
    write_u16(fields, form->type);
    write_u16(fields + 2, form->class);
    write_u16(fields + 4, form->udp_size);
    write_u16(fields + 6, form->edns_flags);
    write_u16(fields + 8, form->edns_option);
    fields[10] = form->edns_version;
    fields[11] = (form->rd ? FLAG_RD : 0) | (form->tcp ? FLAG_TCP : 0) |
                 (form->keep_truncated ? FLAG_KEEP_TRUNCATED : 0);
    buffer_add(out, fields, sizeof fields);
}

void pack_verdict_key(struct buffer *out, const struct probe_subject *subject)
{
    dname name[NAME_SIZE_MAX];
    name_from_text(testcases[subject->testcase].name, name);
    pack_key(out, &subject->address,
             &(struct question){name, {.type = subject->variant, .class = CLASS_VERDICT}});
}

void skip_key(struct unpacker *in)
{
    unpack_bytes(in, unpack_number(in, 1));
    unpack_name(in);
    unpack_bytes(in, FORM_SIZE);
}

void pack_servers(struct buffer *out, struct servers servers)
{
    pack_number(out, servers.count, 2);
    SERVERS_EACH (server, servers) {
        pack_name(out, server->name);
        pack_address(out, &server->address);
    }
}

struct servers unpack_servers(struct unpacker *in, struct arena *arena)
{
    struct servers servers = {0};
    for (size_t count = unpack_number(in, 2); count && !in->bad; count--) {
        const dname *name = unpack_name(in);
        struct address address;
        if (unpack_address(in, &address))
            servers_add(arena, &servers, server_new(arena, name, &address));
        else
            in->bad = true;
    }
    return servers;
}

void pack_delegation(struct buffer *out, const struct delegation *delegation)
{
    pack_number(out, delegation != NULL, 1);
    if (!delegation)
        return;
    pack_number(out, delegation->names.count, 2);
    NAMES_EACH (name, delegation->names)
        pack_name(out, name);
    pack_servers(out, delegation->glue);
    pack_number(out, delegation->ds.count, 2);
    for (size_t i = 0; i < delegation->ds.count; i++) {
        const struct rr *ds = &delegation->ds.at[i];
        pack_name(out, ds->owner);
        pack_number(out, ds->ttl, 4);
        pack_number(out, ds->size, 2);
        buffer_add(out, ds->rdata, ds->size);
    }
}

static struct section unpack_ds(struct unpacker *in, struct arena *arena)
{
    struct section section = {0};
    for (size_t count = unpack_number(in, 2); count && !in->bad; count--) {
        struct rr ds = {.owner = unpack_name(in), .type = TYPE_DS, .class = CLASS_IN};
        ds.ttl = (uint32_t)unpack_number(in, 4);
        ds.size = (uint16_t)unpack_number(in, 2);
        ds.rdata = unpack_bytes(in, ds.size);
        in->bad |= ds.size < DS_FIXED_SIZE;
        struct rr *records = arena_extend(arena, section.at, section.count, sizeof ds);
        records[section.count++] = ds;
        section.at = records;
    }
    return section;
}

const struct delegation *unpack_delegation(struct unpacker *in, struct arena *arena)
{
    if (!unpack_number(in, 1))
        return NULL;
    struct delegation *delegation = arena_zero(arena, sizeof *delegation);
    for (size_t count = unpack_number(in, 2); count && !in->bad; count--)
        names_add(arena, &delegation->names, unpack_name(in));
    delegation->glue = unpack_servers(in, arena);
    delegation->ds = unpack_ds(in, arena);
    return in->bad ? NULL : delegation;
}
