/* The words that head the columns of registries' and researchers' tables. */
#include "input/list_header.h"

#include "input/list_row.h"

bool header_is_one_of(struct span cell, const char *headers)
{
    char word[40];
    size_t size = 0;
    for (size_t i = 0; i < cell.size; i++) {
        if (size == sizeof word)
            return false;
        if (!span_has(span_of(" _-#*'\"\n"), cell.at[i]))
            word[size++] = cell.at[i];
    }
    return size && span_is_one_of((struct span){word, size}, headers);
}

static bool contains_any(struct span cell, const char *const *stems, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (span_contains(cell, stems[i]))
            return true;
    return false;
}

enum header_rank header_rank(struct span cell)
{
    static const char *const domains[] = {"domain", "domän",  "domæn",  "domen", "domén",
                                          "domein", "domini", "domíni", "омен"};
    static const char *const others[] = {"registrar", "registrador", "reseller", "sponsor",
                                         "provider",  "operator",    "hoster",   "hosting",
                                         "server",    "contact",     "mail"};
    if (header_is_one_of(cell, HEADERS_OF_DOMAINS))
        return HEADER_EXACT;
    if (!cell.size || cell_likeness(cell) == LIKE_DOMAIN || cell_is_url(cell) ||
        span_has(cell, '@'))
        return HEADER_NONE;
    if (cell.at[cell.size - 1] != ':' &&
        (contains_any(cell, others, COUNT_OF(others)) ||
         header_is_one_of(cell, "ns|ns1|ns2|dns|mx|whois|nsdomain|mxdomain|parentdomain|")))
        return HEADER_OTHER;
    if (contains_any(cell, domains, COUNT_OF(domains)) && !header_is_suffix(cell))
        return HEADER_MENTIONS_DOMAIN;
    return header_is_suffix(cell) || header_is_one_of(cell, "name|names|zones|host|hosts|hostname|"
                                                            "site|sites|website|url|label|")
               ? HEADER_VAGUE
               : HEADER_NONE;
}
