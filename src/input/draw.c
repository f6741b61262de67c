/* The numbers that decide a random sample. */
#include "input/draw.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/span.h"
#include "dns/name.h"
#include "input/fingerprint.h"

static bool read_percent(struct draw *draw, const char *text)
{
    char *end;
    draw->fraction = strtod(text, &end) / 100;
    if (end != text + strspn(text, "0123456789.") || strcmp(end, "%") != 0 || draw->fraction <= 0 ||
        draw->fraction > 1)
        return false;
    draw->highest = draw->fraction < 1 ? (uint64_t)(draw->fraction * 0x1p64) : UINT64_MAX;
    return true;
}

bool draw_from_text(struct draw *draw, const char *size, const char *seed, struct error *error)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-";
    *draw = (struct draw){0};
    seed = seed ? seed : "0";
    if (!*seed || strlen(seed) > SEED_SIZE_MAX || seed[strspn(seed, plain)])
        return error_set(error,
                         "--seed takes up to %d letters, digits, dots and dashes, not '%.80s'",
                         SEED_SIZE_MAX, seed);
    snprintf(draw->seed, sizeof draw->seed, "%s", seed);
    bool good = strchr(size, '%')
                    ? read_percent(draw, size)
                    : span_number(span_of(size), INT32_MAX, &draw->size) && draw->size;
    return good || error_set(error,
                             "--sample takes a number of domains or a share of them, such as 10000 "
                             "or 2.5%%, not '%.80s'",
                             size);
}

uint64_t draw_number(const struct draw *draw, const char *text)
{
    char both[SEED_SIZE_MAX + 1 + NAME_TEXT_SIZE];
    char *end = mempcpy(stpcpy(both, draw->seed) + 1, text, strnlen(text, NAME_TEXT_SIZE));
    return fingerprint_of(both, (size_t)(end - both)).low;
}

static int compare_numbers(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static void keep_lowest(struct draw_tally *tally)
{
    qsort(tally->lowest, tally->count, sizeof *tally->lowest, compare_numbers);
    tally->count = tally->draw->size;
    tally->draw->highest = tally->lowest[tally->count - 1];
}

void draw_count(struct draw_tally *tally, const char *text)
{
    if (!tally->domains++)
        tally->draw->highest = UINT64_MAX;
    uint64_t number = draw_number(tally->draw, text);
    if (number > tally->draw->highest)
        return;
    if (tally->count == tally->capacity) {
        tally->capacity = 2 * tally->capacity + 1024;
        tally->lowest = xrealloc(tally->lowest, tally->capacity * sizeof *tally->lowest);
    }
    tally->lowest[tally->count++] = number;
    if (tally->count == 2 * (size_t)tally->draw->size)
        keep_lowest(tally);
}

void draw_settle(struct draw_tally *tally)
{
    struct draw *draw = tally->draw;
    draw->fraction = 1;
    if (tally->domains > draw->size) {
        keep_lowest(tally);
        draw->fraction = draw->size / (double)tally->domains;
    }
    free(tally->lowest);
}
