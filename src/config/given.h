/* A delegation that the user gives in place of the parent's. Start with a zeroed one; all that is
 * added lives in the arena. The errors do not name the option or field. */
#pragma once

#include "dns/delegation.h"

enum {
    GIVEN_MAX = 64 /* names, addresses or DS records; several times what any registry takes */
};

/* NAME or NAME/ADDRESS. */
bool given_add_ns(struct arena *arena, struct delegation *given, const char *text,
                  struct error *error);

/* KEYTAG,ALGORITHM,TYPE,DIGEST, as a DS record of `zone`. Blanks may stand for the commas. */
bool given_add_ds(struct arena *arena, struct delegation *given, const dname *zone,
                  const char *text, struct error *error);

/* A name as a person types it, U-labels included. The root is refused, and so is a name that ends
 * in a number, which is a mistyped address. */
bool given_host_name(const char *text, dname name[NAME_SIZE_MAX]);
