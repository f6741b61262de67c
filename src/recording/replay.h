/* Streams through a recording, and answers the engine's questions from it:
 *
 *     replay = replay_open(path, &settings, family_chosen, &error);
 *     setup.replay = replay_source(replay);
 *     setup.parent = replay_parent(replay);
 *     while (replay_next(replay, is_wanted, context, &found))
 *         engine_replay(engine, &job, found.started_ms);
 *     if (replay_ended_well(replay, &error))
 *         engine_replay(engine, &job_not_found, replay_header(replay)->started_ms);
 *     replay_close(replay);
 */
#pragma once

#include "config/identity.h"
#include "dns/delegation.h"
#include "dns/exchange.h"

struct replay;

/* What the header says besides the settings. */
struct replay_header {
    /* Of the recorded scan. Make `settings` anew, since the replay's plan may be another. */
    struct scan_identity identity;
    bool parent_from_input;
    int64_t started_ms; /* since 1970 */
};

struct replayed_domain {
    const char *domain; /* as in its record */
    int64_t started_ms;
    const struct delegation *given; /* --ns and --ds, or NULL */
    const char *operator_name;      /* NULL in a recording of release 0.1.0 */
};

/* Reads the header, and changes `settings` to those that the recording was made under. The plan
 * stays the user's, and so do --now, --asn-db, and each family with `family_chosen`, which means
 * that a switch on the command line names it. */
struct replay *replay_open(const char *path, struct settings *settings,
                           const bool family_chosen[FAMILY_COUNT], struct error *error);
void replay_close(struct replay *replay); /* may be NULL */

const struct replay_header *replay_header(const struct replay *replay);

/* Has the shared exchanges so far, and those of the domain that replay_next gave last. */
const struct exchange_source *replay_source(const struct replay *replay);

/* For engine_setup.parent: the delegations that the recorded scan took from its input, as far as
 * they are needed by now. NULL where it had no --parent-from-input. */
const struct delegation_source *replay_parent(const struct replay *replay);

/* Goes on to the next domain that is wanted; `found` is valid until the next call. False at the
 * end, or where the file cannot be read further. */
bool replay_next(struct replay *replay, bool (*is_wanted)(void *context, const char *domain),
                 void *context, struct replayed_domain *found);

/* False if replay_next met damage or a failed read. A recording that is merely cut off has ended
 * well, and this says so on standard error. */
bool replay_ended_well(const struct replay *replay, struct error *error);
