/* Fills the index of input.h. */
#pragma once

#include "input/input.h"

/* Takes an NS, A, AAAA or DS record; an NS record makes its owner a delegation. */
void zone_index_add(struct zone_index *index, const struct rr *rr);

/* Records go to disk once so many bytes of them are in memory. The default suits a scan. */
void zone_index_limit_memory(struct zone_index *index, size_t bytes);

/* In memory. */
size_t zone_index_bytes(const struct zone_index *index);
