/* Turns a name as a person wrote it into the name to test, by Zonemaster's rules for input. */
#pragma once

#include "dns/name.h"

/* Each is named after its BASIC00 tag. */
enum name_fault {
    NAME_AMBIGUOUS_DOWNCASING,
    NAME_DOMAIN_NAME_TOO_LONG,
    NAME_EMPTY_DOMAIN_NAME,
    NAME_INITIAL_DOT,
    NAME_INVALID_ASCII,
    NAME_INVALID_U_LABEL,
    NAME_LABEL_TOO_LONG,
    NAME_REPEATED_DOTS,
};

struct name_problem {
    enum name_fault fault;
    const char *label; /* the label at fault, within the text that was given; or NULL */
    size_t label_size;
};

enum {
    /* Four octets for each character of the longest name, so only bad names are ever cut. */
    NAME_QUOTE_SIZE = 1024,
};

/* Drops white space around the name and a final dot, lowers its case, and turns U-labels (UTF-8)
 * into A-labels. `problem` may be NULL. */
bool name_normalize(const char *text, dname name[NAME_SIZE_MAX], struct name_problem *problem);

/* The same for text that has no NUL after it. */
bool name_normalize_bytes(const char *text, size_t size, dname name[NAME_SIZE_MAX],
                          struct name_problem *problem);

/* Why the name is bad, as a clause: "it starts with a dot". */
const char *name_problem_text(const struct name_problem *problem);

/* Moves *text past leading white space of any script. Returns the size less trailing space. */
size_t name_trim(const char **text, size_t size);

/* Any bytes as text that is safe on a terminal and unchanged by JSON: control characters and all
 * that is not UTF-8 become \DDD, and what does not fit is left out. Returns `quote`. */
const char *name_quote(const char *text, size_t size, char quote[NAME_QUOTE_SIZE]);

bool text_is_utf8(const char *text, size_t size);
