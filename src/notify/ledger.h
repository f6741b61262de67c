/* The ledger: an SQLite file that remembers who was told what (docs/notices.md has its tables).
 *
 * One notice at a time is under way, and each step is on the disk before the next begins:
 *
 *   drafting ──▶ ready ───── the draft takes its name ─────▶ written
 *       └──────▶ sending ─── the mail program succeeds ────▶ sent
 *                   └─────── nobody saw the program end ───▶ uncertain
 *
 * Only the last step marks the notice's problems as told. Before it, the notice can be cancelled,
 * and its problems are due again. */
#pragma once

#include "notify/sql.h"

/* Locks the ledger until it is closed, and makes it if it is missing. With `rehearsal`, all works
 * on a temporary copy. Call ledger_close also after a failure. */
bool ledger_open(struct sql *ledger, const char *path, bool rehearsal, struct error *error);
void ledger_close(struct sql *ledger);

/* Begins a notice, as "drafting", about the registrar's rows of `due` and `repaired` (due.h). */
bool ledger_begin(struct sql *ledger, const char *registrar, const char *recipients,
                  int64_t as_of_s, const char *file);

/* These act on the notice that is under way. */
bool ledger_advance(struct sql *ledger, const char *state);
bool ledger_settle(struct sql *ledger, const char *state);
bool ledger_cancel(struct sql *ledger);

/* The notice under way, as `state` and `file`, for sql_next. */
sqlite3_stmt *ledger_unsettled(struct sql *ledger);
