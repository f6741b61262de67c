/* Reads a list of domains or a CSV file. */
#pragma once

#include "input/sample.h"

bool list_read(struct lines *lines, const struct sample *sample);
