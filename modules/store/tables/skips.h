/* One row holds all of a contract's skips, and comes with the contract when that is loaded. Once
 * they have gone it keeps only its time, so that a late import cannot bring them back. */
#ifndef SR_STORE_TABLES_SKIPS_H
#define SR_STORE_TABLES_SKIPS_H

#include "domain/order/skips_json.h"
#include "store/tables/contracts.h"

/* For a caller that holds the contract's lock and knows that its skips are still as loaded. It
 * leaves the revision. */
sr_error *sr_skips_save(sr_db *db, const sr_stored_contract *loaded, const sr_skips *skips,
                        apr_time_t now, apr_pool_t *pool);

/* Advances the revision too. *is_stale, and no change, if the contract, its skips or the pricing
 * rules have moved since the load, or if its order has been paid or is being charged. */
sr_error *sr_skips_save_if_open(bool *is_stale, sr_db *db, const sr_stored_contract *loaded,
                                const char *text, apr_time_t now, apr_pool_t *pool);

/* 0 if the contract has never had any. */
sr_error *sr_skips_updated_at(apr_time_t *updated_at, sr_db *db, const sr_stored_contract *loaded,
                              apr_pool_t *pool);

/* Visits the contracts that have standing skips, by id. */
typedef sr_error *sr_skips_visitor(sr_db *db, const sr_skips_record *record, void *baton,
                                   apr_pool_t *iterpool);
sr_error *sr_skips_each(sr_db *db, const char *shop, sr_skips_visitor *visit, void *baton,
                        apr_pool_t *pool);

#endif
