/* What the fuzz targets for zone text and lists share. */
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "dns/normalize.h"
#include "input/input.h"

enum {
    FUZZ_DOMAINS_MAX = 1000 /* $GENERATE could make millions */
};

struct fuzz_run {
    size_t count;
    dname last[NAME_SIZE_MAX]; /* the last good name */
};

/* A good name's text reads back as that name, and a bad one's is UTF-8 that needs no quoting. */
static inline bool fuzz_domain(void *context, const struct input_domain *domain)
{
    struct fuzz_run *run = context;
    char quote[NAME_QUOTE_SIZE];
    if (strcmp(name_quote(domain->text, strlen(domain->text), quote), domain->text) != 0)
        abort();
    if (domain->name &&
        (!name_normalize(domain->text, run->last, NULL) || !name_equal(run->last, domain->name)))
        abort();
    return ++run->count < FUZZ_DOMAINS_MAX;
}

/* The input cannot make it open a file. */
static inline struct fuzz_run fuzz_read(const char *first_line, const uint8_t *data, size_t size,
                                        struct input_options options)
{
    char path[32];
    int fd = memfd_create("input", 0);
    if (dprintf(fd, "%s", first_line) < 0 || write(fd, data, size) != (ssize_t)size)
        abort();
    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    options.quiet = options.no_includes = true;
    struct fuzz_run run = {0};
    struct input_totals totals;
    struct error error = {""};
    bool ok = input_read((const char *[]){path}, 1, &options, fuzz_domain, &run, &totals, &error);
    if (totals.domains != run.count || ok == (error.text[0] != '\0'))
        abort();
    close(fd);
    return run;
}
