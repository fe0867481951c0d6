#include "store/tables/contracts.h"

#include <apr_strings.h>

#include "base/text/plain.h"
#include "base/text/text.h"
#include "statements.h"
#include "store/codec/codec.h"
#include "store/codec/packing.h"
#include "store/tables/contract_terms.h"
#include "store/tables/documents.h"
#include "store/tables/owners.h"
#include "store/tables/products.h"
#include "store/tables/shops.h"

sr_error *sr_contract_not_found(int64_t id, apr_pool_t *pool)
{
    return sr_fail(pool, SR_CONTRACT_NOT_FOUND, "There is no contract %" APR_INT64_T_FMT ".", id);
}

sr_error *sr_contract_from_row(sr_stored_contract *stored, sr_db *db, const char *shop,
                               const sr_value *row, apr_pool_t *pool)
{
    stored->shop = shop;
    stored->row = row[0].number;
    stored->pricing_epoch = row[7].number;
    stored->revision = (sr_revision){row[1].number, row[1].number + row[7].number - row[6].number};
    stored->state_text = row[3].text;
    stored->lacks_orders = row[8].number == 0;
    stored->paid_count = row[2].number;
    stored->last_paid_id = row[9].number;
    stored->skips_stamp = row[10].number;
    stored->skips_text = row[11].text;
    char *document_text = NULL;
    SR_TRY(sr_unpack(&document_text, db, &row[4], pool));
    SR_TRY(sr_contract_decode(&stored->contract, document_text,
                              apr_pstrdup(pool, stored->state_text), pool));
    /* Attempts may come inside the contract, as records of their own, or both. */
    if (1 + row[2].number > stored->contract.cycle)
        stored->contract.cycle = 1 + row[2].number;
    SR_TRY(sr_shop_rules(&stored->rules, db, shop, row[5].text, pool));
    sr_contract_set_rounding(&stored->contract, stored->rules->rounds_half_up, pool);
    return NULL;
}

static sr_error *load(sr_stored_contract *stored, sr_db *db, const char *shop, int64_t id,
                      bool counts_orders, apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_CONTRACT_LOAD,
                            SR_ARGS(SR_TEXT(shop), SR_INT(id), SR_INT(counts_orders)), pool));
    if (!row)
        return sr_contract_not_found(id, pool);
    return sr_contract_from_row(stored, db, shop, row, pool);
}

sr_error *sr_contract_load(sr_stored_contract *stored, sr_db *db, const char *shop, int64_t id,
                           apr_pool_t *pool)
{
    return load(stored, db, shop, id, false, pool);
}

sr_error *sr_contract_load_for_removal(sr_stored_contract *stored, sr_db *db, const char *shop,
                                       int64_t id, apr_pool_t *pool)
{
    return load(stored, db, shop, id, true, pool);
}

sr_error *sr_contract_head_load(sr_contract_head *head, sr_db *db, const char *shop, int64_t id,
                                apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_CONTRACT_HEAD, SR_ARGS(SR_TEXT(shop), SR_INT(id)), pool));
    *head = row ? (sr_contract_head){row[0].number,      {row[1].number, row[2].number},
                                     row[3].number,      row[4].text,
                                     row[5].number,      row[6].number,
                                     row[7].number != 0, row[8].number}
                : (sr_contract_head){.source_revision = ""};
    return NULL;
}

sr_error *sr_contract_require(sr_db *db, const char *shop, int64_t id, apr_pool_t *pool)
{
    sr_contract_head head;
    SR_TRY(sr_contract_head_load(&head, db, shop, id, pool));
    return head.row ? NULL : sr_contract_not_found(id, pool);
}

sr_error *sr_contract_is_unbilled(bool *is_unbilled, sr_db *db, const char *shop, int64_t id,
                                  apr_pool_t *pool)
{
    return sr_db_finds_row(is_unbilled, db, SQL_CONTRACT_UNBILLED,
                           SR_ARGS(SR_TEXT(shop), SR_INT(id)), pool);
}

sr_error *sr_contract_save_state(bool *is_stale, sr_db *db, const sr_stored_contract *loaded,
                                 apr_time_t updated_at, const char *state_text, apr_pool_t *pool)
{
    bool has_changed = false;
    SR_TRY(sr_db_run_likely(&has_changed, db, SQL_CONTRACT_SAVE_STATE,
                            SR_ARGS(SR_INT(loaded->row), SR_INT(loaded->revision.written),
                                    SR_INT(loaded->revision.current + 1),
                                    SR_INT(loaded->pricing_epoch), SR_INT(updated_at),
                                    SR_TEXT(state_text), SR_INT(loaded->skips_stamp)),
                            pool));
    *is_stale = !has_changed;
    return NULL;
}

sr_error *sr_contract_annotate(sr_db *db, const sr_stored_contract *loaded, apr_pool_t *pool)
{
    const char *state = sr_state_encode(loaded->contract.document, &loaded->contract.state, pool);
    return sr_db_run(NULL, db, SQL_CONTRACT_ANNOTATE,
                     SR_ARGS(SR_INT(loaded->row), SR_INT(loaded->revision.written), SR_TEXT(state)),
                     pool);
}

sr_error *sr_predecessor_load(sr_predecessor *predecessor, sr_db *db, const char *shop, int64_t id,
                              apr_pool_t *pool)
{
    predecessor->contract = NULL;
    SR_TRY(sr_contract_head_load(&predecessor->head, db, shop, id, pool));
    if (!predecessor->head.row)
        return NULL;
    sr_stored_contract *stored = apr_palloc(pool, sizeof *stored);
    sr_error *error = sr_contract_load(stored, db, shop, id, pool);
    predecessor->contract = error ? NULL : &stored->contract;
    return error && error->code == SR_STORE_UNAVAILABLE ? error : NULL;
}

sr_error *sr_tombstones_load(apr_array_header_t **tombstones, sr_db *db, int64_t row,
                             apr_pool_t *pool)
{
    const sr_value *found = NULL;
    SR_TRY(sr_db_select_one(&found, db, SQL_DOCUMENT_TOMBSTONES, SR_ARGS(SR_INT(row)), pool));
    *tombstones = sr_tombstones_decode(apr_pstrdup(pool, found ? found[0].text : ""), pool);
    return NULL;
}

sr_error *sr_tombstones_save(sr_db *db, int64_t row, const apr_array_header_t *tombstones,
                             apr_pool_t *pool)
{
    const char *text = sr_tombstones_encode(tombstones, pool);
    return sr_db_run(NULL, db, SQL_DOCUMENT_SET_TOMBSTONES, SR_ARGS(SR_INT(row), SR_TEXT(text)),
                     pool);
}

const char *sr_contract_search_text(const char *name, const char *email, apr_pool_t *pool)
{
    const char *exact = sr_text_fold(email, pool);
    const char *plain = sr_text_plain(email, pool);
    bool differs = strcmp(exact, plain) != 0;
    return apr_pstrcat(pool, sr_text_plain(name, pool), differs ? " " : "", differs ? plain : "",
                       "\n", exact, NULL);
}

static sr_error *set_indexed(sr_db *db, int64_t row, const sr_document *document, apr_pool_t *pool)
{
    SR_TRY(sr_db_run(NULL, db, SQL_CONTRACT_SET_STATUS,
                     SR_ARGS(SR_INT(row), SR_TEXT(document->status)), pool));
    SR_TRY(sr_db_run(NULL, db, SQL_CONTRACT_SET_NEXT_BILLING,
                     SR_ARGS(SR_INT(row), SR_INT(document->next_billing_at)), pool));
    return sr_db_run(
        NULL, db, SQL_CONTRACT_SET_ORIGIN,
        SR_ARGS(SR_INT(row), SR_INT(document->customer_id), SR_INT(document->created_at)), pool);
}

static sr_error *put_row(sr_contract_head *head, sr_db *db, const char *shop,
                         const sr_contract *contract, const char *source_revision, apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    const char *state = sr_state_encode(document, &contract->state, pool);
    const char *search_text =
        sr_contract_search_text(document->customer_name, document->customer_email, pool);
    SR_TRY(sr_db_run(
        NULL, db, SQL_CONTRACT_PUT,
        SR_ARGS(SR_TEXT(shop), SR_INT(document->id), SR_INT(contract->state.updated_at),
                SR_TEXT(source_revision), SR_TEXT(document->status), SR_INT(document->customer_id),
                SR_TEXT(search_text), SR_INT(document->created_at),
                SR_INT(document->next_billing_at), SR_TEXT(state),
                SR_TEXT(document->billing_interval), SR_INT(document->billing_interval_count)),
        pool));
    /* RETURNING would cost SQLite more than this. */
    SR_TRY(sr_contract_head_load(head, db, shop, document->id, pool));
    head->customer_id = document->customer_id;
    return head->revision.written > 1 ? set_indexed(db, head->row, document, pool) : NULL;
}

/* Without an id, a customer is known by their address. */
static sr_error *note_past_owner(const sr_predecessor *predecessor, sr_db *db, const char *shop,
                                 const sr_document *document, apr_pool_t *pool)
{
    const sr_document *replaced = predecessor->contract ? predecessor->contract->document : NULL;
    int64_t id = replaced ? replaced->customer_id : predecessor->head.customer_id;
    const char *email = replaced ? replaced->customer_email : "";
    bool has_left = id ? id != document->customer_id
                       : *email && (document->customer_id ||
                                    !sr_text_equal_folded(email, document->customer_email));
    return has_left ? sr_past_owner_add(db, shop, document->id, id, email, pool) : NULL;
}

static sr_error *put_whole(sr_predecessor *predecessor, sr_db *db, const char *shop,
                           const sr_contract *contract, sr_value body,
                           const apr_array_header_t *tombstones, const char *source_revision,
                           apr_pool_t *pool)
{
    sr_contract_head *head = &predecessor->head;
    const sr_document *document = contract->document;
    const sr_document *replaced = predecessor->contract ? predecessor->contract->document : NULL;
    if (head->row)
        SR_TRY(note_past_owner(predecessor, db, shop, document, pool));
    if (head->row && !replaced)
        SR_TRY(sr_contract_terms_purge(db, head->row, pool));
    SR_TRY(put_row(head, db, shop, contract, source_revision, pool));
    SR_TRY(sr_contract_terms_replace(db, head->row, replaced, document, pool));
    SR_TRY(sr_products_note(db, shop, document, pool));
    if (!body.size)
        SR_TRY(sr_pack(&body, db, sr_document_encode(document, pool), pool));
    const char *removed = tombstones ? sr_tombstones_encode(tombstones, pool) : "";
    return sr_db_run(NULL, db, SQL_DOCUMENT_PUT, SR_ARGS(SR_INT(head->row), body, SR_TEXT(removed)),
                     pool);
}

sr_error *sr_contract_put_packed(sr_predecessor *predecessor, sr_db *db, const char *shop,
                                 const sr_contract *contract, sr_value packed,
                                 const apr_array_header_t *tombstones, const char *source_revision,
                                 apr_pool_t *pool)
{
    if (predecessor->head.row)
        SR_TRY(sr_document_keep_for_messages(db, shop, contract->document->id,
                                             predecessor->head.row, pool));
    return put_whole(predecessor, db, shop, contract, packed, tombstones, source_revision, pool);
}

sr_error *sr_contract_put(sr_predecessor *predecessor, sr_db *db, const char *shop,
                          const sr_contract *contract, const apr_array_header_t *tombstones,
                          const char *source_revision, apr_pool_t *pool)
{
    return sr_contract_put_packed(predecessor, db, shop, contract, (sr_value){0}, tombstones,
                                  source_revision, pool);
}

sr_error *sr_contract_redact(sr_predecessor *stored, sr_db *db, const char *shop,
                             const sr_document *document, apr_pool_t *pool)
{
    apr_array_header_t *tombstones = NULL;
    sr_contract contract = *stored->contract;
    contract.document = document;
    SR_TRY(sr_db_run(NULL, db, SR_DRIVERS_SQL(db, OUTBOX_DISCARD_MAIL),
                     SR_ARGS(SR_TEXT(shop), SR_INT(document->id), SR_INT(apr_time_now())), pool));
    SR_TRY(sr_tombstones_load(&tombstones, db, stored->head.row, pool));
    return put_whole(stored, db, shop, &contract, (sr_value){0}, tombstones,
                     stored->head.source_revision, pool);
}

sr_error *sr_contract_mark_erased(sr_db *db, int64_t row, apr_time_t erased_at, apr_pool_t *pool)
{
    return sr_db_run(NULL, db, SQL_CONTRACT_MARK_ERASED, SR_ARGS(SR_INT(row), SR_INT(erased_at)),
                     pool);
}

typedef struct contract_walk {
    sr_contract_visitor *visit;
    void *baton;
} contract_walk;

static sr_error *visit_id(sr_db *db, const sr_value *row, void *baton, apr_pool_t *iterpool)
{
    const contract_walk *walk = baton;
    return walk->visit(db, row[0].number, walk->baton, iterpool);
}

sr_error *sr_contracts_each(sr_db *db, const char *shop, sr_contract_visitor *visit, void *baton,
                            apr_pool_t *pool)
{
    return sr_db_walk(db, SQL_CONTRACT_IDS_AFTER, shop, "", visit_id,
                      &(contract_walk){visit, baton}, pool);
}
