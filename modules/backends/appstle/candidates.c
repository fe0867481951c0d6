#include "backends/appstle/candidates.h"

#include <apr_strings.h>

#include "backends/appstle/client.h"
#include "backends/appstle/reading.h"
#include "base/id.h"
#include "base/text/text.h"

#define LIST "subscription-contract-details"

enum {
    PAGE_SIZE = 250,
    MAX_PAGES = 10000
};

/* The list has no filter for SKUs, so they share one walk through all of it, which comes last. */
static const char *filter_at(const sr_bulk_request *request, int64_t index, apr_pool_t *pool)
{
    if (index < request->variant_ids->nelts)
        return apr_psprintf(pool, "&variantId=%" APR_INT64_T_FMT,
                            APR_ARRAY_IDX(request->variant_ids, index, int64_t));
    index -= request->variant_ids->nelts;
    if (index < request->product_ids->nelts)
        return apr_psprintf(pool, "&productId=%" APR_INT64_T_FMT,
                            APR_ARRAY_IDX(request->product_ids, index, int64_t));
    return index == request->product_ids->nelts && request->skus->nelts > 0 ? "" : NULL;
}

/* A row that does not show its SKUs may have any. */
static bool may_have_sku(const json_t *row, const sr_bulk_request *request, apr_pool_t *pool)
{
    const char *text = sr_text_or(sr_json_text(row, "contractDetailsJSON"), "");
    json_t *lines = NULL;
    const json_t *line = NULL;
    size_t i = 0;
    if (sr_json_parse_input(&lines, text, strlen(text), SR_JSON_RECORD_SIZE, pool) ||
        json_array_size(lines) == 0)
        return true;
    json_array_foreach (lines, i, line) {
        if (!json_object_get(line, "sku") ||
            sr_bulk_has_sku(request, sr_text_or(sr_json_scalar(sr_json_get(line, "sku"), pool), ""),
                            pool))
            return true;
    }
    return false;
}

static sr_error *unreadable(apr_pool_t *pool)
{
    return sr_fail(pool, SR_APPSTLE_UNAVAILABLE,
                   "Appstle's list of contracts has a form that cannot be read.");
}

/* The cursor's major counts the filters, and its minor their pages. The list may lag, so of the
 * request only the status is held against it, to save reading every contract that has ended. */
sr_error *sr_appstle_collect(apr_array_header_t *candidates, bool *is_last, sr_job_cursor *cursor,
                             const sr_job_step *step, sr_search_filter *passes, apr_pool_t *pool)
{
    sr_bulk_request request = step->job.request;
    sr_session *session = sr_session_make(step->call.shop, pool);
    const char *filter = filter_at(&request, cursor->major, pool);
    json_t *rows = NULL;
    const json_t *row = NULL;
    size_t i = 0;
    request.billing_before = 0;
    SR_TRY(sr_appstle_get(&rows, session,
                          apr_psprintf(pool, LIST "?page=%d&size=%d&sort=id,asc%s",
                                       (int)cursor->minor, PAGE_SIZE, filter),
                          pool));
    if (!json_is_array(rows) || cursor->minor == MAX_PAGES)
        return unreadable(pool);
    json_array_foreach (rows, i, row) {
        int64_t id = sr_json_integer(row, "subscriptionContractId", pool);
        const char *status = sr_json_text(row, "status");
        if (!id)
            return unreadable(pool);
        if ((!status || passes(&request, sr_text_fold(status, pool), 0)) &&
            (*filter || may_have_sku(row, &request, pool)))
            APR_ARRAY_PUSH(candidates, int64_t) = id;
    }
    /* A short page does not show the end, since Appstle may have its own idea of the size. */
    int64_t total = 0;
    bool has_all = cursor->minor == 0 &&
                   sr_count_parse(&total, sr_appstle_header(session, "X-Total-Count", pool)) &&
                   total <= (int64_t)i;
    *cursor = i == 0 || has_all ? (sr_job_cursor){cursor->major + 1, 0}
                                : (sr_job_cursor){cursor->major, cursor->minor + 1};
    *is_last = !filter_at(&request, cursor->major, pool);
    return NULL;
}

bool sr_appstle_answers(const sr_shop *shop, apr_pool_t *pool)
{
    json_t *rows = NULL;
    return !sr_appstle_get(&rows, sr_session_make(shop, pool), SR_APPSTLE_PROBE, pool);
}
