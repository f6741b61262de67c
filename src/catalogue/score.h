/* The grade of a score, and the score by messages, for records of 0.1.0 that lack one. */
#pragma once

#include "catalogue/catalogue.h"

/* From 0 to 100, given the highest level (an enum level) among each test case's messages. */
int score_of(const uint8_t worst[TESTCASE_COUNT]);

/* "A" to "F". */
const char *grade_of(int score);
