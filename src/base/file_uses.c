/* Tells whether two names mean one file. */
#include "base/file_uses.h"

#include <libgen.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/safe_file.h"

struct file_use {
    const char *path, *role;
    bool written;
    dev_t device; /* of the file, or of its folder while it is missing */
    ino_t inode;
    const char *missing; /* then its name there; else "" */
};

/* False for what is no regular file and cannot become one. */
static bool identify(struct file_use *use, struct arena *arena)
{
    struct stat status;
    bool standard = !strcmp(use->path, "-"), known;
    use->missing = "";
    if (!(standard ? fstat(use->written ? STDOUT_FILENO : STDIN_FILENO, &status)
                   : stat(use->path, &status))) {
        known = S_ISREG(status.st_mode);
    } else {
        char *place = safe_file_follow_links(use->path), *slash = strrchr(place, '/');
        const char *name = slash ? slash + 1 : place;
        use->missing = arena_text(arena, name, strlen(name));
        known = !standard && !stat(dirname(place), &status);
        free(place);
    }
    if (known) {
        use->device = status.st_dev;
        use->inode = status.st_ino;
    }
    return known;
}

static const char *name_of(const struct file_use *use)
{
    return strcmp(use->path, "-") ? use->path : use->written ? "on standard output" : "-";
}

static bool is_free(const struct file_uses *uses, const struct file_use *use, struct error *error)
{
    for (size_t i = 0; i < uses->count; i++) {
        const struct file_use *other = &uses->all[i];
        if ((use->written || other->written) && use->inode == other->inode &&
            use->device == other->device && !strcmp(use->missing, other->missing))
            return error_set(error, "%s %.180s and %s %.180s are one file, which would be %s",
                             other->role, name_of(other), use->role, name_of(use),
                             use->written && other->written ? "written twice"
                                                            : "both read and written");
    }
    return true;
}

bool file_uses_add(struct file_uses *uses, const char *path, const char *role, bool written,
                   struct error *error)
{
    struct file_use use = {.path = arena_text(&uses->arena, path, strlen(path)),
                           .role = arena_text(&uses->arena, role, strlen(role)),
                           .written = written};
    if (!identify(&use, &uses->arena))
        return true;
    if (!is_free(uses, &use, error))
        return false;
    uses->all = arena_extend(&uses->arena, uses->all, uses->count, sizeof *uses->all);
    uses->all[uses->count++] = use;
    return true;
}

bool file_uses_allow_reading(const struct file_uses *uses, const char *path, const char *role,
                             struct error *error)
{
    struct arena arena = {0};
    struct file_use use = {.path = path, .role = role};
    bool allowed = !uses || !identify(&use, &arena) || is_free(uses, &use, error);
    arena_free(&arena);
    return allowed;
}

void file_uses_free(struct file_uses *uses)
{
    arena_free(&uses->arena);
    *uses = (struct file_uses){0};
}
