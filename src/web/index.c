/* Builds the Bloom filters of the result files. */
#include "web/index.h"

#include <stdlib.h>

#include "records/servers_at_fault.h"

enum {
    PROBES = 6, /* bits for a key */
    FILTER_BITS = FILTER_BYTES * 8,
};

struct fingerprint index_key(const char *text)
{
    return fingerprint_of(text, strlen(text));
}

static size_t bit_of(struct fingerprint key, unsigned probe)
{
    return (key.low + probe * (key.high | 1)) % FILTER_BITS;
}

bool block_may_have(const struct block *block, struct fingerprint key)
{
    for (unsigned i = 0; i < PROBES; i++)
        if (!(block->filter[bit_of(key, i) / 8] >> bit_of(key, i) % 8 & 1))
            return false;
    return true;
}

static void add_key(struct block *block, const char *text)
{
    struct fingerprint key = index_key(text);
    for (unsigned i = 0; i < PROBES; i++)
        block->filter[bit_of(key, i) / 8] |= 1U << bit_of(key, i) % 8;
}

static void add_causes(void *block, const struct result_server *server, enum cause_kind narrowest)
{
    for (int kind = (int)narrowest; kind < CAUSE_KIND_COUNT; kind++)
        if (cause_name(server, kind))
            add_key(block, cause_name(server, kind));
}

static void join_neighbours(struct index *index)
{
    size_t kept = 0;
    for (size_t i = 0; i < index->count; i++) {
        struct block *block = index->blocks[kept++] = index->blocks[i];
        if (i + 1 == index->count || index->blocks[i + 1]->file != block->file)
            continue;
        struct block *next = index->blocks[++i];
        for (size_t j = 0; j < FILTER_BYTES; j++)
            block->filter[j] |= next->filter[j];
        block->end = next->end;
        free(next);
    }
    index->joins += kept < index->count;
    index->count = kept;
}

void index_add(struct index *index, const struct result *result, uint64_t number, size_t file,
               struct file_place place)
{
    struct block *block = index->count ? index->blocks[index->count - 1] : NULL;
    if (!block || block->file != file || (number - block->first) >> index->joins >= BLOCK_RECORDS) {
        if (index->count >= BLOCKS_MAX)
            join_neighbours(index);
        block = xmalloc(sizeof *block);
        *block = (struct block){.first = number,
                                .file = file,
                                .place = place,
                                .first_domain = index_key(result->domain).low};
        index->blocks = xrealloc(index->blocks, (index->count + 1) * sizeof(void *));
        index->blocks[index->count++] = block;
    }
    block->end = number + 1;
    add_key(block, result->domain);
    for (size_t i = 0; i < result->message_count; i++) {
        add_key(block, result->messages[i].kind->tag);
        at_fault_each(result, &result->messages[i], add_causes, block);
    }
}

void index_free(struct index *index)
{
    for (size_t i = 0; i < index->count; i++)
        free(index->blocks[i]);
    free(index->blocks);
    *index = (struct index){0};
}
