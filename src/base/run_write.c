/* Builds a run's tree from the leaves up, with one open block on each level. */
#include <errno.h>
#include <unistd.h>

#include "base/run_format.h"
#include "base/temporary.h"

enum {
    BLOCK_FULL = 4 << 10,
    WRITE_SIZE = 256 << 10,
};

static void write_out(struct run_writer *writer)
{
    struct run_file *file = writer->file;
    if (!file->failure && file->fd < 0 && (file->fd = temporary_file()) < 0)
        file->failure = errno;
    for (size_t done = 0; done < writer->out.size && !file->failure;) {
        ssize_t size = write(file->fd, writer->out.data + done, writer->out.size - done);
        if (size >= 0)
            done += (size_t)size;
        else if (errno != EINTR)
            file->failure = errno;
    }
    writer->written += writer->out.size;
    writer->out.size = 0;
}

static void add_entry(struct open_block *block, struct bytes key, struct bytes value)
{
    uint32_t offset = (uint32_t)(sizeof(struct block_head) + block->entries.size);
    struct entry_head head = {(uint32_t)key.size, (uint32_t)value.size};
    buffer_add(&block->offsets, &offset, sizeof offset);
    buffer_add(&block->entries, &head, sizeof head);
    buffer_add(&block->entries, key.data, key.size);
    buffer_add(&block->entries, value.data, value.size);
}

static struct run_block write_block(struct run_writer *writer, unsigned level)
{
    const struct open_block *block = &writer->levels[level];
    struct block_head head = {(uint32_t)(sizeof head + block->entries.size + block->offsets.size),
                              (uint32_t)(block->offsets.size / sizeof(uint32_t)), level};
    struct run_block place = {writer->file->size + writer->written + writer->out.size, head.size};
    buffer_add(&writer->out, &head, sizeof head);
    buffer_add(&writer->out, block->entries.data, block->entries.size);
    buffer_add(&writer->out, block->offsets.data, block->offsets.size);
    if (writer->out.size >= WRITE_SIZE)
        write_out(writer);
    return place;
}

/* Writes the level's block, and enters it in the one above. */
static void close_block(struct run_writer *writer, unsigned level)
{
    struct open_block *block = &writer->levels[level];
    struct run_block place = write_block(writer, level);
    uint32_t last;
    memcpy(&last, block->offsets.data + block->offsets.size - sizeof last, sizeof last);
    add_entry(block + 1, entry_key(block->entries.data + (last - sizeof(struct block_head))),
              (struct bytes){&place, sizeof place});
    block->entries.size = block->offsets.size = 0;
    writer->height = MAX_OF(writer->height, level + 1);
}

static bool is_full(const struct open_block *block)
{
    return block->entries.size >= BLOCK_FULL && block->offsets.size > sizeof(uint32_t);
}

void run_add(struct run_writer *writer, struct bytes key, struct bytes value)
{
    add_entry(writer->levels, key, value);
    writer->file->entries++;
    for (unsigned level = 0; is_full(&writer->levels[level]); level++)
        close_block(writer, level);
}

struct run run_finish(struct run_writer *writer)
{
    for (unsigned level = 0; level < writer->height; level++)
        if (writer->levels[level].offsets.size)
            close_block(writer, level);
    struct run run = {.height = writer->height};
    run.root = write_block(writer, run.height);
    write_out(writer);
    run.end = writer->file->size += writer->written;
    for (unsigned level = 0; level <= run.height; level++) {
        buffer_free(&writer->levels[level].entries);
        buffer_free(&writer->levels[level].offsets);
    }
    buffer_free(&writer->out);
    return run;
}
