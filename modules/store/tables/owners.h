/* Who has each contract, who has had it, and who has been erased. */
#ifndef SR_STORE_TABLES_OWNERS_H
#define SR_STORE_TABLES_OWNERS_H

#include <apr_tables.h>
#include <apr_time.h>

#include "store/engine/db.h"

/* What a row stores in place of its customer's id once they are erased, and if it may hold the text
 * of several of its contract's owners. */
#define SR_ERASED_CUSTOMER (-1)
#define SR_SEVERAL_CUSTOMERS (-2)
/* For a row of no contract that is known to name nobody, so that no erasure need read it. */
#define SR_NO_CUSTOMER (-3)

/* Empty for no address. */
const char *sr_email_digest(const char *email, apr_pool_t *pool);

/* Of a contract that is stored, or was last seen at a gateway's upstream. 0 if it has none,
 * and SR_ERASED_CUSTOMER if they have been erased. */
sr_error *sr_contract_customer(int64_t *customer_id, sr_db *db, const char *shop,
                               int64_t contract_id, apr_pool_t *pool);

/* How a contract is tied to a customer. */
typedef enum sr_tie {
    SR_TIE_PAST,
    SR_TIE_PRESENT,
    SR_TIE_SOLE /* at a gateway's upstream, where it has not been seen with another */
} sr_tie;

/* Rows of a contract's id, its customer's, which may be 0, and their sr_tie. */
sr_error *sr_contracts_of_customer(sr_rows *rows, sr_db *db, const char *shop, int64_t customer_id,
                                   apr_pool_t *pool);
/* `email` is trimmed, and in lower case. Walks all of the shop's contracts. */
sr_error *sr_contracts_of_email(sr_rows *rows, sr_db *db, const char *shop, const char *email,
                                apr_pool_t *pool);
/* Appends the int64_t id of every contract that is stored or has been seen, some perhaps twice. */
sr_error *sr_contracts_of_everyone(apr_array_header_t *ids, sr_db *db, const char *shop,
                                   apr_pool_t *pool);

sr_error *sr_past_owner_add(sr_db *db, const char *shop, int64_t contract_id, int64_t customer_id,
                            const char *email, apr_pool_t *pool);
/* A customer's traces are found through their contracts. So whoever writes one for a customer who
 * may not be the stored owner, as an upstream's word may not, notes that they have had it. */
sr_error *sr_owner_note(sr_db *db, const char *shop, int64_t contract_id, int64_t customer_id,
                        apr_pool_t *pool);
sr_error *sr_owner_note_for_job(sr_db *db, int64_t job_id, int64_t contract_id, int64_t customer_id,
                                apr_pool_t *pool);
/* That customer's, and those without an id. A contract of 0 deletes all of the shop's. */
sr_error *sr_past_owners_delete(sr_db *db, const char *shop, int64_t contract_id,
                                int64_t customer_id, apr_pool_t *pool);

typedef struct sr_erased_customer {
    apr_time_t erased_at; /* 0 if they never were */
    bool is_back;
} sr_erased_customer;

/* The time only moves forward. */
sr_error *sr_erased_customer_put(sr_db *db, const char *shop, int64_t customer_id,
                                 apr_time_t erased_at, apr_pool_t *pool);
sr_error *sr_erased_customer_load(sr_erased_customer *erased, sr_db *db, const char *shop,
                                  int64_t customer_id, apr_pool_t *pool);
sr_error *sr_erased_customer_note_back(sr_db *db, const char *shop, int64_t customer_id,
                                       apr_pool_t *pool);

#endif
