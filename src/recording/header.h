/* The first entry of a recording: what a replay must assume in order to ask the same questions. */
#pragma once

#include "recording/format.h"
#include "recording/replay.h"

void header_pack(struct buffer *out, const struct replay_header *header,
                 const struct settings *settings);

/* `recorded` starts zeroed. All that it points to is then in its own arena. */
void header_unpack(struct unpacker *in, struct replay_header *header, struct settings *recorded);

/* As replay_open says. `settings` gets copies of what it takes. */
bool header_apply(const struct settings *recorded, struct settings *settings,
                  const bool family_chosen[FAMILY_COUNT], struct error *error);
