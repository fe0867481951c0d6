#include "backends/appstle/known_reads.h"

#include <apr_lib.h>

#include "backends/appstle/settings.h"
#include "base/text/text.h"

static const char *const KNOWN[] = {
    "activity-logs",
    "product-swaps",
    "product-swaps/{id}",
    "subscription-billing-attempts/past-orders",
    "subscription-billing-attempts/past-orders/report",
    "subscription-billing-attempts/top-orders",
    "subscription-contract-details",
    "subscription-contract-details/analytics/{id}",
    "subscription-contract-details/billing-interval",
    "subscription-contract-details/current-cycle/{id}",
    "subscription-contract-details/customers",
    "subscription-contract-details/shopify/customer/{id}/payment-methods",
    "subscription-contract-details/subscription-fulfillments/{id}",
    "subscription-contract-one-offs-by-contractId",
    "subscription-contracts/contract-external/{id}",
    "subscription-customers-detail/valid/{id}",
    "subscription-customers/valid/{id}",
    "subscription-customers/{id}",
    "subscription-groups",
    "subscription-groups/all-selling-plans",
    "subscription-groups/{id}",
    "upcoming-subscription-contract-one-offs-by-contractId"};

/* An id is digits only, since a word in its place may be another route. */
static bool matches(const char *pattern, const char *path)
{
    while (*pattern) {
        if (sr_text_starts_with(pattern, SR_ID_MARK) && apr_isdigit(*path)) {
            pattern += strlen(SR_ID_MARK);
            path += strspn(path, "0123456789");
        } else if (*pattern == '*' && *path && *path != '/') {
            pattern++;
            path += strcspn(path, "/");
        } else if (*pattern == '{' || *pattern++ != *path++) {
            return false;
        }
    }
    return path[*path == '/'] == '\0';
}

bool sr_appstle_is_change(const sr_shop *shop, const char *method, const char *path)
{
    const apr_array_header_t *added = sr_appstle_of(shop)->reads;
    bool is_known = false;
    for (int i = 0; i < SR_COUNT(KNOWN); i++)
        is_known = is_known || matches(KNOWN[i], path);
    for (int i = 0; i < added->nelts; i++)
        is_known = is_known || matches(APR_ARRAY_IDX(added, i, const char *), path);
    return !is_known || strcmp(method, "GET") != 0;
}
