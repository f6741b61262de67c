/* Reads the input, and gives each domain with the operator that a zone file shows for it. */
#pragma once

#include "input/input.h"
#include "scan/operators.h"

/* As input_read. Each domain's `operator_key` is its operator's number plus one, or 0. With
 * `whole`, the input is read before anything is tested, and the operators are counted and joined;
 * else it may run on a thread beside the scan. */
bool intake_read(const char *const *paths, size_t count, const struct input_options *options,
                 struct operators *operators, bool whole,
                 bool (*each)(void *context, const struct input_domain *domain), void *context,
                 struct input_totals *totals, struct error *error);
