#include <apr_strings.h>

#include "base/id.h"
#include "base/json/fields.h"
#include "domain/contract/contract.h"
#include "service/import/importer.h"
#include "store/tables/bulk_rows.h"

enum {
    CONTRACTS_AT_ONCE = 100,
    MAX_CHILD_ROWS = 20000
};

/* The connection of a contract that a child row belongs in; NULL if we keep none of its kind. */
static const char *connection_of(const json_t *row)
{
    static const char *const CONNECTIONS[][2] = {{"SubscriptionLine", "lines"},
                                                 {"SubscriptionManualDiscount", "discounts"},
                                                 {"SubscriptionBillingAttempt", "billingAttempts"}};
    const char *id = sr_text_or(sr_json_text(row, "id"), "");
    for (int i = 0; i < SR_COUNT(CONNECTIONS); i++) {
        if (sr_gid_tail(id, CONNECTIONS[i][0]))
            return CONNECTIONS[i][1];
    }
    return NULL;
}

bool sr_is_bulk_row(const json_t *json)
{
    return !sr_json_get(json, "lines");
}

sr_error *sr_import_bulk_row(sr_importer *importer, const json_t *json, int64_t offset,
                             apr_pool_t *pool)
{
    const char *parent = sr_json_text(json, "__parentId");
    const char *id = sr_text_or(sr_json_text(json, "id"), "");
    int64_t contract_id = 0;
    if (!parent || sr_gid_tail(id, "SubscriptionContract")) {
        SR_TRY(sr_refuse_list_row(json, pool));
        SR_TRY(sr_field_id(&contract_id, json, "id", "SubscriptionContract", SR_REQUIRED, pool));
        parent = "";
    } else if (!*parent || !sr_text_starts_with(id, SR_GID_PREFIX)) {
        return sr_field_error(json, *parent ? "id" : "__parentId",
                              "a gid, which says what the row is", pool);
    } else if (!connection_of(json)) {
        const char *what =
            apr_psprintf(pool, "the row %s is not a line, discount or billing attempt",
                         sr_text_excerpt(id, pool));
        sr_import_warn(importer, SR_WARN_UNKNOWN_NAME, pool, "%s: %s, and was ignored",
                       importer->source->name, what);
        sr_import_note_unknown(importer, what);
        return NULL;
    }
    importer->has_bulk_rows = true;
    if (importer->staging)
        SR_TRY(sr_staging_flush_if_due(importer->staging, pool));
    return sr_bulk_row_add(importer->db, parent, offset, sr_json_dump(json, pool), pool);
}

/* A contract that is put together from its rows, which are held to the size of one record. */
typedef struct joining {
    sr_importer *importer;
    int64_t size;
    apr_pool_t *pool;
} joining;

static sr_error *parse_row(json_t **json, joining *work, const char *text)
{
    size_t length = strlen(text);
    work->size += sr_json_size(text, length);
    SR_TRY(sr_json_check_size(work->size, SR_JSON_RECORD_SIZE, work->pool));
    return sr_json_parse(json, text, length, work->pool);
}

/* `result` is that of a jansson call that adds to a container. */
static sr_error *check_added(int result, apr_pool_t *pool)
{
    return result == 0 ? NULL : sr_fail_memory("join a contract's rows", pool);
}

static sr_error *append_to(json_t *owner, const char *name, json_t *element, apr_pool_t *pool)
{
    if (!json_is_array(json_object_get(owner, name)))
        json_object_set_new(owner, name, json_array());
    return check_added(json_array_append(json_object_get(owner, name), element), pool);
}

/* Of json_t *, without their __parentId. */
static sr_error *take_children(apr_array_header_t **children, joining *work, const char *parent)
{
    apr_pool_t *pool = work->pool;
    apr_array_header_t *rows = NULL;
    SR_TRY(sr_bulk_rows_take(&rows, work->importer->db, parent, MAX_CHILD_ROWS + 1, pool));
    *children = apr_array_make(pool, rows->nelts, sizeof(json_t *));
    if (rows->nelts > MAX_CHILD_ROWS)
        return sr_fail(pool, SR_INVALID_BODY, "it has more than %d child rows", MAX_CHILD_ROWS);
    for (int i = 0; i < rows->nelts; i++) {
        json_t **child = apr_array_push(*children);
        SR_TRY(parse_row(child, work, APR_ARRAY_IDX(rows, i, sr_bulk_row).json));
        json_object_del(*child, "__parentId");
    }
    return NULL;
}

static sr_error *attach_entitled_lines(joining *work, json_t *discount)
{
    apr_array_header_t *lines = NULL;
    SR_TRY(take_children(&lines, work, sr_json_text(discount, "id")));
    if (lines->nelts > 0 && !json_is_object(json_object_get(discount, "entitledLines")))
        json_object_set_new(discount, "entitledLines", json_object());
    for (int i = 0; i < lines->nelts; i++)
        SR_TRY(append_to(json_object_get(discount, "entitledLines"), "lines",
                         APR_ARRAY_IDX(lines, i, json_t *), work->pool));
    return NULL;
}

static sr_error *join_contract(joining *work, json_t *contract, int64_t id)
{
    apr_pool_t *pool = work->pool;
    apr_array_header_t *children = NULL;
    SR_TRY(take_children(&children, work, sr_gid_make("SubscriptionContract", id, pool)));
    for (int i = 0; i < children->nelts; i++) {
        json_t *child = APR_ARRAY_IDX(children, i, json_t *);
        const char *connection = connection_of(child);
        if (strcmp(connection, "discounts") == 0)
            SR_TRY(attach_entitled_lines(work, child));
        SR_TRY(append_to(contract, connection, child, pool));
    }
    json_t *attempts = json_object_get(contract, "billingAttempts");
    if (json_is_array(attempts))
        SR_TRY(check_added(
            json_object_set_new(contract, "billingAttempts", json_pack("{sO}", "nodes", attempts)),
            pool));
    return sr_import_record(work->importer, SR_RECORD_CONTRACT, contract, pool);
}

static sr_error *join_row(sr_importer *importer, const sr_bulk_row *row, apr_pool_t *pool)
{
    json_t *contract = NULL;
    int64_t id = 0;
    importer->error_offset = row->offset;
    joining *work = apr_palloc(pool, sizeof *work);
    *work = (joining){.importer = importer, .pool = pool};
    sr_json_release_if_large(&work->size, pool);
    SR_TRY(parse_row(&contract, work, row->json));
    SR_TRY(sr_field_id(&id, contract, "id", "SubscriptionContract", SR_REQUIRED, pool));
    SR_TRY(sr_error_at(join_contract(work, contract, id), pool, "contract %" APR_INT64_T_FMT ": ",
                       id));
    if (importer->import->show_progress)
        importer->import->show_progress(importer->source, ++importer->records);
    return NULL;
}

sr_error *sr_import_bulk_finish(sr_importer *importer)
{
    apr_pool_t *page_pool = NULL;
    apr_pool_create(&page_pool, importer->pool);
    apr_array_header_t *rows = NULL;
    do {
        apr_pool_t *iterpool = NULL;
        apr_pool_clear(page_pool);
        apr_pool_create(&iterpool, page_pool);
        SR_TRY(sr_bulk_rows_take(&rows, importer->db, "", CONTRACTS_AT_ONCE, page_pool));
        for (int i = 0; i < rows->nelts; i++) {
            apr_pool_clear(iterpool);
            SR_TRY(join_row(importer, &APR_ARRAY_IDX(rows, i, sr_bulk_row), iterpool));
        }
    } while (rows->nelts > 0);
    SR_TRY(sr_bulk_rows_first_left(&importer->error_offset, importer->db, page_pool));
    if (importer->error_offset >= 0)
        return sr_fail(page_pool, SR_INVALID_BODY,
                       "__parentId names no contract or discount row of this file");
    return NULL;
}
