/* Stacks decoders on a file, and picks the data files out of archives. */
#include "base/unpack.h"

#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

#include "base/decoder.h"

enum {
    LAYERS_MAX = 4, /* a compressed zone in a compressed tar file has three */
    MEMBER_NAME_SIZE = 300,
};

static bool matches_any(const char *text, const char *const *patterns, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!fnmatch(patterns[i], text, FNM_CASEFOLD))
            return true;
    return false;
}

/* What is packed beside the data: notes, signatures, checksums and the litter of desktops. */
static bool is_companion(const char *path)
{
    static const char *const patterns[] = {
        ".*",      "readme",      "readme.txt", "licen[cs]e", "licen[cs]e.txt",
        "copying", "*.md",        "*.pdf",      "*.asc",      "*.sig",
        "*.md5",   "*.sha[0-9]*", "md5sums",    "sha*sums*",  "thumbs.db",
    };
    const char *slash = strrchr(path, '/');
    return matches_any(slash ? slash + 1 : path, patterns, COUNT_OF(patterns));
}

static bool is_part_of_workbook(const char *path)
{
    static const char *const patterns[] = {"?Content_Types?.xml", "_rels/*", "docProps/*", "xl/*",
                                           "mimetype"};
    return matches_any(path, patterns, COUNT_OF(patterns));
}

static bool unpack(struct stream *stream, struct stream_visitor visitor, int layers);

static bool visit_members(struct stream *member, const char *archive, struct stream_visitor visitor,
                          int layers)
{
    size_t visited = 0;
    for (const char *path; decoder_next_member(member, &path);) {
        if (!path)
            return visited ||
                   error_set(member->error, "%s is empty: it holds no data file", archive);
        if (is_part_of_workbook(path))
            return error_set(member->error,
                             "%s is in a spreadsheet or office format; save it as CSV text",
                             archive);
        if (is_companion(path))
            continue;
        char name[MEMBER_NAME_SIZE];
        int shown = 0; /* only as far as it is plain text */
        while ((uint8_t)path[shown] >= ' ')
            shown++;
        snprintf(name, sizeof name, "%s(%.*s)", archive, shown, path);
        member->name = name;
        if (!unpack(member, visitor, layers))
            return false;
        visited++;
    }
    return false;
}

static bool unpack(struct stream *stream, struct stream_visitor visitor, int layers)
{
    if (layers > LAYERS_MAX)
        return error_set(stream->error, "%s is packed more than %d times over", stream->name,
                         LAYERS_MAX);
    if (!stream_look(stream))
        return false;
    enum packing packing = decoder_packing(stream);
    if (packing == PACKING_NONE)
        return visitor.visit(visitor.context, stream);
    struct stream *content = decoder_open(stream);
    if (content)
        content->packed = stream->packed ? stream->packed : stream;
    bool ok = content && (packing == PACKING_ARCHIVE
                              ? visit_members(content, stream->name, visitor, layers + 1)
                              : unpack(content, visitor, layers + 1));
    decoder_close(content);
    return ok;
}

bool stream_unpack(int fd, const char *name, struct stream_visitor visitor, struct error *error)
{
    struct stream file = stream_of_file(fd, name, error);
    return unpack(&file, visitor, 0);
}
