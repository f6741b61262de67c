/* What the files of the asker share. */
#pragma once

#include "resolve/asker.h"

/* own.c: the reply as it stands, without the step to TCP. NULL where a peek finds nothing. */
const struct reply *own_ask(struct asker *asker, struct contact *contact,
                            const struct question *question, unsigned flags);
bool own_accept(struct request *request, const uint8_t *wire, size_t size);
void own_note_source(struct request *request, const struct address *source);
void own_finish(struct request *request);
void own_cancel_all(struct asker *asker);

/* shared.c: the same for the questions that all domains share. */
const struct reply *shared_ask(struct asker *asker, const struct address *address,
                               const struct question *question, unsigned flags);
bool shared_accept(struct request *request, const uint8_t *wire, size_t size);
void shared_finish(struct request *request);
void shared_stop_waiting(struct asker *asker);

/* asker.c */
/* One of the replies that the domain waits for has come. */
void asker_complete(struct asker *asker, const struct exchange *exchange);
/* Fills the request from the recording. False, and the asker has failed, if it is not there. */
bool asker_replay(struct asker *asker, struct request *request);

static inline void validity_narrow(struct validity *valid, struct validity other)
{
    valid->from_ms = MAX_OF(valid->from_ms, other.from_ms);
    valid->until_ms = MIN_OF(valid->until_ms, other.until_ms);
}
