#include "httpd/routes/table.h"

#include <apr_strings.h>
#include <http_protocol.h>

#include "base/id.h"
#include "httpd/request/gateway.h"
#include "httpd/routes/handlers.h"

#define ID_MARK "{id}"
#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})
#define PAGED "page", "size", "sort"

/* Fields after the handler are left out where they are empty. */
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

static const sr_route ROUTES[] = {
    {"remove-line-item", M_PUT, SR_SCOPE_WRITE,
     SR_EXTERNAL_PREFIX "subscription-contracts-remove-line-item", sr_handle_remove_line,
     NAMES("contractId", "lineId", "removeDiscount", "quantity", "customerId", "reason", "note"),
     .is_kept_by_gateway = true},
    {"remove-line-items", M_PUT, SR_SCOPE_WRITE,
     SR_EXTERNAL_PREFIX "subscription-contracts-remove-line-items", sr_handle_remove_lines,
     NAMES("contractId", "removeDiscount", "atomic", "quantity", "customerId", "reason", "note"),
     SR_BODY_IN_MEMORY, .is_kept_by_gateway = true},
    {"remove-discount", M_PUT, SR_SCOPE_WRITE,
     SR_EXTERNAL_PREFIX "subscription-contracts-remove-discount", sr_handle_remove_discount,
     NAMES("contractId", "discountId", "customerId", "reason", "note"), .is_kept_by_gateway = true},
    {"remove-one-off", M_DELETE, SR_SCOPE_WRITE,
     SR_EXTERNAL_PREFIX "subscription-contract-one-offs-by-contractId-and-billing-attempt-id",
     sr_handle_remove_one_off,
     NAMES("contractId", "billingAttemptId", "variantId", "quantity", "customerId", "reason",
           "note"),
     .is_kept_by_gateway = true},
    {"add-one-off", M_PUT, SR_SCOPE_WRITE,
     SR_EXTERNAL_PREFIX "subscription-contract-one-offs-by-contractId-and-billing-attempt-id",
     sr_handle_add_one_off,
     NAMES("contractId", "billingAttemptId", "variantId", "variantHandle", "quantity")},
    {"remove-group-products", M_PUT, SR_SCOPE_WRITE,
     SR_EXTERNAL_PREFIX "subscription-groups/{id}/remove-products", sr_handle_remove_group_products,
     NAMES("productIds", "variantIds", "collectionId", "deleteAllProductsAndVariants", "reason",
           "note"),
     .is_kept_by_gateway = true},
    {"remove-from-all-groups", M_PUT, SR_SCOPE_WRITE,
     SR_EXTERNAL_PREFIX "subscription-groups/remove-products", sr_handle_remove_from_all_groups,
     NAMES("productIds", "variantIds", "reason", "note"), .is_kept_by_gateway = true},
    {"contract", M_GET, SR_SCOPE_READ,
     SR_EXTERNAL_PREFIX "subscription-contracts/contract-external/{id}", sr_handle_contract},
    {"contracts", M_GET, SR_SCOPE_READ, SR_EXTERNAL_PREFIX "subscription-contract-details",
     sr_handle_contracts,
     NAMES("subscriptionContractId", "contractId", "customerId", "customerName", "status",
           "orderName", "productId", "variantId", "sellingPlanId", "sku", "fromCreatedDate",
           "toCreatedDate", "fromUpdatedDate", "toUpdatedDate", "fromNextDate", "toNextDate",
           "billingPolicyInterval", "billingPolicyIntervalCount", PAGED)},
    {"current-cycle", M_GET, SR_SCOPE_READ,
     SR_EXTERNAL_PREFIX "subscription-contract-details/current-cycle/{id}", sr_handle_cycle},
    {"customer", M_GET, SR_SCOPE_READ, SR_EXTERNAL_PREFIX "subscription-customers/{id}",
     sr_handle_customer, NAMES("cursor")},
    {"top-orders", M_GET, SR_SCOPE_READ,
     SR_EXTERNAL_PREFIX "subscription-billing-attempts/top-orders", sr_handle_queued_attempts,
     NAMES("contractId", "subscriptionContractId", "customerId")},
    {"one-offs", M_GET, SR_SCOPE_READ,
     SR_EXTERNAL_PREFIX "subscription-contract-one-offs-by-contractId", sr_handle_one_offs,
     NAMES("contractId")},
    {"upcoming-one-offs", M_GET, SR_SCOPE_READ,
     SR_EXTERNAL_PREFIX "upcoming-subscription-contract-one-offs-by-contractId",
     sr_handle_upcoming_one_offs, NAMES("contractId")},
    {"groups", M_GET, SR_SCOPE_READ, SR_EXTERNAL_PREFIX "subscription-groups", sr_handle_groups},
    {"group", M_GET, SR_SCOPE_READ, SR_EXTERNAL_PREFIX "subscription-groups/{id}", sr_handle_group},
    {"activity-logs", M_GET, SR_SCOPE_READ, SR_EXTERNAL_PREFIX "activity-logs", sr_handle_activity,
     NAMES("entityId.equals", "entityType.equals", "eventType.equals", "eventSource.equals",
           "status.equals", "createAt.greaterThanOrEqual", "createAt.lessThanOrEqual", PAGED)},
    {"shop", M_GET, SR_SCOPE_READ, SR_OWN_PREFIX "shop", sr_handle_shop},
    {"activity", M_GET, SR_SCOPE_READ, SR_OWN_PREFIX "activity", sr_handle_activity,
     NAMES("entityId.equals", "entityType.equals", "eventType.equals", "eventSource.equals",
           "status.equals", "createAt.greaterThanOrEqual", "createAt.lessThanOrEqual", PAGED)},
    {"summary", M_GET, SR_SCOPE_READ, SR_OWN_PREFIX "contracts/{id}/summary", sr_handle_summary},
    {"undo", M_POST, SR_SCOPE_WRITE, SR_OWN_PREFIX "removals/{id}/undo", sr_handle_undo,
     NAMES("overrideRules", "reason", "note")},
    {"restore", M_POST, SR_SCOPE_WRITE, SR_OWN_PREFIX "removals/{id}/restore", sr_handle_restore,
     NAMES("overrideRules", "reason", "note")},
    {"edit", M_POST, SR_SCOPE_WRITE, SR_OWN_PREFIX "contracts/{id}/edits", sr_handle_edit, NULL,
     SR_BODY_IN_MEMORY},
    {"next-order", M_GET, SR_SCOPE_READ, SR_OWN_PREFIX "contracts/{id}/next-order",
     sr_handle_next_order},
    {"import", M_POST, SR_SCOPE_ADMIN, SR_OWN_PREFIX "import", sr_handle_import, NAMES("force"),
     SR_BODY_IN_FILE, true},
    {"outbox", M_GET, SR_SCOPE_ADMIN, SR_OWN_PREFIX "outbox", sr_handle_outbox,
     NAMES("status", PAGED)},
    {"outbox-retry", M_POST, SR_SCOPE_ADMIN, SR_OWN_PREFIX "outbox/{id}/retry", sr_handle_retry,
     NULL, SR_BODY_IGNORED, true},
    {"outbox-discard", M_POST, SR_SCOPE_ADMIN, SR_OWN_PREFIX "outbox/{id}/discard",
     sr_handle_discard},
    {"customer-data", M_GET, SR_SCOPE_ADMIN, SR_OWN_PREFIX "customers/{id}/data",
     sr_handle_customer_data},
    {"customer-erase", M_POST, SR_SCOPE_ADMIN, SR_OWN_PREFIX "customers/{id}/erase",
     sr_handle_erase},
    {"bulk-create", M_POST, SR_SCOPE_ADMIN, SR_OWN_PREFIX "bulk-removals", sr_handle_bulk_create,
     NULL, SR_BODY_IN_MEMORY, true},
    {"bulk-list", M_GET, SR_SCOPE_ADMIN, SR_OWN_PREFIX "bulk-removals", sr_handle_bulk_list,
     NAMES("page", "size")},
    {"bulk-contract-ids", M_POST, SR_SCOPE_ADMIN, SR_OWN_PREFIX "bulk-removals/contract-ids",
     sr_handle_bulk_contract_ids, NAMES("column"), SR_BODY_IN_FILE, true},
    {"bulk-removal", M_GET, SR_SCOPE_ADMIN, SR_OWN_PREFIX "bulk-removals/{id}",
     sr_handle_bulk_removal},
    {"bulk-rows", M_GET, SR_SCOPE_ADMIN, SR_OWN_PREFIX "bulk-removals/{id}/rows",
     sr_handle_bulk_rows,
     NAMES("outcome", "expected", "code", "currencyCode", "mail", "format", "page", "size")},
    {"bulk-remaining", M_GET, SR_SCOPE_ADMIN, SR_OWN_PREFIX "bulk-removals/{id}/remaining",
     sr_handle_bulk_remaining, NAMES("reason", "format", "page", "size")},
    {"bulk-check", M_POST, SR_SCOPE_ADMIN, SR_OWN_PREFIX "bulk-removals/{id}/check",
     sr_handle_bulk_check, NULL, SR_BODY_IGNORED, true},
    {"bulk-start", M_POST, SR_SCOPE_ADMIN, SR_OWN_PREFIX "bulk-removals/{id}/start",
     sr_handle_bulk_start, NAMES("limit", "at"), SR_BODY_IN_MEMORY, true},
    {"bulk-stop", M_POST, SR_SCOPE_ADMIN, SR_OWN_PREFIX "bulk-removals/{id}/stop",
     sr_handle_bulk_stop, NULL, SR_BODY_IGNORED, true},
    {"bulk-restore", M_POST, SR_SCOPE_ADMIN, SR_OWN_PREFIX "bulk-removals/{id}/restore",
     sr_handle_bulk_restore, NAMES("limit"), SR_BODY_IN_MEMORY, true},
    {"products", M_GET, SR_SCOPE_READ, SR_OWN_PREFIX "products", sr_handle_products, NAMES("q")},
    {"metrics", M_GET, SR_SCOPE_ADMIN | SR_SCOPE_METRICS, SR_OWN_PREFIX "metrics",
     sr_handle_metrics},
    {"shopify-webhook", M_POST, SR_SCOPE_NONE, SR_OWN_PREFIX "shopify/webhook",
     sr_handle_shopify_webhook, NULL, SR_BODY_IN_MEMORY, true},
    {"health", M_GET, SR_SCOPE_NONE, SR_OWN_PREFIX "health", sr_handle_health},
    {"openapi", M_GET, SR_SCOPE_NONE, SR_OWN_PREFIX "openapi.json", sr_handle_openapi},
    /* No path leads to these. */
    {"forwarded-read", M_GET, SR_SCOPE_READ, NULL, sr_forward_request, NULL, SR_BODY_IN_MEMORY},
    {"forwarded-change", M_PUT, SR_SCOPE_WRITE, NULL, sr_forward_request, NULL, SR_BODY_IN_MEMORY},
};

_Static_assert(SR_COUNT(ROUTES) < SR_MAX_ROUTES, "every route needs a place in the counters");

/* Appstle has routes such as subscription-groups/all-selling-plans, which are no bad ids. */
static bool names_a_route(const char *path, const char *segment, size_t length)
{
    return sr_text_starts_with(path, SR_EXTERNAL_PREFIX) && *segment != '-' &&
           memchr(segment, '-', length) && strspn(segment, "abcdefghijklmnopqrstuvwxyz-") == length;
}

static bool path_matches(const char **id, size_t *id_length, const char *pattern, const char *path)
{
    for (*id = NULL; *pattern;) {
        if (*pattern == ID_MARK[0]) {
            *id = path;
            *id_length = strcspn(path, "/");
            if (*id_length == 0)
                return false;
            pattern += strlen(ID_MARK);
            path += *id_length;
        } else if (*pattern++ != *path++) {
            return false;
        }
    }
    return path[*path == '/'] == '\0';
}

void sr_route_match(sr_exchange *exchange)
{
    const request_rec *request = exchange->request;
    exchange->route_name = sr_route_name;
    for (const sr_route *route = ROUTES; route->path; route++) {
        const char *id = NULL;
        size_t id_length = 0;
        if (!path_matches(&id, &id_length, route->path, request->uri) ||
            (id && names_a_route(request->uri, id, id_length)))
            continue;
        if (route->method == request->method_number) {
            exchange->route = route;
            exchange->path_id = apr_pstrmemdup(exchange->pool, id, id_length);
            return;
        }
        const char *name =
            route->method == M_GET ? "GET, HEAD" : ap_method_name_of(exchange->pool, route->method);
        exchange->allowed_methods =
            exchange->allowed_methods
                ? apr_pstrcat(exchange->pool, exchange->allowed_methods, ", ", name, NULL)
                : name;
    }
}

void sr_route_for_gateway(sr_exchange *exchange, const sr_gateway *gateway)
{
    const request_rec *request = exchange->request;
    int method = request->method_number;
    if (exchange->route && exchange->route->is_kept_by_gateway)
        return;
    exchange->route = NULL;
    exchange->allowed_methods = "GET, HEAD, POST, PUT, PATCH, DELETE";
    if (method != M_GET && method != M_POST && method != M_PUT && method != M_PATCH &&
        method != M_DELETE)
        return;
    bool is_change = gateway->is_change(exchange->credential->shop, sr_forwarded_method(exchange),
                                        request->uri + strlen(SR_EXTERNAL_PREFIX));
    exchange->route = &ROUTES[SR_COUNT(ROUTES) - (is_change ? 1 : 2)];
    exchange->path_id =
        apr_pstrcat(exchange->pool, sr_forwarded_method(exchange), " ", request->uri, NULL);
}

char *sr_route_path(const sr_exchange *exchange)
{
    const char *pattern = exchange->route->path;
    const char *mark = strstr(pattern, ID_MARK);
    const char *id = exchange->path_id;
    if (!mark)
        return apr_pstrdup(exchange->pool, pattern);
    if (sr_id_parse(&(int64_t){0}, id))
        id += strspn(id, "0");
    return apr_pstrcat(exchange->pool,
                       apr_pstrmemdup(exchange->pool, pattern, (size_t)(mark - pattern)), id,
                       mark + strlen(ID_MARK), NULL);
}

int sr_route_index(const sr_route *route)
{
    return route ? (int)(route - ROUTES) : SR_COUNT(ROUTES);
}

const char *sr_route_name(int index)
{
    return index < SR_COUNT(ROUTES) ? ROUTES[index].name : "none";
}
