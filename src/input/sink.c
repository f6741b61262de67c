/* Decides which of the entries read are given to the caller. */
#include "input/sink.h"

#include <openssl/evp.h>
#include <stdlib.h>

#include "input/fingerprint.h"
#include "input/zone_index.h"

static EVP_MD_CTX *sha256_new(void)
{
    EVP_MD_CTX *sha256 = EVP_MD_CTX_new();
    if (!sha256 || !EVP_DigestInit_ex2(sha256, EVP_sha256(), NULL)) {
        say("OpenSSL cannot compute SHA-256, which --shard needs");
        _Exit(EXIT_RUN_FAILED);
    }
    return sha256;
}

static unsigned shard_of(EVP_MD_CTX *sha256, const char *text, unsigned shards)
{
    uint8_t digest[EVP_MAX_MD_SIZE] = {0};
    EVP_DigestInit_ex2(sha256, NULL, NULL);
    EVP_DigestUpdate(sha256, text, strlen(text));
    EVP_DigestFinal_ex(sha256, digest, NULL);
    return read_u32(digest) % shards + 1;
}

unsigned input_shard(const char *text, unsigned shards)
{
    EVP_MD_CTX *sha256 = sha256_new();
    unsigned shard = shard_of(sha256, text, shards);
    EVP_MD_CTX_free(sha256);
    return shard;
}

void sink_start(struct sink *sink)
{
    sink->seen = disk_map_new("the list of domains");
    const struct input_options *options = sink->options;
    for (size_t i = 0; i < options->excluded_count; i++)
        table_put(&sink->excluded, options->excluded[i], name_size(options->excluded[i]), sink);
    if (options->shards > 1)
        sink->sha256 = sha256_new();
}

static bool is_excluded(const struct sink *sink, const dname *name)
{
    if (!sink->excluded.count)
        return false;
    for (;; name = name_parent(name)) {
        if (table_get(&sink->excluded, name, name_size(name)))
            return true;
        if (name_is_root(name))
            return false;
    }
}

static bool offer(struct sink *sink, struct input_domain domain, size_t size)
{
    const struct input_options *options = sink->options;
    sink->offered++;
    if (*sink->totals.draw.seed && (!domain.name || !draw_takes(&sink->totals.draw, domain.text)))
        return true;
    if (sink->sha256 && shard_of(sink->sha256, domain.text, options->shards) != options->shard)
        return true;
    struct fingerprint print = fingerprint_of(domain.text, size);
    if (!disk_map_add(sink->seen, (struct bytes){&print, sizeof print}, (struct bytes){0})) {
        disk_map_insist(sink->seen);
        return true;
    }
    if (domain.name && is_excluded(sink, domain.name)) {
        sink->totals.excluded++;
        return true;
    }
    sink->totals.domains++;
    sink->totals.bad_names += !domain.name;
    sink->totals.digest += print.low;
    sink->stopped = !sink->each(sink->context, &domain);
    return !sink->stopped;
}

void sink_zone(struct sink *sink, const dname *zone)
{
    if (sink->has_zone) {
        if (name_is_within(zone, sink->totals.zone))
            return;
        while (!name_is_within(sink->totals.zone, zone))
            zone = name_parent(zone);
    }
    memcpy(sink->totals.zone, zone, name_size(zone));
    sink->has_zone = true;
}

bool sink_domain(struct sink *sink, const dname *name)
{
    if (!sink->in_zone && !name_is_root(name))
        sink_zone(sink, name_parent(name));
    char text[NAME_TEXT_SIZE];
    size_t size = name_to_text(name, text);
    return offer(sink, (struct input_domain){name, text, 0}, size);
}

bool sink_bad_name(struct sink *sink, const char *text)
{
    return offer(sink, (struct input_domain){NULL, text, 0}, strlen(text));
}

void sink_record(struct sink *sink, const struct rr *rr)
{
    if (sink->options->on_record)
        sink->options->on_record(sink->context, rr);
    if (!sink->options->index)
        return;
    zone_index_add(sink->options->index, rr);
    uint64_t owner = fingerprint_of(rr->owner, name_size(rr->owner)).high;
    uint64_t data = fingerprint_of(rr->rdata, rr->size).high + rr->type;
    sink->totals.digest += (owner | 1) * data;
}

void sink_free(struct sink *sink)
{
    disk_map_free(sink->seen);
    table_free(&sink->excluded);
    EVP_MD_CTX_free(sink->sha256);
}
