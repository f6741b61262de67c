/* Shows an exchange, with ldns printing the records. */
#include "report/exchange_text.h"

#include <ldns/ldns.h>

enum {
    DNS_PORT = 53,
    HEX_PER_LINE = 24,
};

static void add_edns(struct buffer *out, const struct question_form *form)
{
    if (!form->udp_size) {
        buffer_add_text(out, " +noedns");
        return;
    }
    buffer_printf(out, " +edns=%u +bufsize=%u +nocookie", form->edns_version, form->udp_size);
    if (form->edns_version)
        buffer_add_text(out, " +noednsnegotiation");
    if (form->edns_flags & EDNS_DO)
        buffer_add_text(out, " +dnssec");
    if (form->edns_flags & ~EDNS_DO)
        buffer_printf(out, " +ednsflags=0x%x", form->edns_flags & ~EDNS_DO);
    if (form->edns_option)
        buffer_printf(out, " +ednsopt=%u", form->edns_option);
}

/* People paste the command into a shell, and a server chooses some of the names in it. */
static void add_name_for_shell(struct buffer *out, const dname *name)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyz0123456789-_";
    struct buffer text = {0};
    for (; !name_is_root(name); name = name_parent(name)) {
        for (size_t i = 1; i <= name[0]; i++) {
            bool is_option = !text.size && name[i] == '-';
            if (name[i] && strchr(plain, ascii_lower(name[i])) && !is_option)
                buffer_add_char(&text, (char)name[i]);
            else
                buffer_printf(&text, "\\%03u", name[i]);
        }
        buffer_add_char(&text, '.');
    }
    const char *quote = strchr(buffer_text(&text), '\\') ? "'" : "";
    buffer_printf(out, " %s%s%s", quote, text.size ? text.data : ".", quote);
    buffer_free(&text);
}

static void add_command(struct buffer *out, const struct exchange *exchange, uint16_t port)
{
    const struct question_form *form = &exchange->question.form;
    char address[ADDRESS_TEXT_SIZE], spare[MNEMONIC_SIZE];
    address_to_text(&exchange->address, address);
    buffer_printf(out, "; dig @%s", address);
    if (port != DNS_PORT)
        buffer_printf(out, " -p %u", port);
    add_name_for_shell(out, exchange->question.name);
    buffer_printf(out, " %s %s %s", form->class == CLASS_CH ? "CH" : "IN",
                  type_text(form->type, spare), form->rd ? "+recurse" : "+norecurse");
    add_edns(out, form);
    buffer_printf(out, "%s%s\n", form->tcp ? " +tcp" : "", form->keep_truncated ? " +ignore" : "");
}

static void add_hex(struct buffer *out, const struct reply *reply)
{
    buffer_add_text(out, ";; The reply cannot be shown as records:");
    for (size_t i = 0; i < reply->wire_size; i++)
        buffer_printf(out, "%s %02x", i % HEX_PER_LINE ? "" : "\n;;", reply->wire[i]);
    buffer_add_char(out, '\n');
}

/* Without ldns's empty sections, and its closing lines about a query that it did not send. */
static void add_lines(struct buffer *out, const char *text)
{
    static const char heading[] = "SECTION:\n\n";
    while (*text && strncmp(text, ";; Query time:", strlen(";; Query time:")) != 0) {
        size_t size = strcspn(text, "\n"), tail = strlen("SECTION:");
        bool empty = !size || (size > tail && !strncmp(text + size - tail, heading, tail + 2));
        for (size_t i = 0; !empty && i < size; i++) {
            uint8_t c = (uint8_t)text[i];
            buffer_printf(out, c == '\t' || (c >= ' ' && c <= '~') ? "%c" : "\\%03u", c);
        }
        if (!empty)
            buffer_add_char(out, '\n');
        text += size + (text[size] != 0);
    }
}

/* Replies that differ only in their ID are kept once, so the ID may be another exchange's. */
static void drop_id(char *text)
{
    char *id = strstr(text, ", id: ");
    if (id) {
        const char *rest = strchrnul(id, '\n');
        memmove(id, rest, strlen(rest) + 1);
    }
}

static void add_reply(struct buffer *out, const struct reply *reply)
{
    ldns_pkt *packet = NULL;
    char *text = NULL, spare[MNEMONIC_SIZE];
    /* ldns misreads bad RDATA, and its printers trust what it has read. */
    if (!reply->malformed.count &&
        ldns_wire2pkt(&packet, reply->wire, reply->wire_size) == LDNS_STATUS_OK)
        text = ldns_pkt2str_fmt(ldns_output_format_nocomments, packet);
    if (text) {
        drop_id(text);
        add_lines(out, text);
    } else {
        add_hex(out, reply);
    }
    if (reply->edns)
        buffer_printf(out, ";; EDNS: version %u, flags 0x%04x%s, %u bytes of options, rcode %s\n",
                      reply->edns_version, reply->edns_flags,
                      reply->edns_flags & EDNS_DO ? " (do)" : "", reply->edns_options_size,
                      rcode_text(reply->rcode, spare));
    free(text);
    ldns_pkt_free(packet);
}

void exchange_to_text(struct buffer *out, const struct exchange *exchange, uint16_t port)
{
    const struct reply *reply = exchange->reply;
    add_command(out, exchange, port);
    if (exchange->other_source) {
        char address[ADDRESS_TEXT_SIZE];
        address_to_text(exchange->other_source, address);
        buffer_printf(out, ";; A reply came from another address: %s\n", address);
    }
    if (reply_answered(reply)) {
        add_reply(out, reply);
        buffer_printf(out, ";; Query time: %.1f msec\n;; MSG SIZE  rcvd: %u\n",
                      exchange->rtt_us / 1000.0, reply->wire_size);
    } else if (reply->status == REPLY_SILENT) {
        buffer_printf(out, ";; No response (sends: %u)\n", exchange->sends);
    } else {
        buffer_add_text(out, reply->status == REPLY_WITHHELD
                                 ? ";; Not sent: the address is not to be contacted\n"
                                 : ";; Given up because of trouble on this machine\n");
    }
    buffer_add_char(out, '\n');
}
