/* Saves every exchange of a scan, for --replay. */
#pragma once

#include "config/settings.h"
#include "dns/delegation.h"
#include "dns/exchange.h"

struct recording_writer;

/* A finished test, with the exchanges that were its own. */
struct recorded_domain {
    const char *domain; /* as in its record */
    int64_t started_ms;
    const struct delegation *given; /* --ns and --ds, or NULL */
    const struct exchange *const *exchanges;
    size_t exchange_count;
};

/* The engine calls these. A shared exchange comes before every domain that used it. */
void recording_add_shared(struct recording_writer *writer, const struct exchange *exchange);
void recording_add_domain(struct recording_writer *writer, const struct recorded_domain *domain);
