/* Says which registrar a domain has, from the registry's export. The table is kept on disk. */
#pragma once

#include "dns/name.h"

struct registrars;

/* NULL, with the error set, unless the table gives some domain a registrar. */
struct registrars *registrars_read(const char *path, struct error *error);

/* Takes NULL too. */
void registrars_free(struct registrars *registrars);

/* Whether the table has bare labels, which match only once their zone is set. */
bool registrars_need_zone(const struct registrars *registrars);
void registrars_set_zone(struct registrars *registrars, const dname *zone);

/* NULL if it has none. Either argument may be NULL. The text lasts until the next call. */
const char *registrars_find(struct registrars *registrars, const dname *domain);

/* False, with the error set, if the disk has failed, so that "none" may have been wrong. */
bool registrars_ok(const struct registrars *registrars, struct error *error);
