/* The whole import, into a real database. Whatever it accepts must load, lose a line, and give
 * JSON that imports again. Every input is rolled back. */
#include "fuzz.h"

#include "base/text/encoding.h"
#include "domain/contract/contract_json.h"
#include "domain/contract/contract_read.h"
#include "domain/edit/kinds.h"
#include "service/import/importer.h"
#include "store/tables/contracts.h"

#define SHOP "demo-coffee.myshopify.com"

static sr_error *exercise_contract(sr_db *db, int64_t id, void *baton, apr_pool_t *pool)
{
    (void)baton;
    sr_stored_contract stored;
    REQUIRE(!sr_contract_load(&stored, db, SHOP, id, pool));
    if (stored.contract.document->line_count == 0)
        return NULL;
    sr_edit edit = {.ids = &stored.contract.document->lines[0].id, .count = 1};
    const sr_plan *plan = sr_plan_edit(&stored.contract, stored.rules, &edit, 0, pool);
    sr_buffer *text = sr_buffer_make(pool, 0);
    sr_put_contract(text, &plan->after, false);
    json_t *json = NULL;
    sr_document *document = NULL;
    REQUIRE(!sr_json_parse(&json, text->data, text->length, pool));
    REQUIRE(!sr_document_read(&document, json, pool));
    REQUIRE(document->line_count == stored.contract.document->line_count - plan->step_count);
    return NULL;
}

static sr_error *import_and_roll_back(sr_db *db, void *import, apr_pool_t *pool)
{
    SR_TRY(sr_import_sources(import, NULL, db, pool));
    REQUIRE(!sr_contracts_each(db, SHOP, exercise_contract, NULL, pool));
    return sr_fail(pool, SR_INVALID_BODY, "rolled back");
}

/* make fuzz runs each target in a scratch folder. */
static sr_store *the_store(void)
{
    static sr_store *store;
    apr_pool_t *pool = NULL;
    if (!store)
        REQUIRE(apr_pool_create(&pool, NULL) == APR_SUCCESS &&
                !sr_store_create(&store, "fuzz.db", apr_time_from_sec(60), pool) &&
                !sr_store_migrate(&(sr_migration){0}, store, pool));
    return store;
}

void fuzz_one(const char *text, size_t length, apr_pool_t *pool)
{
    apr_file_t *file = NULL;
    sr_import_source source = {.name = "input"};
    sr_import import = {.sources = &source, .source_count = 1, .shop = SHOP};
    REQUIRE(!sr_temp_file(&file, pool) && !sr_temp_file_write(file, text, length, pool));
    sr_error *error = sr_scanner_open(&source.scanner, file, pool);
    if (!error)
        error = sr_store_write(the_store(),
                               &(sr_write){.work = import_and_roll_back, .baton = &import}, pool);
    REQUIRE(error && (error->code == SR_INVALID_BODY || error->code == SR_FORBIDDEN));
}
