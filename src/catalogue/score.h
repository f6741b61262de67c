/* A domain's score and grade. docs/record.md has the formula. */
#pragma once

#include "catalogue/catalogue.h"

/* From 0 to 100, given the highest level (an enum level) among each test case's messages. */
int score_of(const uint8_t worst[TESTCASE_COUNT]);

/* "A" to "F". */
const char *grade_of(int score);
