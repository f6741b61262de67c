/* Nearness of words, as the number of letters added, dropped, changed or swapped. */
#include "base/suggest.h"

#include <stdio.h>
#include <string.h>

enum {
    WORD_SIZE_MAX = 80,   /* longer than any option, test case or tag */
    LETTERS_PER_SLIP = 3, /* a word with more slips than this is another word */
    PART_SIZE_MIN = 3,    /* a shorter piece is part of too many words */
    PART_DISTANCE = 3,    /* a piece of a word ranks after a word with two slips */
};

static bool fold(const char *word, char folded[WORD_SIZE_MAX + 1])
{
    size_t size = strlen(word);
    if (size > WORD_SIZE_MAX)
        return false;
    for (size_t i = 0; i <= size; i++)
        folded[i] = (char)(word[i] == '_' ? '-' : ascii_lower((uint8_t)word[i]));
    return true;
}

static size_t edit_distance(const char *a, const char *b)
{
    uint8_t cost[WORD_SIZE_MAX + 1][WORD_SIZE_MAX + 1] = {{0}};
    size_t a_size = strlen(a), b_size = strlen(b);
    for (size_t i = 0; i <= a_size; i++) {
        for (size_t j = 0; j <= b_size; j++) {
            if (!i || !j) {
                cost[i][j] = (uint8_t)(i + j);
                continue;
            }
            int least = MIN_OF(cost[i - 1][j], cost[i][j - 1]) + 1;
            least = MIN_OF(least, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                least = MIN_OF(least, cost[i - 2][j - 2] + 1);
            cost[i][j] = (uint8_t)least;
        }
    }
    return cost[a_size][b_size];
}

void suggest_offer(struct suggestion *suggestion, const char *word)
{
    char typed[WORD_SIZE_MAX + 1], right[WORD_SIZE_MAX + 1];
    if (!fold(suggestion->typed, typed) || !fold(word, right))
        return;
    size_t distance = edit_distance(typed, right);
    if (strlen(typed) >= PART_SIZE_MIN && strstr(right, typed))
        distance = MIN_OF(distance, PART_DISTANCE);
    else if (distance * LETTERS_PER_SLIP > MAX_OF(strlen(typed), strlen(right)))
        return;
    if (!suggestion->best || distance < suggestion->distance) {
        suggestion->best = word;
        suggestion->distance = distance;
    }
}

bool suggest_in_error(const struct suggestion *suggestion, const char *prefix, struct error *error)
{
    size_t used = strlen(error->text);
    if (suggestion->best)
        snprintf(error->text + used, sizeof error->text - used, "; did you mean %s%s?", prefix,
                 suggestion->best);
    return false;
}
