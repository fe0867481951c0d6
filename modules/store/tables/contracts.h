/* Contracts. */
#ifndef SR_STORE_TABLES_CONTRACTS_H
#define SR_STORE_TABLES_CONTRACTS_H

#include <apr_tables.h>

#include "domain/contract/contract.h"
#include "domain/shop/rules.h"
#include "store/engine/db.h"

/* A change of the shop's pricing rules moves a contract's ETag on without writing it. Every tag
 * from `written` to `current` names the contract as it is. */
typedef struct sr_revision {
    int64_t written;
    int64_t current;
} sr_revision;

typedef struct sr_stored_contract {
    sr_contract contract;
    const char *shop;
    int64_t row;
    sr_revision revision;
    int64_t pricing_epoch; /* the shop's */
    const char *state_text;
    int64_t paid_count; /* these two are of the attempts that are stored beside it */
    int64_t last_paid_id;
    int64_t skips_stamp;    /* new whenever its skips are written */
    const char *skips_text; /* empty if it has none */
    bool lacks_orders;      /* false unless that is known */
    const sr_rules *rules;  /* the connection's: see sr_shop_rules() */
} sr_stored_contract;

typedef struct sr_contract_head {
    int64_t row; /* 0 if there is no such contract */
    sr_revision revision;
    apr_time_t updated_at;
    const char *source_revision;
    int64_t customer_id;
    apr_time_t
        erased_at; /* 0 unless it is stored without its customer: see sr_contract_mark_erased() */
    bool has_skips;
    /* The updatedAt of the last push that changed nothing else. The later of this and the
     * document's is that of the last push. */
    apr_time_t pushed_at;
} sr_contract_head;

/* What a new document takes the place of. */
typedef struct sr_predecessor {
    sr_contract_head head;
    const sr_contract *contract; /* NULL if there is none, or it is damaged */
} sr_predecessor;

SR_NEVER_NULL sr_error *sr_contract_not_found(int64_t id, apr_pool_t *pool);

sr_error *sr_contract_load(sr_stored_contract *stored, sr_db *db, const char *shop, int64_t id,
                           apr_pool_t *pool);
/* Also finds out if it lacks orders, which saves its mail two statements. */
sr_error *sr_contract_load_for_removal(sr_stored_contract *stored, sr_db *db, const char *shop,
                                       int64_t id, apr_pool_t *pool);

/* For a statement that begins with the columns of contract_load. */
#define SR_CONTRACT_COLUMNS 12
sr_error *sr_contract_from_row(sr_stored_contract *stored, sr_db *db, const char *shop,
                               const sr_value *row, apr_pool_t *pool);

sr_error *sr_contract_head_load(sr_contract_head *head, sr_db *db, const char *shop, int64_t id,
                                apr_pool_t *pool);
/* CONTRACT_NOT_FOUND, or nothing. */
sr_error *sr_contract_require(sr_db *db, const char *shop, int64_t id, apr_pool_t *pool);
/* Whether it exists, and no successful billing attempt is stored beside it. */
sr_error *sr_contract_is_unbilled(bool *is_unbilled, sr_db *db, const char *shop, int64_t id,
                                  apr_pool_t *pool);

/* Advances the revision, unless that, the skips or the pricing rules have moved since the load:
 * then *is_stale, and no change. */
sr_error *sr_contract_save_state(bool *is_stale, sr_db *db, const sr_stored_contract *loaded,
                                 apr_time_t updated_at, const char *state_text, apr_pool_t *pool);

/* Stores a state that no client could tell from the loaded one, and so leaves the revision. */
sr_error *sr_contract_annotate(sr_db *db, const sr_stored_contract *loaded, apr_pool_t *pool);

sr_error *sr_predecessor_load(sr_predecessor *predecessor, sr_db *db, const char *shop, int64_t id,
                              apr_pool_t *pool);
/* Of sr_tombstone. */
sr_error *sr_tombstones_load(apr_array_header_t **tombstones, sr_db *db, int64_t row,
                             apr_pool_t *pool);

sr_error *sr_tombstones_save(sr_db *db, int64_t row, const apr_array_header_t *tombstones,
                             apr_pool_t *pool);

/* Stores the contract, whole, and updates the predecessor's head. `tombstones` may be NULL. */
sr_error *sr_contract_put(sr_predecessor *predecessor, sr_db *db, const char *shop,
                          const sr_contract *contract, const apr_array_header_t *tombstones,
                          const char *source_revision, apr_pool_t *pool);

/* The same. Unless `packed` has no size, it is what sr_pack() made of the contract's document. */
sr_error *sr_contract_put_packed(sr_predecessor *predecessor, sr_db *db, const char *shop,
                                 const sr_contract *contract, sr_value packed,
                                 const apr_array_header_t *tombstones, const char *source_revision,
                                 apr_pool_t *pool);

/* Swaps the document for one with the same lines and discounts. The state stays. Undelivered
 * webhooks get no copy of the old one, and mail that needs it is discarded. */
sr_error *sr_contract_redact(sr_predecessor *stored, sr_db *db, const char *shop,
                             const sr_document *document, apr_pool_t *pool);

/* Copies dated up to then do not bring its customer back. 0 ends that, and so does storing it with
 * a customer's id. */
sr_error *sr_contract_mark_erased(sr_db *db, int64_t row, apr_time_t erased_at, apr_pool_t *pool);

/* Visits every contract's id in order, clearing the pool that it passes between visits. */
typedef sr_error *sr_contract_visitor(sr_db *db, int64_t id, void *baton, apr_pool_t *iterpool);
sr_error *sr_contracts_each(sr_db *db, const char *shop, sr_contract_visitor *visit, void *baton,
                            apr_pool_t *pool);

/* What a search by words reads, and then a line with the address in lower case and otherwise
 * exact, by which an erasure finds its customer. */
const char *sr_contract_search_text(const char *name, const char *email, apr_pool_t *pool);

#endif
