/* Whether a record is stored just as it is, so that an import need not write it. */
#ifndef SR_STORE_TABLES_UNCHANGED_H
#define SR_STORE_TABLES_UNCHANGED_H

#include "store/tables/billing.h"

sr_error *sr_attempt_is_unchanged(bool *is_unchanged, sr_db *db, const char *shop,
                                  const sr_attempt *attempt, apr_pool_t *pool);
sr_error *sr_one_off_is_unchanged(bool *is_unchanged, sr_db *db, const char *shop,
                                  const sr_one_off *one_off, apr_pool_t *pool);

#endif
