/* What a push is judged against: the last push, and the changes that were made here. */
#ifndef SR_STORE_TABLES_PUSHES_H
#define SR_STORE_TABLES_PUSHES_H

#include "domain/contract/past_changes.h"
#include "store/engine/db.h"

/* `subject` is a contract's id, or a group's negated. */
sr_error *sr_has_change_after(bool *has_any, sr_db *db, const char *shop, int64_t subject,
                              int64_t position, apr_pool_t *pool);
/* Of sr_past_change, oldest first and linked. */
sr_error *sr_past_changes_load(apr_array_header_t **changes, sr_db *db, const char *shop,
                               int64_t subject, sr_horizon horizon, apr_pool_t *pool);

/* See sr_contract_head.pushed_at. */
sr_error *sr_contract_note_push(sr_db *db, int64_t row, apr_time_t pushed_at, apr_pool_t *pool);
/* The same by the contract's id, unless a later one is noted. */
sr_error *sr_contract_note_later_push(sr_db *db, const char *shop, int64_t id, apr_time_t pushed_at,
                                      apr_pool_t *pool);

/* The updatedAt of a group's last push. Leaves *pushed_at as it was if that is not known. */
sr_error *sr_group_last_push(apr_time_t *pushed_at, sr_db *db, const char *shop, int64_t id,
                             apr_pool_t *pool);
sr_error *sr_group_note_push(sr_db *db, const char *shop, int64_t id, apr_time_t pushed_at,
                             apr_pool_t *pool);

#endif
