#include "service/export.h"

#include "domain/contract/contract_json.h"
#include "service/import/catch_up.h"
#include "store/tables/catalog.h"
#include "store/tables/contracts.h"
#include "store/tables/shops.h"
#include "store/tables/skips.h"

typedef struct exporting {
    FILE *stream;
    const char *shop;
    bool has_begun;
    bool is_first_record;
    bool has_skips;
} exporting;

static void write_text(const exporting *work, const char *text)
{
    /* A failure sticks to the stream, where the caller finds it. */
    (void)fputs(text, work->stream);
}

static sr_error *write_record(const char *json, void *baton, apr_pool_t *iterpool)
{
    (void)iterpool;
    exporting *work = baton;
    write_text(work, work->is_first_record ? "\n" : ",\n");
    write_text(work, json);
    work->is_first_record = false;
    return NULL;
}

static sr_error *write_contract(sr_db *db, int64_t id, void *baton, apr_pool_t *iterpool)
{
    const exporting *work = baton;
    sr_stored_contract stored;
    SR_TRY(sr_contract_load(&stored, db, work->shop, id, iterpool));
    sr_buffer *json = sr_contract_buffer(&stored.contract, iterpool);
    sr_put_contract(json, &stored.contract, false);
    return write_record(json->data, baton, iterpool);
}

static void open_section(exporting *work, const char *opening)
{
    write_text(work, opening);
    work->is_first_record = true;
}

/* Releases from before skips would warn of an empty section. */
static sr_error *write_skips(sr_db *db, const sr_skips_record *record, void *baton,
                             apr_pool_t *iterpool)
{
    (void)db;
    exporting *work = baton;
    sr_buffer *json = sr_buffer_make(iterpool, 511);
    if (!work->has_skips)
        open_section(work, "],\n\"skips\":[");
    work->has_skips = true;
    sr_put_skips_record(json, record);
    return write_record(json->data, baton, iterpool);
}

static sr_error *write_shop(sr_db *db, void *baton, apr_pool_t *pool)
{
    exporting *work = baton;
    json_t *rules = NULL;
    if (work->has_begun)
        return sr_fail_store(pool, "the connection was lost in mid-export");
    SR_TRY(sr_shop_rules_json(&rules, db, work->shop, pool));
    if (!rules)
        return sr_fail(pool, SR_INVALID_PARAMETER, "the database has no shop %s", work->shop);
    sr_buffer *head = sr_buffer_make(pool, 1023);
    sr_put_char(head, '{');
    sr_put_text_member(head, "shop", work->shop);
    sr_put_format(head, ",\n%s\n\"contracts\":[", sr_json_members(rules, pool));
    work->has_begun = true;
    open_section(work, head->data);
    SR_TRY(sr_contracts_each(db, work->shop, write_contract, work, pool));
    open_section(work, "],\n\"billingAttempts\":[");
    SR_TRY(sr_attempts_each(db, work->shop, write_record, work, pool));
    open_section(work, "],\n\"oneOffs\":[");
    SR_TRY(sr_one_offs_each(db, work->shop, write_record, work, pool));
    open_section(work, "],\n\"groups\":[");
    SR_TRY(sr_catalog_each(db, work->shop, SR_GROUPS, write_record, work, pool));
    open_section(work, "],\n\"collections\":[");
    SR_TRY(sr_catalog_each(db, work->shop, SR_COLLECTIONS, write_record, work, pool));
    SR_TRY(sr_skips_each(db, work->shop, write_skips, work, pool));
    write_text(work, "]}\n");
    return NULL;
}

sr_error *sr_export(FILE *stream, sr_store *store, const char *shop, apr_pool_t *pool)
{
    SR_TRY(sr_finish_import(store, pool));
    return sr_snapshot_of_shop(store, shop, write_shop,
                               &(exporting){.stream = stream, .shop = shop}, pool);
}
