#include "backends/appstle/known_reads.h"

#include <apr_cstr.h>
#include <apr_lib.h>

#include "backends/appstle/settings.h"
#include "base/text/text.h"

#define ID_MARK "{id}"

enum {
    MAX_ADDED_READS = 100
};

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
        if (sr_text_starts_with(pattern, ID_MARK) && apr_isdigit(*path)) {
            pattern += strlen(ID_MARK);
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

static bool is_pattern(const char *pattern)
{
    for (const char *part = pattern;; part++) {
        size_t length = strcspn(part, "/");
        bool is_wildcard =
            part != pattern && (strncmp(part, "*", length) == 0 ||
                                (length == strlen(ID_MARK) && sr_text_starts_with(part, ID_MARK)));
        if (length == 0 || (!is_wildcard && strcspn(part, "{}*?% ") < length))
            return false;
        part += length;
        if (!*part)
            return !sr_text_starts_with(pattern, "api/");
    }
}

sr_error *sr_known_reads_parse(apr_array_header_t **patterns, const char *text, apr_pool_t *pool)
{
    *patterns = apr_cstr_split(sr_text_or(text, ""), ",", true, pool);
    bool is_valid = (*patterns)->nelts <= MAX_ADDED_READS;
    for (int i = 0; i < (*patterns)->nelts; i++)
        is_valid = is_valid && is_pattern(APR_ARRAY_IDX(*patterns, i, const char *));
    return is_valid ? NULL
                    : sr_fail(pool, SR_INVALID_PARAMETER,
                              "reads= takes up to %d paths below " SR_APPSTLE_PREFIX
                              " with commas between them, such as reports/{id},labels/*",
                              MAX_ADDED_READS);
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
