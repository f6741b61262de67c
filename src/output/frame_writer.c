/* Compresses frames with one reused context. */
#include "output/frame_writer.h"

enum {
    COMPRESSION_LEVEL = 1, /* see the measurements in docs/performance.md */
};

bool frame_write(struct frame_writer *writer, struct safe_file *file, const struct buffer *content,
                 struct error *error)
{
    if (!writer->compressed)
        return safe_file_write(file, content->data, content->size, true, error);
    if (!writer->zstd) {
        writer->zstd = ZSTD_createCCtx();
        if (!writer->zstd)
            return error_set(error, "out of memory");
        ZSTD_CCtx_setParameter(writer->zstd, ZSTD_c_compressionLevel, COMPRESSION_LEVEL);
        ZSTD_CCtx_setParameter(writer->zstd, ZSTD_c_checksumFlag, 1);
    }
    size_t room = ZSTD_compressBound(content->size);
    char *frame = buffer_room(&writer->frame, room);
    size_t size = ZSTD_compress2(writer->zstd, frame, room, content->data, content->size);
    if (ZSTD_isError(size))
        return error_set(error, "cannot compress %s: %s", file->name, ZSTD_getErrorName(size));
    return safe_file_write(file, frame, size, false, error);
}

void frame_writer_free(struct frame_writer *writer)
{
    ZSTD_freeCCtx(writer->zstd);
    buffer_free(&writer->frame);
}
