/* Runs input_read on text in memory, and keeps what it gives and says. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "input/input.h"

#define SOA "xa. 900 IN SOA a.nic.xa. noc.nic.xa. 1 2 3 4 5\n"

enum {
    KEPT_SIZE = 4096,
};

struct reading {
    bool ok;
    char given[KEPT_SIZE]; /* in order, with spaces between, and a '!' before a bad name */
    char said[KEPT_SIZE];  /* the warnings, and then the error */
    size_t count;
    struct input_totals totals;
};

static inline bool keep_domain(void *context, const struct input_domain *domain)
{
    struct reading *reading = context;
    size_t used = strlen(reading->given);
    snprintf(reading->given + used, KEPT_SIZE - used, "%s%s%s", used ? " " : "",
             domain->name ? "" : "!", domain->text);
    reading->count++;
    return true;
}

static inline struct reading read_path(const char *path, struct input_options options)
{
    struct reading reading = {0};
    struct error error = {""};
    int said = memfd_create("said", 0), saved = dup(STDERR_FILENO);
    dup2(said, STDERR_FILENO);
    reading.ok = input_read(&path, 1, &options, keep_domain, &reading, &reading.totals, &error);
    fputs(error.text, stderr);
    dup2(saved, STDERR_FILENO);
    assert_true(pread(said, reading.said, KEPT_SIZE - 1, 0) >= 0);
    close(said);
    close(saved);
    return reading;
}

static inline struct reading read_bytes(const void *data, size_t size, struct input_options options)
{
    char path[32];
    int fd = memfd_create("input", 0);
    assert_int_equal(write(fd, data, size), size);
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    struct reading reading = read_path(path, options);
    close(fd);
    return reading;
}

static inline struct reading read_text(const char *text, struct input_options options)
{
    return read_bytes(text, strlen(text), options);
}

struct example {
    const char *text;
    const char *given; /* NULL: it is refused */
    const char *said;  /* a part of it; NULL: nothing */
    const char *column, *origin;
};

#define EXAMPLE(source, ...)                                                                       \
    {                                                                                              \
        .text = source, .given = __VA_ARGS__                                                       \
    }

static inline void expect(const struct reading *reading, struct example example)
{
    bool given =
        example.given ? reading->ok && !strcmp(reading->given, example.given) : !reading->ok;
    bool said = example.said ? strstr(reading->said, example.said) != NULL : !reading->said[0];
    if (!given || !said)
        fail_msg("%.300s\n%s, gave '%s', said '%s'", example.text, reading->ok ? "read" : "refused",
                 reading->given, reading->said);
}

static inline void run_examples(const struct example *examples, size_t count)
{
    for (const struct example *example = examples; example < examples + count; example++) {
        struct input_options options = {.column = example->column, .origin = example->origin};
        struct reading reading = read_text(example->text, options);
        expect(&reading, *example);
    }
}

/* The body of a test. */
#define EXAMPLES(...)                                                                              \
    (void)state;                                                                                   \
    const struct example examples[] = {__VA_ARGS__};                                               \
    run_examples(examples, COUNT_OF(examples))
