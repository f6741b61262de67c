/* What the header of a column says of its content. */
#pragma once

#include "base/span.h"

enum {
    HEADING_ROWS_MAX = 20, /* of title and header */
};

/* How surely a header names the column of domains. */
enum header_rank {
    HEADER_NONE,
    HEADER_OTHER, /* it names something else that can look like a domain, such as a registrar */
    HEADER_VAGUE,
    HEADER_MENTIONS_DOMAIN,
    HEADER_EXACT,
};

/* Lists of headers are in the form of span_is_one_of, without spaces and punctuation. */
#define HEADERS_OF_DOMAINS                                                                         \
    "domain|domains|domainname|fqdn|sld|secondleveldomain|domaine|nomdedomaine|domän|domäne|"    \
    "domännamn|domein|domeinnaam|dominio|domínio|domena|doména|domene|domæne|verkkotunnus|"
#define HEADERS_OF_SUFFIXES "tld|topleveldomain|suffix|publicsuffix|extension|zone|parent|"

/* Whether it is one of them, whatever its letter case, spaces and punctuation. */
bool header_is_one_of(struct span cell, const char *headers);

enum header_rank header_rank(struct span cell);

static inline bool header_is_suffix(struct span cell)
{
    return header_is_one_of(cell, HEADERS_OF_SUFFIXES);
}
