/* AS data from a database in MaxMind's format, with MaxMind's or IPinfo's field names. */
#pragma once

#include "dns/lookup.h"

struct asn_db;

/* NULL, with the reason, for a file that is unreadable, damaged, no such database or without AS
 * numbers. The file is read once, and may then be replaced or overwritten. */
struct asn_db *asn_db_open(const char *path, struct error *error);

/* Takes NULL too. */
void asn_db_close(struct asn_db *db);

/* All that `origin` points to is put into `arena`. The prefix is the database's network. */
void asn_db_find(const struct asn_db *db, const struct address *address, struct arena *arena,
                 struct origin *origin);
