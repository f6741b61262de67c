/* Writes a draft, and renames it. */
#include "scanner/new_file.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/buffer.h"

void new_file_name(struct new_file *file, const char *path)
{
    struct stat status;
    char *target = strcmp(path, "-") ? realpath(path, NULL) : NULL; /* keeps a link a link */
    *file = (struct new_file){.path = target ? target : xstrdup(path)};
    if (!strcmp(path, "-") || (!stat(path, &status) && !S_ISREG(status.st_mode)))
        return;
    const char *slash = strrchr(file->path, '/'), *own_slash = strrchr(path, '/');
    struct buffer draft = {0};
    buffer_printf(&draft, "%.*s.draft-%d-%s", slash ? (int)(slash + 1 - file->path) : 0, file->path,
                  (int)getpid(), own_slash ? own_slash + 1 : path);
    file->draft = draft.data;
    unlink(file->draft); /* left by a killed process that had the same number */
}

static bool cannot_write(const struct new_file *file, struct error *error)
{
    return error_set(error, "cannot write %s: %s", file->path, strerror(errno));
}

bool new_file_open(struct new_file *file, const char *path, struct error *error)
{
    new_file_name(file, path);
    if (!strcmp(path, "-"))
        file->stream = stdout;
    else
        file->stream = file->draft ? fopen(file->draft, "wx") : fopen(path, "w");
    return file->stream || cannot_write(file, error);
}

bool new_file_end(struct new_file *file, bool whole, struct error *error)
{
    if (file->stream && file->stream != stdout) {
        bool failed = ferror(file->stream);
        if ((fclose(file->stream) != 0 || failed) && whole)
            whole = cannot_write(file, error);
    }
    if (file->draft && whole && rename(file->draft, file->path) != 0)
        whole = cannot_write(file, error);
    if (file->draft && !whole)
        unlink(file->draft);
    free(file->path);
    free(file->draft);
    return whole;
}
