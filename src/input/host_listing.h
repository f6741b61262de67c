/* Reads a zone as `host -l` and nslookup print it: "alder.example name server ns1.example." */
#pragma once

#include "base/buffer.h"
#include "base/span.h"

bool host_listing_is_ns(struct span line);

/* Replaces `record` with the line in the form of a zone file, with a '\n' after it. False for a
 * line that has no NS record and no address. */
bool host_listing_record(struct span line, struct buffer *record);
