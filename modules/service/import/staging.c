#include "service/import/staging.h"

#include <apr_strings.h>

#include "base/crypto.h"
#include "base/time/timestamp.h"
#include "store/codec/packing.h"
#include "store/engine/scratch.h"
#include "store/tables/shops.h"

enum {
    BATCH_BYTES = 512 << 10,
    BATCH_RECORDS = 500
};

static void start_batch(sr_staging *staging)
{
    apr_pool_clear(staging->batch_pool);
    staging->batch = apr_array_make(staging->batch_pool, BATCH_RECORDS, sizeof(sr_staged_record));
    staging->batch_bytes = 0;
}

sr_error *sr_staging_start(sr_staging *staging, const sr_import *import, sr_store *store,
                           apr_pool_t *pool)
{
    const sr_call *call = import->call ? import->call : &(sr_call){0};
    *staging = (sr_staging){.store = store,
                            .is_dry_run = import->is_dry_run,
                            .pool = pool,
                            .row = {.id = 1 + sr_random_below(INT64_MAX - 1),
                                    .status = SR_STAGED_STAGING,
                                    .touched_at = apr_time_now(),
                                    .is_forced = import->is_forced,
                                    .changes_through = import->position,
                                    .shop = call->shop ? call->shop->domain : NULL,
                                    .actor = sr_actor_of(&call->principal, pool),
                                    .client_ip = call->client_ip,
                                    .idempotency_key = call->idempotency_key,
                                    .fingerprint = call->fingerprint},
                            .rules = apr_array_make(pool, 1, sizeof(sr_staged_rules))};
    apr_pool_create(&staging->batch_pool, pool);
    start_batch(staging);
    return sr_scratch_open(&staging->scratch, pool);
}

typedef struct stored_query {
    const char *shop;
    sr_record_kind kind;
    int64_t id;
    sr_billing_head *head;
    json_t *rules;
} stored_query;

static sr_error *read_rules(sr_db *db, void *baton, apr_pool_t *pool)
{
    stored_query *query = baton;
    return sr_shop_rules_json(&query->rules, db, query->shop, pool);
}

sr_error *sr_staging_add_shop(sr_staging *staging, const char *shop, apr_pool_t *pool)
{
    stored_query query = {.shop = shop};
    SR_TRY(read_rules(staging->scratch, &query, pool));
    if (query.rules)
        return NULL;
    /* Damaged rules stop only what needs them, and that is found out at the commit. */
    sr_error *error = sr_store_read(staging->store, read_rules, &query, pool);
    if (error && error->code == SR_STORE_UNAVAILABLE)
        return error;
    return query.rules ? sr_shop_save(staging->scratch, shop, query.rules, false, pool)
                       : sr_shop_ensure(staging->scratch, shop, pool);
}

sr_error *sr_record_head_load(sr_billing_head *head, sr_db *db, const char *shop,
                              sr_record_kind kind, int64_t id, apr_pool_t *pool)
{
    if (kind == SR_RECORD_ATTEMPT)
        return sr_attempt_head_load(head, db, shop, id, pool);
    if (kind == SR_RECORD_ONE_OFF)
        return sr_one_off_head_load(head, db, shop, id, pool);
    sr_contract_head contract;
    SR_TRY(sr_contract_head_load(&contract, db, shop, id, pool));
    *head = (sr_billing_head){.contract_id = contract.row ? id : 0,
                              .updated_at = contract.updated_at,
                              .is_of_erased_contract = contract.erased_at != 0,
                              .has_skips = contract.has_skips};
    return NULL;
}

static sr_error *read_head(sr_db *db, void *baton, apr_pool_t *pool)
{
    const stored_query *query = baton;
    return sr_record_head_load(query->head, db, query->shop, query->kind, query->id, pool);
}

sr_error *sr_staging_head_load(sr_billing_head *head, sr_staging *staging, const char *shop,
                               sr_record_kind kind, int64_t id, apr_pool_t *pool)
{
    *head = (sr_billing_head){0};
    SR_TRY(sr_scratch_owner(&head->contract_id, staging->scratch, shop, kind, id, pool));
    if (head->contract_id)
        return NULL;
    return sr_store_read(staging->store, read_head, &(stored_query){shop, kind, id, head, NULL},
                         pool);
}

sr_error *sr_staging_keep_private(const sr_staging *staging, sr_staged_record record,
                                  apr_pool_t *pool)
{
    SR_TRY(sr_pack(&record.packed, staging->scratch, record.body, pool));
    return sr_staged_record_add(staging->scratch, staging->row.id, &record, pool);
}

sr_error *sr_staging_put(sr_staging *staging, sr_staged_record record, apr_pool_t *pool)
{
    SR_TRY(sr_pack(&record.packed, staging->scratch, record.body, pool));
    if (record.kind < SR_RECORD_KINDS) {
        staging->staged_count++;
        staging->staged_bytes += strlen(record.body);
    }
    staging->batch_bytes += record.packed.size;
    record.shop = apr_pstrdup(staging->batch_pool, record.shop);
    record.if_match = apr_pstrdup(staging->batch_pool, record.if_match);
    record.packed.text = apr_pmemdup(staging->batch_pool, record.packed.text, record.packed.size);
    record.body = NULL;
    APR_ARRAY_PUSH(staging->batch, sr_staged_record) = record;
    return NULL;
}

sr_error *sr_staging_add(sr_staging *staging, sr_staged_record record, int64_t id,
                         const sr_origin *origin, apr_pool_t *pool)
{
    bool is_omitted = false;
    if (record.contract_id)
        SR_TRY(sr_scratch_owner_put(staging->scratch, record.shop, record.kind, id,
                                    record.contract_id, pool));
    if (record.kind == SR_RECORD_CONTRACT)
        staging->last_contract_id = id;
    record.place = ++staging->record_count;
    if (staging->is_dry_run)
        return sr_staging_keep_private(staging, record, pool);
    if (staging->sift)
        SR_TRY(staging->sift(&is_omitted, staging->sieve, &record, id, origin, pool));
    if (!is_omitted)
        SR_TRY(sr_staging_put(staging, record, pool));
    return sr_staging_flush_if_due(staging, pool);
}

sr_error *sr_staging_write_rest(const sr_staging *staging, sr_db *db, apr_pool_t *pool)
{
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < staging->batch->nelts; i++) {
        apr_pool_clear(iterpool);
        SR_TRY(sr_staged_record_add(db, staging->row.id,
                                    &APR_ARRAY_IDX(staging->batch, i, sr_staged_record), iterpool));
    }
    return NULL;
}

static sr_error *write_batch(sr_db *db, void *baton, apr_pool_t *pool)
{
    const sr_staging *staging = baton;
    SR_TRY(staging->added_at ? sr_staged_import_update(db, &staging->row, SR_STAGED_STAGING, pool)
                             : sr_staged_import_add(db, &staging->row, pool));
    return sr_staging_write_rest(staging, db, pool);
}

sr_error *sr_staging_flush(sr_staging *staging, apr_pool_t *pool)
{
    staging->row.touched_at = apr_time_now();
    SR_TRY(
        sr_store_write(staging->store, &(sr_write){.work = write_batch, .baton = staging}, pool));
    if (!staging->added_at)
        staging->added_at = sr_monotonic_now();
    start_batch(staging);
    return NULL;
}

bool sr_staging_is_full(const sr_staging *staging)
{
    return staging->batch->nelts >= BATCH_RECORDS || staging->batch_bytes >= BATCH_BYTES;
}

sr_error *sr_staging_flush_if_due(sr_staging *staging, apr_pool_t *pool)
{
    bool is_due = sr_staging_is_full(staging) ||
                  ((staging->added_at || staging->batch->nelts > 0) &&
                   apr_time_now() - staging->row.touched_at >= SR_TOUCH_INTERVAL);
    return is_due ? sr_staging_flush(staging, pool) : NULL;
}
