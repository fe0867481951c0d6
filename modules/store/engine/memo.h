/* Rows that a writer has stored and that are never deleted, so that it need not look again. */
#ifndef SR_STORE_ENGINE_MEMO_H
#define SR_STORE_ENGINE_MEMO_H

#include "store/engine/value.h"

/* All tables share the keys, so each starts its own with other characters. */
bool sr_memo_has(const sr_db *db, const char *key);
void sr_memo_add(sr_db *db, const char *key);

/* For whoever rolls back and keeps the connection. */
void sr_memo_clear(sr_db *db);

#endif
