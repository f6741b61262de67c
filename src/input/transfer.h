/* Follows the remarks of dig and kdig, to tell a whole zone transfer from a failed one. */
#pragma once

#include "input/warnings.h"

/* Zeroed at the start of a file. */
struct transfer {
    bool open;    /* one has begun, and its end has not been seen */
    bool has_soa; /* its first SOA record has been seen */
    uint64_t trouble_line;
    char trouble[EXCERPT_SIZE]; /* the last complaint that no SOA record has followed */
};

/* Takes a line that starts with ';'. False, with the error set, if the transfer has failed. */
bool transfer_comment(struct transfer *transfer, struct lines *lines, struct span comment);
void transfer_soa(struct transfer *transfer);

/* At the end of the file: false, with the error set, unless all that began has ended well. */
bool transfer_end(const struct transfer *transfer, struct lines *lines);
