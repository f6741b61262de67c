/* The score formula. */
#include "catalogue/score.h"

int score_of(const uint8_t worst[TESTCASE_COUNT])
{
    static const int penalty[LEVEL_COUNT] = {
        [LEVEL_NOTICE] = 1, [LEVEL_WARNING] = 5, [LEVEL_ERROR] = 20, [LEVEL_CRITICAL] = 100};
    /* A name that is no zone stops the plan at its first error, and must not look healthy. */
    if (worst[TESTCASE_BASIC01] >= LEVEL_ERROR && worst[TESTCASE_BASIC02] == LEVEL_DEBUG)
        return 0;
    int score = 100;
    for (int i = 0; i < TESTCASE_COUNT; i++)
        score -= penalty[worst[i]];
    return MAX_OF(score, 0);
}

const char *grade_of(int score)
{
    return score >= 90 ? "A" : score > 80 ? "B" : score >= 65 ? "C" : score >= 50 ? "D" : "F";
}
