/* The catalogue as text for a person, on standard output. */
#pragma once

#include "catalogue/catalogue.h"
#include "catalogue/problems.h"

/* A line for each selected test case, and `with_tags` its tags and their messages. */
void catalogue_print(const bool selected[TESTCASE_COUNT], bool with_tags);

/* All that the catalogue says of one test case, or of one tag in one test case. */
void catalogue_print_testcase(enum testcase testcase);
void catalogue_print_row(const struct catalogue_row *row);

/* In the language of the environment. */
bool catalogue_print_problem(enum problem_kind kind, struct error *error);
