/* Queues as chains of blocks in a file. A block starts with the offset of the next one and its
 * own length. An entry is an operator key, a length, a kind, and a name or a text. */
#include "scan/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/temporary.h"

enum {
    BLOCK_SIZE = 2048
};

struct block_header {
    int64_t next_offset;
    uint64_t size;
};

struct entry_header {
    uint32_t operator_key;
    uint16_t size, is_name;
};

static bool fail(struct spool *spool, const char *what)
{
    spool->failed = true;
    return error_set(&spool->error, "cannot %s the temporary list of domains: %s; set TMPDIR", what,
                     strerror(errno));
}

static bool open_file(struct spool *spool)
{
    if (!spool->opened)
        spool->fd = temporary_file();
    spool->opened = spool->fd >= 0;
    return spool->opened || fail(spool, "create");
}

static int64_t reserve_block(struct spool *spool)
{
    spool->size += BLOCK_SIZE;
    return spool->size - BLOCK_SIZE;
}

static bool write_tail(struct spool *spool, struct spool_queue *queue)
{
    if (!spool->opened && !open_file(spool))
        return false;
    if (!queue->blocks)
        queue->read_offset = queue->write_offset = reserve_block(spool);
    char block[BLOCK_SIZE] = "";
    struct block_header header = {reserve_block(spool), queue->tail.size};
    memcpy(mempcpy(block, &header, sizeof header), queue->tail.data, queue->tail.size);
    errno = ENOSPC;
    if (pwrite(spool->fd, block, sizeof block, queue->write_offset) != BLOCK_SIZE)
        return fail(spool, "write");
    queue->write_offset = header.next_offset;
    queue->blocks++;
    queue->tail.size = 0;
    return true;
}

bool spool_push(struct spool *spool, struct spool_queue *queue, const struct input_domain *domain)
{
    size_t size = domain->name ? name_size(domain->name) : strnlen(domain->text, SPOOL_TEXT_MAX);
    struct entry_header header = {domain->operator_key, (uint16_t)size, domain->name != NULL};
    if (sizeof(struct block_header) + queue->tail.size + sizeof header + size > BLOCK_SIZE &&
        !write_tail(spool, queue))
        return false;
    buffer_add(&queue->tail, &header, sizeof header);
    buffer_add(&queue->tail, domain->name ? (const void *)domain->name : domain->text, size);
    queue->count++;
    return true;
}

static bool refill_head(struct spool *spool, struct spool_queue *queue)
{
    queue->head.size = queue->head_at = 0;
    if (!queue->blocks) {
        struct buffer empty = queue->head;
        queue->head = queue->tail;
        queue->tail = empty;
        return true;
    }
    char block[BLOCK_SIZE];
    struct block_header header;
    errno = EIO;
    if (pread(spool->fd, block, sizeof block, queue->read_offset) != BLOCK_SIZE)
        return fail(spool, "read");
    memcpy(&header, block, sizeof header);
    buffer_add(&queue->head, block + sizeof header, header.size);
    queue->read_offset = header.next_offset;
    queue->blocks--;
    return true;
}

bool spool_pop(struct spool *spool, struct spool_queue *queue, struct spooled *out)
{
    if (!queue->count || (queue->head_at == queue->head.size && !refill_head(spool, queue)))
        return false;
    struct entry_header header;
    const char *at = queue->head.data + queue->head_at;
    memcpy(&header, at, sizeof header);
    if (header.is_name)
        name_to_text(memcpy(out->name, at + sizeof header, header.size), out->text);
    else
        *(char *)mempcpy(out->text, at + sizeof header, header.size) = '\0';
    out->domain =
        (struct input_domain){header.is_name ? out->name : NULL, out->text, header.operator_key};
    queue->head_at += sizeof header + header.size;
    if (!--queue->count)
        spool_queue_free(queue);
    return true;
}

void spool_queue_free(struct spool_queue *queue)
{
    buffer_free(&queue->head);
    buffer_free(&queue->tail);
    *queue = (struct spool_queue){0};
}

void spool_close(struct spool *spool)
{
    if (spool->opened)
        close(spool->fd);
    spool->opened = false;
}
