/* Fills the index of input.h. */
#pragma once

#include "input/input.h"

/* Takes an NS, A, AAAA or DS record; an NS record makes its owner a delegation. */
void zone_index_add(struct zone_index *index, const struct rr *rr);

/* Call it after the last record, so that no look-up holds up the scan with sorting. */
void zone_index_finish(struct zone_index *index);

/* Records go to disk once so many bytes of them are in memory. The default suits a scan. */
void zone_index_limit_memory(struct zone_index *index, size_t bytes);

/* In memory. */
size_t zone_index_bytes(const struct zone_index *index);
