/* What the files of the asker share. */
#pragma once

#include "resolve/asker.h"

/* domain_questions.c: the reply as it stands, without the step to TCP. NULL where a peek finds
 * nothing. */
const struct reply *domain_question_ask(struct asker *asker, struct contact *contact,
                                        const struct question *question, unsigned flags);
bool domain_question_accept(struct request *request, const uint8_t *wire, size_t size);
void domain_question_note_source(struct request *request, const struct address *source);
void domain_question_finish(struct request *request);
void domain_question_cancel_all(struct asker *asker);
void domain_question_hide_all(struct asker *asker);

/* shared_questions.c: the same for the questions that all domains share. */
const struct reply *shared_question_ask(struct asker *asker, const struct address *address,
                                        const struct question *question, unsigned flags);
bool shared_question_accept(struct request *request, const uint8_t *wire, size_t size);
void shared_question_finish(struct request *request);
void shared_question_stop_waiting(struct asker *asker);

/* asker.c */
/* One of the replies that the domain waits for has come. */
void asker_complete(struct asker *asker, const struct exchange *exchange);
/* Fills the request from the recording. False, and the asker has failed, if it is not there. */
bool asker_replay(struct asker *asker, struct request *request);

static inline void validity_narrow(struct validity *valid, struct validity other)
{
    valid->from_ms = MAX_OF(valid->from_ms, other.from_ms);
    valid->until_ms = MIN_OF(valid->until_ms, other.until_ms);
    valid->generation = MIN_OF(valid->generation, other.generation);
    valid->silence = MAX_OF(valid->silence, other.silence);
}
