/* What a receiver makes of a DMARC record (RFC 7489). Texts may hold any bytes. */
#pragma once

#include "base/util.h"

enum dmarc_policy {
    DMARC_INVALID,
    DMARC_NONE,
    DMARC_QUARANTINE,
    DMARC_REJECT,
};

/* Whether its first tag is v=DMARC1. Any other record is discarded (section 6.6.3, step 2). */
bool dmarc_is_record(const char *text, size_t size);

enum dmarc_policy dmarc_parse(const char *text, size_t size);
