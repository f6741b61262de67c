/* Operators, algorithms, shards, and numbers for people. */
#include "records/names.h"

#include <inttypes.h>
#include <stdio.h>
#include <time.h>

#include "config/number.h"
#include "dns/dnssec/algorithms.h"

/* Whether the dot at `at` parts two labels, and is not escaped within one. */
static bool is_separator(const char *name, const char *at)
{
    const char *before = at;
    while (*at == '.' && before > name && before[-1] == '\\')
        before--;
    return *at == '.' && (at - before) % 2 == 0;
}

/* The start of the label before the one that starts at `label`; `name` if there is none. */
static const char *label_before(const char *name, const char *label)
{
    const char *at = label > name ? label - 1 : name;
    while (at > name && !is_separator(name, at - 1))
        at--;
    return at;
}

/* Labels under which many country codes register names. */
static bool is_registry_label(const char *label, size_t size)
{
    static const char labels[][4] = {"ac",  "ad",  "co", "com", "edu", "go", "gob",
                                     "gov", "mil", "ne", "net", "or",  "org"};
    for (size_t i = 0; size <= 3 && i < COUNT_OF(labels); i++)
        if (!labels[i][size] && !memcmp(labels[i], label, size))
            return true;
    return false;
}

const char *operator_of(const char *server, const char *domain)
{
    size_t size = strlen(server), domain_size = strlen(domain);
    const char *last = label_before(server, server + size + 1);
    const char *second = label_before(server, last);
    if (second == server)
        return server;
    const char *own = server + size - MIN_OF(size, domain_size);
    if (own <= second && !strcmp(own, domain) && (own == server || is_separator(server, own - 1)))
        return own;
    bool country = strlen(last) == 2;
    if (country && is_registry_label(second, (size_t)(last - second) - 1))
        return label_before(server, second);
    return second;
}

const char *algorithm_mnemonic(int algorithm)
{
    if (algorithm < 0 || algorithm > UINT8_MAX)
        return NULL;
    const struct algorithm *known = algorithm_of((uint8_t)algorithm);
    bool signs = known->standing == STANDING_OK || known->standing == STANDING_NOT_RECOMMENDED ||
                 known->standing == STANDING_DEPRECATED;
    return signs ? known->mnemonic : NULL;
}

bool shard_parse(const char *text, unsigned *index, unsigned *count)
{
    char first[FIGURE_SIZE];
    size_t size = strcspn(text, "/");
    snprintf(first, sizeof first, "%.*s", (int)size, text);
    return text[size] && integer_from_text(text + size + 1, 1, UINT32_MAX, count) &&
           integer_from_text(first, 1, *count, index);
}

struct figure figure_count(uint64_t count)
{
    struct figure figure = {0};
    char digits[FIGURE_SIZE], *out = figure.text;
    int size = snprintf(digits, sizeof digits, "%" PRIu64, count);
    for (int i = 0; i < size; i++) {
        if (i && (size - i) % 3 == 0)
            *out++ = ',';
        *out++ = digits[i];
    }
    return figure;
}

struct figure figure_percent(uint64_t part, uint64_t whole)
{
    struct figure figure;
    if (!whole)
        return (struct figure){"-"};
    double percent = 100.0 * (double)part / (double)whole;
    if (part && percent < 0.05)
        return (struct figure){"<0.1%"};
    if (part < whole && percent >= 99.95)
        return (struct figure){">99.9%"};
    snprintf(figure.text, sizeof figure.text, "%.1f%%", percent);
    return figure;
}

struct figure figure_time(int64_t time_s, const char *format)
{
    struct figure figure = {0};
    struct tm parts = {0};
    gmtime_r(&(time_t){time_s}, &parts);
    strftime(figure.text, sizeof figure.text, format, &parts);
    return figure;
}
