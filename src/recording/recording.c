/* Turns exchanges into entries, which src/output compresses and writes. */
#include "recording/recording.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/hash.h"
#include "base/safe_file.h"
#include "base/table.h"
#include "output/output.h"
#include "recording/header.h"

enum {
    RR_FIXED_SIZE = 10,
    ZONES_REMEMBERED = 4096, /* one that is forgotten is merely stored again */
};

struct recording_writer {
    struct output *output;
    struct buffer entry;
    struct table replies;             /* of this entry: message without ID -> its number, from 1 */
    uint64_t zones[ZONES_REMEMBERED]; /* hashes of those whose delegation is stored */
};

/* Returns where the entry starts. */
static size_t begin_entry(struct recording_writer *writer, enum entry_kind kind)
{
    pack_number(&writer->entry, kind, 1);
    pack_number(&writer->entry, 0, 4);
    return writer->entry.size - ENTRY_HEAD_SIZE;
}

static void end_entry(struct recording_writer *writer, size_t start)
{
    struct buffer *entry = &writer->entry;
    write_u32((uint8_t *)entry->data + start + 1,
              (uint32_t)(entry->size - start - ENTRY_HEAD_SIZE));
    output_add(writer->output, entry->data, entry->size);
    entry->size = 0;
    table_free(&writer->replies);
}

static struct output *open_file(const char *path, bool force, struct error *error)
{
    if (strcmp(path, "-") != 0)
        return output_open_log(path, force, error);
    error_set(error, "--record needs the name of a file");
    return NULL;
}

bool recording_can_create(const char *path, bool force, struct error *error)
{
    if (strcmp(path, "-") != 0 && !safe_file_is_replaceable(path))
        return safe_file_can_begin(path, error); /* to close a pipe would end its reader */
    struct output *output = open_file(path, force, error);
    return output && output_close(output, error);
}

struct recording_writer *recording_create(const char *path, bool force,
                                          const struct settings *settings,
                                          struct scan_identity *identity, bool parent_from_input,
                                          struct error *error)
{
    struct output *output = open_file(path, force, error);
    if (!output || !output_start(output, NULL, error)) {
        output_close(output, error);
        return NULL;
    }
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    if (!*identity->id)
        scan_identity_make_up(identity, now.tv_sec);
    struct replay_header header = {*identity, parent_from_input,
                                   (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000};
    struct recording_writer *writer = xcalloc(1, sizeof *writer);
    writer->output = output;
    buffer_add_text(&writer->entry, RECORDING_MAGIC);
    pack_number(&writer->entry, RECORDING_VERSION, 2);
    size_t start = begin_entry(writer, ENTRY_HEADER);
    header_pack(&writer->entry, &header, settings);
    end_entry(writer, start);
    return writer;
}

/* The offset after the name at `at`; past the end if it is cut. */
static size_t skip_name(const struct reply *reply, size_t at)
{
    while (at < reply->wire_size && reply->wire[at] && reply->wire[at] <= LABEL_SIZE_MAX)
        at += reply->wire[at] + 1U;
    return at + (at < reply->wire_size && reply->wire[at] ? 2 : 1);
}

/* The first record shows that a transfer is allowed. The rest is the zone owner's data. */
static void pack_transfer(struct buffer *out, const struct reply *reply)
{
    size_t size = HEADER_SIZE + (reply->qname ? name_size(reply->qname) + 4 : 0);
    size_t rdata = skip_name(reply, size) + RR_FIXED_SIZE;
    bool has_record = read_u16(reply->wire + 6) && rdata <= reply->wire_size &&
                      rdata + read_u16(reply->wire + rdata - 2) <= reply->wire_size;
    if (has_record)
        size = rdata + read_u16(reply->wire + rdata - 2);
    pack_number(out, size - ID_SIZE, 2);
    buffer_add(out, reply->wire + ID_SIZE, 4); /* flags and the count of questions */
    pack_number(out, has_record, 2);
    pack_number(out, 0, 4);
    buffer_add(out, reply->wire + HEADER_SIZE, size - HEADER_SIZE);
}

/* Replies are numbered by their exchange, so `number` is that of this one in its entry. */
static void pack_reply(struct recording_writer *writer, const struct exchange *exchange,
                       size_t number)
{
    struct buffer *out = &writer->entry;
    const struct reply *reply = exchange->reply;
    if (exchange->question.form.type == TYPE_AXFR) {
        pack_number(out, 0, 2);
        pack_transfer(out, reply);
        return;
    }
    const uint8_t *message = reply->wire + ID_SIZE;
    size_t size = reply->wire_size - ID_SIZE;
    uintptr_t same = (uintptr_t)table_get(&writer->replies, message, size);
    pack_number(out, same, 2);
    if (same)
        return;
    pack_number(out, size, 2);
    buffer_add(out, message, size);
    if (number && number <= UINT16_MAX)
        table_put(&writer->replies, message, size, (void *)(uintptr_t)number);
}

static enum stored_status stored_status(const struct reply *reply)
{
    switch (reply->status) {
    case REPLY_ANSWERED:
        return reply->wire_size >= HEADER_SIZE ? STORED_ANSWERED : STORED_FAILED;
    case REPLY_SILENT:
        return STORED_SILENT;
    case REPLY_WITHHELD:
        return STORED_WITHHELD;
    default:
        return STORED_FAILED;
    }
}

static void pack_exchange(struct recording_writer *writer, const struct exchange *exchange,
                          size_t number)
{
    struct buffer *out = &writer->entry;
    enum stored_status status = exchange->away ? STORED_AWAY : stored_status(exchange->reply);
    pack_key(out, &exchange->address, &exchange->question);
    pack_number(out, status, 1);
    pack_number(out, exchange->sends, 1);
    pack_address(out, exchange->other_source);
    pack_number(out, exchange->rtt_us, 4);
    if (status == STORED_ANSWERED)
        pack_reply(writer, exchange, number);
}

void recording_add_shared(struct recording_writer *writer, const struct exchange *exchange)
{
    size_t start = begin_entry(writer, ENTRY_SHARED);
    pack_number(&writer->entry, (uint64_t)exchange->from_ms, 8);
    pack_number(&writer->entry, (uint64_t)exchange->until_ms, 8);
    pack_exchange(writer, exchange, 0);
    end_entry(writer, start);
}

void recording_add_domain(struct recording_writer *writer, const struct recorded_domain *domain)
{
    size_t start = begin_entry(writer, ENTRY_DOMAIN);
    pack_text(&writer->entry, domain->domain);
    pack_number(&writer->entry, (uint64_t)domain->started_ms, 8);
    pack_delegation(&writer->entry, domain->given);
    size_t count = domain->exchange_count;
    for (const struct probe_verdict *each = domain->verdicts; each; each = each->next)
        count++;
    pack_number(&writer->entry, count, 4);
    for (size_t i = 0; i < domain->exchange_count; i++)
        pack_exchange(writer, domain->exchanges[i], i + 1);
    for (const struct probe_verdict *each = domain->verdicts; each; each = each->next) {
        pack_verdict_key(&writer->entry, &each->subject);
        pack_number(&writer->entry, STORED_SILENT << 8, 2);
        pack_address(&writer->entry, NULL);
        pack_number(&writer->entry, each->value, 4);
    }
    pack_text(&writer->entry, domain->operator_name ? domain->operator_name : "");
    end_entry(writer, start);
}

void recording_add_parent(struct recording_writer *writer, const dname *zone,
                          const struct delegation *delegation)
{
    uint64_t hash = hash_bytes(zone, name_size(zone), (uintptr_t)writer);
    if (writer->zones[hash % ZONES_REMEMBERED] == hash)
        return;
    writer->zones[hash % ZONES_REMEMBERED] = hash;
    size_t start = begin_entry(writer, ENTRY_PARENT);
    pack_name(&writer->entry, zone);
    pack_delegation(&writer->entry, delegation);
    end_entry(writer, start);
}

bool recording_backlogged(struct recording_writer *writer)
{
    return writer && output_backlogged(writer->output);
}

bool recording_failed(struct recording_writer *writer)
{
    return writer && output_failed(writer->output);
}

bool recording_close(struct recording_writer *writer, struct error *error)
{
    if (!writer)
        return true;
    end_entry(writer, begin_entry(writer, ENTRY_END));
    bool ok = output_close(writer->output, error);
    buffer_free(&writer->entry);
    free(writer);
    return ok;
}
