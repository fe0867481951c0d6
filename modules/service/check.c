#include "service/check.h"

#include <apr_strings.h>

#include "domain/contract/contract_json.h"
#include "domain/contract/contract_read.h"
#include "domain/order/skips_json.h"
#include "domain/pricing/stated_prices.h"
#include "service/import/catch_up.h"
#include "service/import/request.h"
#include "store/maintenance.h"
#include "store/tables/catalog.h"
#include "store/tables/contract_terms.h"
#include "store/tables/contracts.h"
#include "store/tables/listings.h"
#include "store/tables/shops.h"

enum {
    MAX_PROBLEMS = 200
};

typedef struct checking {
    sr_check_report *report;
    const char *shop;
    sr_record_kind kind; /* of the records being visited */
} checking;

/* A failure of the database itself ends the check; anything else is a finding. */
static sr_error *note(const checking *work, const char *what, sr_error *error)
{
    apr_array_header_t *problems = work->report->problems;
    if (error && error->code == SR_STORE_UNAVAILABLE)
        return error;
    if (error && problems->nelts < MAX_PROBLEMS)
        APR_ARRAY_PUSH(problems, const char *) =
            apr_psprintf(problems->pool, "%s of %s: %s", what, work->shop, error->message);
    return NULL;
}

static sr_error *check_prices(const checking *work, sr_contract contract, apr_pool_t *pool)
{
    sr_decimal by_rules = 0;
    if (contract.state.price_source != SR_PRICES_BY_RULES) {
        sr_complete_prices(&contract, pool);
        work->report->unexplained_count +=
            sr_unexplained_line(&by_rules, &contract, pool) != SR_UNKNOWN;
        return NULL;
    }
    const sr_line_price *prices = sr_rule_prices(&contract, false, pool);
    for (int i = 0; i < contract.document->line_count; i++) {
        if (!contract.state.line_is_removed[i] &&
            !sr_line_price_equal(&contract.state.prices[i], &prices[i]))
            return sr_fail(pool, SR_INTERNAL_ERROR,
                           "the price of %s is not what its discounts give",
                           contract.document->lines[i].id);
    }
    return NULL;
}

static sr_error *check_removals(sr_db *db, const char *shop, const sr_contract *contract,
                                apr_pool_t *pool)
{
    const sr_document *document = contract->document;
    int removed = 0;
    for (int i = 0; i < document->line_count; i++)
        removed += contract->state.line_is_removed[i];
    if (removed == 0)
        return NULL;
    if (removed == document->line_count)
        return sr_fail(pool, SR_INTERNAL_ERROR, "every line has been removed");
    sr_listing logged;
    sr_activity_filter filter = {.entity_id = document->id, .event_type = "LINE_ITEM_REMOVED"};
    SR_TRY(sr_activity_list(&logged, db, shop, &filter, &(sr_page){.size = 1}, pool));
    if (logged.total >= removed)
        return NULL;
    bool was_pruned = false;
    SR_TRY(sr_activity_was_pruned(&was_pruned, db, shop, pool));
    if (!was_pruned)
        return sr_fail(pool, SR_INTERNAL_ERROR, "a removed line is missing from the activity log");
    return NULL;
}

static sr_error *check_skips(const sr_stored_contract *stored, apr_pool_t *pool)
{
    sr_skips skips;
    SR_TRY(sr_skips_decode(&skips, stored->skips_text, pool));
    if (stored->skips_stamp && !*stored->skips_text)
        return sr_fail(pool, SR_INTERNAL_ERROR, "its skips are missing");
    if (skips.lines->nelts == 0)
        return NULL;
    sr_error *refusal = sr_plan_skips(&stored->contract, stored->rules, skips.lines, pool)->refusal;
    return refusal ? sr_fail(pool, SR_INTERNAL_ERROR, "a skip breaks the shop's rules: %s",
                             refusal->message)
                   : NULL;
}

static sr_error *check_contract(sr_db *db, const checking *work, int64_t id, apr_pool_t *pool)
{
    const char *shop = work->shop;
    sr_stored_contract stored;
    SR_TRY(sr_contract_load(&stored, db, shop, id, pool));
    json_t *json = NULL;
    sr_document *document = NULL;
    SR_TRY(sr_contract_to_json(&json, &stored.contract, pool));
    SR_TRY(sr_document_read(&document, json, pool));
    if (document->id != id)
        return sr_fail(pool, SR_INTERNAL_ERROR, "it holds another contract's data");
    SR_TRY(check_removals(db, shop, &stored.contract, pool));
    SR_TRY(check_skips(&stored, pool));
    SR_TRY(check_prices(work, stored.contract, pool));
    return sr_contract_terms_check(db, stored.row, stored.contract.document, pool);
}

static sr_error *visit_contract(sr_db *db, int64_t id, void *baton, apr_pool_t *iterpool)
{
    const checking *work = baton;
    work->report->contract_count++;
    return note(work, apr_psprintf(iterpool, "contract %" APR_INT64_T_FMT, id),
                check_contract(db, work, id, iterpool));
}

/* Reads the record as an import of the shop's export would. */
static sr_error *check_record(sr_record_kind kind, const char *text, apr_pool_t *pool)
{
    json_t *json = NULL;
    SR_TRY(sr_json_parse(&json, text, strlen(text), pool));
    switch (kind) {
    case SR_RECORD_ATTEMPT:
        return sr_attempt_read(&(sr_attempt){0}, json, pool);
    case SR_RECORD_ONE_OFF:
        return sr_one_off_read(&(sr_one_off){0}, json, pool);
    case SR_RECORD_GROUP:
        return sr_group_read_stored(&(sr_group){0}, json, pool);
    default:
        return sr_collection_read(&(sr_collection){0}, json, pool);
    }
}

static sr_error *visit_record(const char *text, void *baton, apr_pool_t *iterpool)
{
    const checking *work = baton;
    const char *what =
        apr_psprintf(iterpool, "the record %s in the %s", sr_text_excerpt(text, iterpool),
                     SR_RECORD_SECTIONS[work->kind]);
    return note(work, what, check_record(work->kind, text, iterpool));
}

static sr_error *check_shop(sr_db *db, checking *work, apr_pool_t *pool)
{
    const sr_rules *rules = NULL;
    SR_TRY(note(work, "the rules", sr_shop_rules(&rules, db, work->shop, NULL, pool)));
    SR_TRY(sr_contracts_each(db, work->shop, visit_contract, work, pool));
    work->kind = SR_RECORD_ATTEMPT;
    SR_TRY(sr_attempts_each(db, work->shop, visit_record, work, pool));
    work->kind = SR_RECORD_ONE_OFF;
    SR_TRY(sr_one_offs_each(db, work->shop, visit_record, work, pool));
    work->kind = SR_RECORD_GROUP;
    SR_TRY(sr_catalog_each(db, work->shop, SR_GROUPS, visit_record, work, pool));
    work->kind = SR_RECORD_COLLECTION;
    return sr_catalog_each(db, work->shop, SR_COLLECTIONS, visit_record, work, pool);
}

static sr_error *check_all(sr_db *db, void *baton, apr_pool_t *pool)
{
    sr_check_report *report = baton;
    apr_array_header_t *shops = NULL;
    *report = (sr_check_report){.problems = apr_array_make(pool, 4, sizeof(const char *))};
    SR_TRY(sr_db_check(report->problems, db, pool));
    int64_t request = 0;
    SR_TRY(sr_vacuum_awaited(&request, db, pool));
    report->awaits_vacuum = request != 0;
    SR_TRY(sr_shop_list(&shops, db, pool));
    report->shop_count = shops->nelts;
    for (int i = 0; i < shops->nelts; i++)
        SR_TRY(check_shop(
            db, &(checking){.report = report, .shop = APR_ARRAY_IDX(shops, i, const char *)},
            pool));
    return NULL;
}

sr_error *sr_check(sr_check_report *report, sr_store *store, apr_pool_t *pool)
{
    SR_TRY(sr_finish_import(store, pool));
    return sr_store_snapshot(store, check_all, report, pool);
}
