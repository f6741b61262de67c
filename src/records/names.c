/* Algorithms, shards, and numbers for people. */
#include "records/names.h"

#include <inttypes.h>
#include <stdio.h>
#include <time.h>

#include "config/number.h"
#include "dns/dnssec/algorithms.h"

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
