/* Writes shares, with their intervals. */
#include "stats/share.h"

#include <math.h>
#include <stdio.h>

#include "base/json.h"

#define NORMAL_QUANTILE_975 1.959964

bool share_interval(struct share share, double sampled, struct interval *interval)
{
    if (sampled <= 0 || !share.of)
        return false;
    double part = (double)share.domains / (double)share.of;
    double spread = NORMAL_QUANTILE_975 * NORMAL_QUANTILE_975 * (1 - sampled) / (double)share.of;
    double middle = (part + spread / 2) / (1 + spread);
    double half = sqrt(spread * (part * (1 - part) + spread / 4)) / (1 + spread);
    *interval = (struct interval){share.domains ? middle - half : 0,
                                  share.domains < share.of ? middle + half : 1};
    return true;
}

struct figure figure_interval(struct share share, double sampled)
{
    struct figure figure = {""};
    struct interval interval;
    if (share_interval(share, sampled, &interval))
        snprintf(figure.text, sizeof figure.text, "%.1f-%.1f%%", floor(1000 * interval.low) / 10,
                 ceil(1000 * interval.high) / 10);
    return figure;
}

void share_write_interval(struct buffer *out, struct share share, double sampled)
{
    struct interval interval;
    if (share_interval(share, sampled, &interval))
        buffer_printf(jw_key(out, "interval"), "[%.6f,%.6f]", interval.low, interval.high);
}

void share_write_members(struct buffer *out, struct share share, double sampled)
{
    jw_number(jw_key(out, "domains"), (int64_t)share.domains);
    jw_number(jw_key(out, "of"), (int64_t)share.of);
    share_write_interval(out, share, sampled);
}

void share_write_json(struct buffer *out, const char *key, struct share share, double sampled)
{
    jw_open(jw_key(out, key), '{');
    share_write_members(out, share, sampled);
    jw_close(out, '}');
}

void share_write_text(struct buffer *out, struct share share, double sampled)
{
    buffer_printf(out, "%11s of %-11s %6s  ", figure_count(share.domains).text,
                  figure_count(share.of).text, figure_percent(share.domains, share.of).text);
    if (sampled > 0)
        buffer_printf(out, "%12s  ", figure_interval(share, sampled).text);
}
