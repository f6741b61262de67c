/* Queries in wire form. */
#include "dns/question.h"

static uint16_t option_data_size(const struct question_form *form)
{
    return form->edns_option == EDNS_OPTION_COOKIE ? CLIENT_COOKIE_SIZE : 0;
}

size_t question_wire_size(const struct question *question)
{
    const struct question_form *form = &question->form;
    size_t option_size = form->edns_option ? 4U + option_data_size(form) : 0;
    return HEADER_SIZE + name_size(question->name) + 4 + (form->udp_size ? 11 + option_size : 0);
}

size_t question_to_wire(const struct question *question, uint16_t id, uint8_t wire[QUERY_SIZE_MAX])
{
    const struct question_form *form = &question->form;
    const uint8_t header[HEADER_SIZE] = {[2] = form->rd, [5] = 1, [11] = form->udp_size != 0};
    memcpy(wire, header, sizeof header);
    write_u16(wire, id);
    uint8_t *at = mempcpy(wire + HEADER_SIZE, question->name, name_size(question->name));
    write_u16(at, form->type);
    write_u16(at + 2, form->class);
    at += 4;
    if (form->udp_size) {
        at[0] = 0;
        write_u16(at + 1, TYPE_OPT);
        write_u16(at + 3, form->udp_size);
        write_u16(at + 5, form->edns_version);
        write_u16(at + 7, form->edns_flags);
        uint16_t data_size = option_data_size(form);
        write_u16(at + 9, form->edns_option ? 4 + data_size : 0);
        at += 11;
        if (form->edns_option) {
            write_u32(at, (uint32_t)form->edns_option << 16 | data_size);
            at = mempcpy(at + 4, CLIENT_COOKIE, data_size);
        }
    }
    return (size_t)(at - wire);
}

bool question_matches(const struct question *question, const uint8_t *wire, size_t size)
{
    if (size < HEADER_SIZE || (wire[2] & 0xf8) != 0x80) /* QR set, opcode QUERY */
        return false;
    uint16_t questions = read_u16(wire + 4);
    if (questions == 0) {
        if (question->form.type == TYPE_AXFR && question->form.tcp)
            return true;
        unsigned rcode = wire[3] & 15;
        bool truncated = wire[2] & 2;
        bool only_opt = !read_u32(wire + 6) && read_u16(wire + 10) == 1; /* BADVERS is in there */
        return truncated || (rcode == RCODE_NOERROR ? only_opt : rcode != RCODE_NXDOMAIN);
    }
    size_t length = name_size(question->name);
    if (questions != 1 || size < HEADER_SIZE + length + 4)
        return false;
    const uint8_t *name = wire + HEADER_SIZE;
    if (memcmp(name, question->name, length) != 0)
        for (size_t i = 0; i < length; i++)
            if (ascii_lower(name[i]) != ascii_lower(question->name[i]))
                return false;
    return read_u16(name + length) == question->form.type &&
           read_u16(name + length + 2) == question->form.class;
}
