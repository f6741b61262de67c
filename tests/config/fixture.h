/* Default settings and a scratch file, for the tests of the files that fill settings. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "config/profile.h"

struct fixture {
    struct settings settings;
    struct profile_notes notes;
    struct error error;
    char path[sizeof "/tmp/zonesweep-config-XXXXXX"];
};

static inline int fixture_new(void **state)
{
    struct fixture *f = *state = xcalloc(1, sizeof *f);
    f->settings.net = NET_LIMITS_DEFAULT;
    plan_init(&f->settings.plan);
    snprintf(f->path, sizeof f->path, "/tmp/zonesweep-config-XXXXXX");
    return close(mkstemp(f->path));
}

static inline int fixture_free(void **state)
{
    struct fixture *f = *state;
    unlink(f->path);
    arena_free(&f->settings.arena);
    buffer_free(&f->notes.warnings);
    free(f);
    return 0;
}

/* Returns the path of the scratch file, which now holds these bytes. */
static inline const char *file_of_bytes(struct fixture *f, const char *bytes, size_t size)
{
    FILE *file = fopen(f->path, "w");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
    return f->path;
}

static inline const char *file_of(struct fixture *f, const char *text)
{
    return file_of_bytes(f, text, strlen(text));
}

static inline void assert_refused(struct fixture *f, bool result, const char *part)
{
    if (result || !strstr(f->error.text, part))
        fail_msg("expected an error with \"%s\", got %s", part, result ? "none" : f->error.text);
}

static inline void assert_name(const dname *name, const char *expected)
{
    char text[NAME_TEXT_SIZE];
    name_to_text(name, text);
    assert_string_equal(text, expected);
}

#define FIXTURE_TEST(test) cmocka_unit_test_setup_teardown(test, fixture_new, fixture_free)
