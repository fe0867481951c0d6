/* An object is first skimmed for its members' names and places. That tells a shop file from a
 * GraphQL reply or a contract, and lets a shop file's sections be read in any order. */
#include <apr_strings.h>

#include "base/id.h"
#include "service/import/importer.h"
#include "store/tables/shops.h"

enum {
    MAX_WRAPPING = 8
};

static const char *const WRAPPERS[] = {
    "data", "subscriptionContracts", "subscriptionContract", "nodes", "edges", "node"};
/* A contract has a customer too, so these wrap only what has no id. */
static const char *const OWNERS[] = {"customer", "customers"};

static sr_error *read_value(sr_importer *importer, sr_record_kind kind, const char *place,
                            int depth, apr_pool_t *pool);

/* A large import has left out the records that changed nothing when it was committed. So all of it
 * must be applied before another may change them. */
static sr_error *check_turn(const sr_importer *importer, apr_pool_t *pool)
{
    sr_import *import = importer->import;
    if (!import->is_dry_run)
        SR_TRY(sr_shop_awaits_import(&import->was_overtaken, importer->db, importer->shop, pool));
    return import->was_overtaken ? sr_fail_store(pool, "a large import is being applied") : NULL;
}

sr_error *sr_import_choose_shop(sr_importer *importer, const char *named, apr_pool_t *pool)
{
    const char *given = importer->import->shop;
    const char *shop = named ? sr_text_fold(sr_text_trim(named, pool), pool) : given;
    if (!shop)
        return sr_fail(pool, SR_INVALID_BODY, "nothing here names its shop; pass --shop DOMAIN");
    if (!sr_shop_domain_is_valid(shop))
        return sr_fail(pool, SR_INVALID_BODY, "shop must be " SR_SHOP_DOMAIN_RULE ", not \"%s\"",
                       sr_text_excerpt(shop, pool));
    if (given && strcmp(given, shop) != 0)
        return sr_fail(pool, SR_FORBIDDEN, "%s is for the shop %s, and this import is for %s.",
                       importer->source->name, shop, given);
    if (sr_text_equal(importer->shop, shop))
        return NULL;
    importer->shop = apr_pstrdup(importer->pool, shop);
    apr_array_header_t *shops = importer->import->shops;
    if (shops && !sr_shops_have(shops, shop))
        APR_ARRAY_PUSH(shops, const char *) = apr_pstrdup(shops->pool, shop);
    if (importer->staging)
        return sr_staging_add_shop(importer->staging, shop, pool);
    SR_TRY(check_turn(importer, pool));
    return sr_shop_ensure(importer->db, shop, pool);
}

static bool ends_with(const char *text, const char *ending)
{
    return text && strlen(text) >= strlen(ending) &&
           strcmp(text + strlen(text) - strlen(ending), ending) == 0;
}

/* Outside a shop file's sections, only its fields say what a record is, and whose. */
static sr_error *import_loose_record(sr_importer *importer, json_t *json, int64_t offset,
                                     bool is_top_level, apr_pool_t *pool)
{
    sr_record_kind kind = sr_record_kind_of(json);
    const char *shop = importer->event_shop;
    if (!shop && kind != SR_RECORD_CONTRACT)
        shop = sr_text_or(sr_json_text(json, "shop"), NULL);
    if (shop || is_top_level || !importer->shop)
        SR_TRY(sr_import_choose_shop(importer, shop, pool));
    if (ends_with(importer->event_type, "billing-success") && kind == SR_RECORD_ATTEMPT &&
        !sr_json_get(json, "status")) {
        importer->origin.place_count = 0;
        if (json_object_set_new(json, "status", json_string("SUCCESS")) != 0)
            return sr_fail_memory("read a billing attempt", pool);
    }
    if (kind == SR_RECORD_CONTRACT && is_top_level && sr_is_bulk_row(json))
        return sr_import_bulk_row(importer, json, offset, pool);
    return sr_import_record(importer, kind, json, pool);
}

static sr_error *read_again(json_t **json, void *scanner, const sr_place *places, int count,
                            apr_pool_t *pool)
{
    (void)count;
    int64_t resume_at = sr_scanner_offset(scanner);
    sr_scanner_seek(scanner, places->offset);
    SR_TRY(sr_scanner_read(json, scanner, pool));
    sr_scanner_seek(scanner, resume_at);
    return NULL;
}

static sr_error *read_record(sr_importer *importer, sr_record_kind kind, const char *place,
                             bool is_top_level, apr_pool_t *pool)
{
    sr_scanner *scanner = importer->source->scanner;
    int64_t offset = importer->error_offset = sr_scanner_offset(scanner);
    json_t *json = NULL;
    bool is_loose = !place;
    importer->records++;
    place = place ? place : apr_psprintf(pool, "record %" APR_INT64_T_FMT, importer->records);
    SR_TRY(sr_error_at(sr_scanner_read(&json, scanner, pool), pool, "%s: ", place));
    if (!json_is_object(json))
        return sr_fail(pool, SR_INVALID_BODY, "%s must be a JSON object, not %s", place,
                       sr_text_excerpt(sr_json_dump(json, pool), pool));
    sr_place start = {.offset = offset};
    importer->origin =
        (sr_origin){importer->origin.source, {read_again, scanner}, &start, 1, false};
    sr_error *error = is_loose ? import_loose_record(importer, json, offset, is_top_level, pool)
                               : sr_import_record(importer, kind, json, pool);
    importer->origin = (sr_origin){.source = importer->origin.source};
    if (error) {
        const char *id = sr_json_scalar(sr_json_get(json, "id"), pool);
        return id ? sr_error_at(error, pool, "%s (id %s): ", place, sr_text_excerpt(id, pool))
                  : sr_error_at(error, pool, "%s: ", place);
    }
    importer->error_offset = -1;
    if (importer->import->show_progress)
        importer->import->show_progress(importer->source, importer->records);
    return NULL;
}

/* `section` names the elements in messages; without it they are counted as records. */
static sr_error *read_array(sr_importer *importer, sr_record_kind kind, const char *section,
                            int depth, apr_pool_t *pool)
{
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (int64_t index = 0;; index++) {
        bool has_element = false;
        apr_pool_clear(iterpool);
        SR_TRY(sr_scanner_next(&has_element, importer->source->scanner, index, ']', iterpool));
        if (!has_element)
            return NULL;
        const char *place =
            section ? apr_psprintf(iterpool, "%s[%" APR_INT64_T_FMT "]", section, index) : NULL;
        SR_TRY(kind == SR_RECORD_CONTRACT ? read_value(importer, kind, place, depth + 1, iterpool)
                                          : read_record(importer, kind, place, false, iterpool));
    }
}

/* Sections go in the order in which they depend on each other, whatever the file's. */
static sr_error *read_shop_file(sr_importer *importer, const sr_outline *file, apr_pool_t *pool)
{
    sr_scanner *scanner = importer->source->scanner;
    json_t *named = NULL;
    if (sr_outline_go_to(file, "shop"))
        SR_TRY(sr_scanner_read(&named, scanner, pool));
    SR_TRY(sr_import_choose_shop(
        importer, named ? sr_text_or(sr_json_text(named, ""), sr_json_dump(named, pool)) : NULL,
        pool));
    SR_TRY(sr_import_rules(importer, file, pool));
    for (sr_record_kind kind = 0; kind < SR_RECORD_KINDS; kind++) {
        const char *section = SR_RECORD_SECTIONS[kind];
        if (!sr_outline_go_to(file, section))
            continue;
        if (sr_scanner_peek(scanner) == 'n') {
            json_t *null = NULL;
            SR_TRY(sr_error_at(sr_scanner_read(&null, scanner, pool), pool, "%s: ", section));
            continue;
        }
        if (kind != SR_RECORD_CONTRACT && sr_scanner_peek(scanner) != '[')
            return sr_fail(pool, SR_INVALID_BODY, "%s must be an array", section);
        SR_TRY(read_value(importer, kind, section, 1, pool));
    }
    return sr_import_report_unused(importer, file, pool);
}

/* A reply with errors may have null where the discounts should be, so none of it is trusted. */
static sr_error *check_reply(sr_importer *importer, const sr_outline *reply, apr_pool_t *pool)
{
    sr_scanner *scanner = importer->source->scanner;
    json_t *errors = NULL;
    json_t *page = NULL;
    if (sr_outline_go_to(reply, "errors"))
        SR_TRY(sr_scanner_read(&errors, scanner, pool));
    if (json_array_size(errors) > 0 || json_is_string(errors))
        return sr_fail(pool, SR_INVALID_BODY, "the GraphQL reply has errors: %s",
                       sr_text_excerpt(sr_json_dump(errors, pool), pool));
    if (sr_outline_go_to(reply, "pageInfo"))
        SR_TRY(sr_scanner_read(&page, scanner, pool));
    if (json_is_true(sr_json_get(page, "hasNextPage")))
        sr_import_warn(importer, SR_WARN_INCOMPLETE, pool,
                       "%s: the list of contracts has a next page; import that too",
                       importer->source->name);
    return NULL;
}

/* A connection's nodes and edges say the same, unless one of them was left empty. */
static const char *find_wrapper(const sr_outline *object)
{
    sr_scanner *scanner = object->scanner;
    if (sr_outline_find(object, "edges") && sr_outline_go_to(object, "nodes")) {
        bool is_array = sr_scanner_peek(scanner) == '[';
        sr_scanner_seek(scanner, sr_scanner_offset(scanner) + 1);
        if (!is_array || sr_scanner_peek(scanner) == ']')
            return "edges";
    }
    const char *wrapper = sr_outline_find_any(object, WRAPPERS, SR_COUNT(WRAPPERS));
    if (wrapper || sr_outline_find(object, "id") || sr_outline_find(object, "shop"))
        return wrapper;
    return object->members->nelts == 1 ? sr_outline_find_any(object, OWNERS, SR_COUNT(OWNERS))
                                       : NULL;
}

/* Leaves *text as it is unless the member is a string. */
static sr_error *read_text(const char **text, const sr_outline *object, const char *name,
                           apr_pool_t *pool)
{
    json_t *value = NULL;
    if (sr_outline_go_to(object, name) && sr_scanner_peek(object->scanner) == '"')
        SR_TRY(sr_scanner_read(&value, object->scanner, pool));
    *text = sr_text_or(sr_json_text(value, ""), *text);
    return NULL;
}

/* An event is a wrapper that may have a type and name its shop. */
static sr_error *read_wrapped(sr_importer *importer, const sr_outline *object, const char *wrapper,
                              const char *place, int depth, apr_pool_t *pool)
{
    const char *outer_shop = importer->event_shop;
    const char *outer_type = importer->event_type;
    SR_TRY(read_text(&importer->event_shop, object, "shop", pool));
    SR_TRY(read_text(&importer->event_type, object, "type", pool));
    if (ends_with(importer->event_type, "-removed"))
        return sr_fail(pool, SR_INVALID_BODY,
                       "the event %s reports a removal, which an import cannot make",
                       sr_text_excerpt(importer->event_type, pool));
    sr_outline_go_to(object, wrapper);
    if (sr_scanner_peek(object->scanner) == 'n')
        return sr_fail(pool, SR_INVALID_BODY, "%s is null: there is no contract here", wrapper);
    SR_TRY(read_value(importer, SR_RECORD_CONTRACT, place, depth + 1, pool));
    importer->event_shop = outer_shop;
    importer->event_type = outer_type;
    return NULL;
}

static bool is_shop_file(const sr_outline *object, const char *wrapper)
{
    return !sr_outline_find(object, "id") &&
           (sr_has_sections(object) || (sr_outline_find(object, "shop") && !wrapper));
}

static sr_error *read_value(sr_importer *importer, sr_record_kind kind, const char *place,
                            int depth, apr_pool_t *pool)
{
    sr_scanner *scanner = importer->source->scanner;
    int first = sr_scanner_peek(scanner);
    int64_t start = sr_scanner_offset(scanner);
    if (depth > MAX_WRAPPING)
        return sr_fail(pool, SR_INVALID_BODY, "records are nested deeper than %d levels",
                       MAX_WRAPPING);
    if (first == '[')
        return read_array(importer, kind, place, depth, pool);
    if (first != '{')
        return read_record(importer, kind, place, false, pool);

    sr_outline object;
    SR_TRY(sr_outline_skim(&object, scanner, pool));
    apr_pool_t *scratch_pool = NULL;
    apr_pool_create(&scratch_pool, pool);
    SR_TRY(check_reply(importer, &object, scratch_pool));
    apr_pool_destroy(scratch_pool);
    const char *wrapper = find_wrapper(&object);
    if (depth == 0 && is_shop_file(&object, wrapper)) {
        SR_TRY(read_shop_file(importer, &object, pool));
    } else if (wrapper) {
        SR_TRY(read_wrapped(importer, &object, wrapper, place, depth, pool));
    } else {
        sr_scanner_seek(scanner, start);
        /* Bulk rows stand alone, or in the one array that jq --slurp makes of them. */
        return read_record(importer, kind, place, depth <= 1 && !place, pool);
    }
    sr_scanner_seek(scanner, object.end);
    return NULL;
}

sr_error *sr_import_source_read(sr_importer *importer)
{
    sr_scanner *scanner = importer->source->scanner;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, importer->pool);
    if (sr_scanner_peek(scanner) == SR_SCANNER_END)
        return sr_fail(iterpool, SR_INVALID_BODY, "it is empty");
    while (sr_scanner_peek(scanner) != SR_SCANNER_END) {
        apr_pool_clear(iterpool);
        SR_TRY(read_value(importer, SR_RECORD_CONTRACT, NULL, 0, iterpool));
    }
    return sr_scanner_check(scanner, iterpool);
}
