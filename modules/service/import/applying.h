/* Inside the import: applies the records of a committed one, in transactions so short that nobody
 * waits long. Any process may, and several at once. */
#ifndef SR_SERVICE_IMPORT_APPLYING_H
#define SR_SERVICE_IMPORT_APPLYING_H

#include <stdatomic.h>

#include "service/import/importer.h"

/* After this, a transaction only finishes the contract that it is at. An import that is the only
 * writer takes longer. */
#define SR_BATCH_TIME apr_time_from_msec(60)
/* SQLite's lock goes to whoever asks next, so those who wait for it need time to wake. */
#define SR_BATCH_PAUSE apr_time_from_msec(3)

/* Those of one contract, or with 0 the shop's groups and collections. */
sr_error *sr_apply_contract_records(sr_store *store, int64_t import_id, const char *shop,
                                    int64_t contract_id, apr_pool_t *pool);

/* In the transaction that commits the import: its records but the push times, as far as they
 * can be applied in a second. */
sr_error *sr_apply_at_once(sr_db *db, int64_t import_id, apr_pool_t *pool);

typedef struct sr_applying {
    const atomic_bool *must_stop;                       /* may be NULL */
    void (*show_progress)(int64_t done, int64_t total); /* may be NULL */
    sr_staging *next_in_line; /* an import that waits for this one and must look alive; or NULL */
    int64_t record_count;
    const char *report; /* the result; NULL if it was stopped, or the import is gone */
} sr_applying;

sr_error *sr_apply_all_records(sr_applying *applying, sr_store *store, int64_t import_id,
                               apr_pool_t *pool);

/* Deletes an import that is applied, and gives up one that is staging; leaves one that is
 * committed. `must_stop` may be NULL. */
sr_error *sr_clear_import_away(sr_store *store, int64_t import_id, const atomic_bool *must_stop,
                               apr_pool_t *pool);

/* Judges and stores one record. Only a failure of the database is an error. */
sr_error *sr_apply_record(sr_importer *importer, const sr_staged_record *record, apr_pool_t *pool);

#endif
