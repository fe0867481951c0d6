#include "base/asset.h"
#include "httpd/routes/handlers.h"
#include "service/backend.h"
#include "service/deliveries.h"
#include "service/import/import.h"
#include "service/privacy/disclosure.h"
#include "service/privacy/erasure.h"
#include "store/maintenance.h"

static sr_error *read_maps(sr_import *import, const sr_query *query)
{
    apr_array_header_t *maps = apr_array_make(query->pool, 1, sizeof(const char *));
    for (int i = 0; i < query->parameters->nelts; i++) {
        const sr_parameter *given = &APR_ARRAY_IDX(query->parameters, i, sr_parameter);
        if (strcmp(given->name, "map") != 0)
            continue;
        if (given->is_malformed)
            return sr_fail(query->pool, SR_INVALID_PARAMETER,
                           "The parameter map must be percent-encoded UTF-8.");
        APR_ARRAY_PUSH(maps, const char *) = given->value;
    }
    import->maps = maps;
    return NULL;
}

sr_error *sr_handle_import(sr_exchange *exchange)
{
    apr_pool_t *pool = exchange->pool;
    sr_import_source source = {.name = "The body"};
    sr_import import = {.sources = &source, .source_count = 1};
    SR_TRY(sr_query_bool(&import.is_forced, exchange->query, "force"));
    SR_TRY(sr_query_text(&import.as_of, exchange->query, "asOf"));
    SR_TRY(sr_query_text(&import.changes_through, exchange->query, "changesThrough"));
    SR_TRY(read_maps(&import, exchange->query));
    SR_TRY(sr_error_at(sr_scanner_open(&source.scanner, exchange->body_file, pool), pool, "%s ",
                       source.name));
    return sr_import_upload(&exchange->answer, &exchange->call, &import, pool);
}

sr_error *sr_handle_retry(sr_exchange *exchange)
{
    int64_t id = 0;
    SR_TRY(sr_path_id(&id, exchange));
    return sr_retry_delivery(&exchange->answer, &exchange->call, id, exchange->pool);
}

sr_error *sr_handle_discard(sr_exchange *exchange)
{
    int64_t id = 0;
    SR_TRY(sr_path_id(&id, exchange));
    return sr_discard_delivery(&exchange->answer, &exchange->call, id, exchange->pool);
}

sr_error *sr_handle_customer_data(sr_exchange *exchange)
{
    int64_t id = 0;
    SR_TRY(sr_path_id(&id, exchange));
    return sr_disclose_customer(&exchange->answer, &exchange->call, id, exchange->pool);
}

sr_error *sr_handle_erase(sr_exchange *exchange)
{
    int64_t id = 0;
    SR_TRY(sr_path_id(&id, exchange));
    return sr_erase_customer(&exchange->answer, &exchange->call, id, exchange->pool);
}

sr_error *sr_handle_shopify_webhook(sr_exchange *exchange)
{
    const apr_table_t *headers = exchange->request->headers_in;
    const char *domain = sr_text_or(apr_table_get(headers, "X-Shopify-Shop-Domain"), "");
    const sr_shop *shop = apr_hash_get(exchange->site->shops, sr_text_fold(domain, exchange->pool),
                                       APR_HASH_KEY_STRING);
    if (!shop || !shop->backend->receive_webhook)
        return sr_webhook_is_forged(exchange->pool);
    SR_TRY(shop->backend->receive_webhook(
        &exchange->answer, shop, &(sr_inbound_webhook){headers, exchange->body}, exchange->pool));
    exchange->call.shop = shop;
    return NULL;
}

sr_error *sr_handle_health(sr_exchange *exchange)
{
    static const char BODY[] = "{\"status\":\"ok\"}";
    SR_TRY(sr_store_ping(exchange->site->store, exchange->pool));
    exchange->answer = (sr_answer){.status = HTTP_OK, .body = BODY, .length = strlen(BODY)};
    return NULL;
}

sr_error *sr_handle_openapi(sr_exchange *exchange)
{
    const sr_asset *file = sr_asset_find("htdocs", "openapi.json");
    exchange->answer = (sr_answer){.status = HTTP_OK, .body = file->data, .length = file->length};
    return NULL;
}
