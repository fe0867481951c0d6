/* Rows, into a real database that has a contract with discounts. Whatever is accepted must give
 * JSON that imports again, and what is refused must name its line. Every input is rolled back. */
#include "fuzz.h"

#include "base/text/encoding.h"
#include "domain/contract/contract_json.h"
#include "domain/contract/contract_read.h"
#include "service/import/importer.h"
#include "service/import/rows/rows.h"
#include "store/tables/contracts.h"

#define SHOP "demo-coffee.myshopify.com"

static const char STORED[] =
    "{\"shop\":\"" SHOP "\",\"settings\":{\"timeZone\":\"Europe/Berlin\"},\"contracts\":[{\"id\":1,"
    "\"deliveryPrice\":4,\"currencyCode\":\"EUR\",\"totalPrice\":9,\"customer\":{\"id\":5},"
    "\"lines\":[{\"id\":1,\"quantity\":2,\"currentPrice\":3},"
    "{\"id\":2,\"quantity\":1,\"currentPrice\":7}],"
    "\"discounts\":[{\"id\":1,\"value\":{\"amount\":2}},{\"id\":2,\"value\":{\"percentage\":5}}]}]"
    "}";

static sr_error *exercise_contract(sr_db *db, int64_t id, void *baton, apr_pool_t *pool)
{
    (void)baton;
    sr_stored_contract stored;
    json_t *json = NULL;
    sr_document *document = NULL;
    REQUIRE(!sr_contract_load(&stored, db, SHOP, id, pool));
    REQUIRE(!sr_contract_to_json(&json, &stored.contract, pool));
    REQUIRE(!sr_document_read(&document, json, pool));
    REQUIRE(document->line_count == stored.contract.document->line_count);
    return NULL;
}

static sr_error *import_and_roll_back(sr_db *db, void *import, apr_pool_t *pool)
{
    sr_error *error = sr_import_sources(import, NULL, db, pool);
    REQUIRE(!error || (error->code == SR_INVALID_BODY && sr_utf8_is_valid(error->message) &&
                       sr_text_starts_with(error->message, "input, line ")));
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

static bool open_text(sr_import_source *source, const char *text, size_t length, apr_pool_t *pool)
{
    apr_file_t *file = NULL;
    REQUIRE(!sr_temp_file(&file, pool) && !sr_temp_file_write(file, text, length, pool));
    return !sr_scanner_open(&source->scanner, file, pool);
}

void fuzz_one(const char *text, size_t length, apr_pool_t *pool)
{
    sr_import_source sources[] = {{.name = "stored"}, {.name = "input"}};
    sr_import import = {.sources = sources, .source_count = SR_COUNT(sources), .shop = SHOP};
    REQUIRE(open_text(&sources[0], STORED, strlen(STORED), pool));
    if (!open_text(&sources[1], text, length, pool) ||
        !sr_source_has_rows(sources[1].scanner, pool))
        return;
    sr_error *error = sr_store_write(
        the_store(), &(sr_write){.work = import_and_roll_back, .baton = &import}, pool);
    REQUIRE(error && error->code == SR_INVALID_BODY);
}
