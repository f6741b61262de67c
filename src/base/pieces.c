/* Gives each piece of a file's content the place from which it can be read again. */
#include "base/pieces.h"

#include <stdlib.h>

#include "base/decoder.h"

struct unpack {
    struct stream file, *content;
    struct error error;
    char text[128 * 1024]; /* one zstd block */
};

struct unpack *unpack_new(int fd, uint64_t start)
{
    struct unpack *u = xcalloc(1, sizeof *u);
    u->file = stream_of_file(fd, NULL, &u->error);
    u->file.place.start = start;
    return u;
}

bool unpack_next(struct unpack *u, struct piece *piece, struct error *error)
{
    if (!u->content && stream_look(&u->file))
        u->content =
            decoder_packing(&u->file) == PACKING_COMPRESSION ? decoder_open(&u->file) : &u->file;
    ssize_t got = u->content ? stream_read(u->content, u->text, sizeof u->text) : -1;
    if (got < 0)
        return error_set(error, "%s", u->error.text);
    *piece = (struct piece){u->text, (size_t)got, u->content->place};
    piece->place.skip -= piece->size;
    if (u->content == &u->file)
        piece->place = (struct file_place){piece->place.start + piece->place.skip, 0};
    return true;
}

void unpack_free(struct unpack *u)
{
    if (u->content != &u->file)
        decoder_close(u->content);
    free(u);
}
