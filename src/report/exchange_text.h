/* A question and its reply as dig would show them. */
#pragma once

#include "base/buffer.h"
#include "dns/exchange.h"

/* Adds a dig command that asks the same, then the reply. The text is printable ASCII. */
void exchange_to_text(struct buffer *out, const struct exchange *exchange, uint16_t port);
