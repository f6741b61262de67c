/* Feeds the same bytes to each reader of settings, as a file and as an option's value. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "catalogue/message.h"
#include "config/exclude.h"
#include "config/given.h"
#include "config/hints.h"
#include "config/number.h"
#include "config/prefix_limits.h"
#include "config/profile.h"
#include "config/selection.h"

static void read_as_file(const uint8_t *data, size_t size, struct settings *settings)
{
    struct profile_notes notes = {0};
    struct error error;
    char path[32];
    int file = memfd_create("settings", 0);
    if (write(file, data, size) != (ssize_t)size)
        abort();
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    hints_read(path, settings, &error);
    exclude_read(path, settings, &error);
    prefix_limits_read(path, settings, &error);
    if (profile_read(path, settings, &notes, &error))
        profile_dump(settings, &notes.warnings);
    buffer_free(&notes.warnings);
    close(file);
}

static void read_as_value(const char *text, struct settings *settings)
{
    struct delegation given = {0};
    struct buffer shown = {0};
    struct error error;
    given_add_ns(&settings->arena, &given, text, &error);
    given_add_ds(&settings->arena, &given, NAME_ROOT, text, &error);
    selection_apply(&settings->plan, text, true, &error);
    time_from_text(text, &settings->plan.now_s);
    text_for_terminal(&shown, text);
    if (strpbrk(buffer_text(&shown), "\033\r\n"))
        abort();
    buffer_free(&shown);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct settings settings = {.net = NET_LIMITS_DEFAULT};
    plan_init(&settings.plan);
    read_as_file(data, size, &settings);
    read_as_value(arena_text(&settings.arena, data, size), &settings);
    arena_free(&settings.arena);
    return 0;
}
