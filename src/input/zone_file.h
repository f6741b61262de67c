/* Reads a zone file: zone_file.c has its records, and zone_directives.c the lines with a '$'. */
#pragma once

#include "input/transfer.h"
#include "input/zone_cuts.h"
#include "input/zone_fields.h"

enum {
    INCLUDE_DEPTH_MAX = 10,
    INCLUDES_MAX = 10000,         /* files that include each other many times multiply */
    GENERATE_STEPS_MAX = 1 << 20, /* of one $GENERATE: the addresses of a /12 */
    GENERATED_MAX = 1 << 24,      /* of all in a zone */
};

/* What a file and the files that it includes share. */
struct zone {
    struct zone_cuts cuts;
    uint32_t ttl; /* for records without one */
    bool has_ttl_directive;
    bool has_first_origin;
    dname first_origin[NAME_SIZE_MAX];
    uint32_t includes, generated;
};

struct zone_file {
    struct zone *zone;
    struct lines *lines;
    const char *path;                 /* NULL for standard input */
    int fd;                           /* to tell a cycle of includes */
    const struct zone_file *includer; /* or NULL */
    uint64_t number;                  /* of the line at which the entry starts */
    bool is_listing;                  /* see host_listing.h */
    struct transfer transfer;
    struct buffer joined; /* an entry of several lines */

    bool has_origin;
    dname origin[NAME_SIZE_MAX]; /* the root while there is none */
    bool origin_is_odd;
    bool origin_is_apex; /* taken from an SOA record, for want of another */

    enum name_form owner_form; /* NAME_BAD at first */
    dname owner[NAME_SIZE_MAX];
    bool owner_has_ns;
    /* The owner as it was written, so that it is parsed once for its run of records. */
    char owner_text[NAME_SIZE_MAX];
    size_t owner_text_size;
};

/* Reads a file that the user gave. */
bool zone_read(struct lines *lines, const char *path, int fd, bool is_listing);

/* Reads `file->lines` to their end. */
bool zone_file_read(struct zone_file *file);
bool zone_file_record(struct zone_file *file, const struct entry *entry);
void zone_file_set_origin(struct zone_file *file, const dname *origin, enum name_form form);

/* Warns "WHAT 'field'" and returns true, since the reading goes on. */
bool zone_file_skip(const struct zone_file *file, const char *what, struct span field);

bool zone_directive(struct zone_file *file, const struct entry *entry);
bool zone_generate(struct zone_file *file, const struct entry *entry);
