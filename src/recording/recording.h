/* Saves every exchange of a scan, for --replay. docs/recording.md has the format. */
#pragma once

#include "config/identity.h"
#include "dns/delegation.h"
#include "dns/exchange.h"

struct recording_writer;

/* Opens and locks the file, and writes the header. A file with content needs `force`.
 * An empty `identity->id` is made up here, so pass the same identity to the engine afterwards. */
struct recording_writer *recording_create(const char *path, bool force,
                                          const struct settings *settings,
                                          struct scan_identity *identity, bool parent_from_input,
                                          struct error *error);

/* A finished test, with the exchanges that were its own. */
struct recorded_domain {
    const char *domain; /* as in its record */
    int64_t started_ms;
    const struct delegation *given; /* --ns and --ds, or NULL */
    const struct exchange *const *exchanges;
    size_t exchange_count;
    const struct probe_verdict *verdicts; /* that it took from others */
    const char *operator_name;            /* or NULL */
};

/* The engine calls these. A shared exchange comes before every domain that used it. */
void recording_add_shared(struct recording_writer *writer, const struct exchange *exchange);
void recording_add_domain(struct recording_writer *writer, const struct recorded_domain *domain);

/* Under --parent-from-input: a lookup has used this delegation of the input. */
void recording_add_parent(struct recording_writer *writer, const dname *zone,
                          const struct delegation *delegation);

/* As output_backlogged, output_failed and output_close. For these three `writer` may be NULL. */
bool recording_backlogged(struct recording_writer *writer);
bool recording_failed(struct recording_writer *writer);
bool recording_close(struct recording_writer *writer, struct error *error);

/* Foresees a refusal by recording_create, and changes no file. */
bool recording_can_create(const char *path, bool force, struct error *error);
