#include "backends/appstle/candidates.h"

#include <apr_strings.h>

#include "backends/appstle/client.h"
#include "backends/appstle/reading.h"
#include "base/id.h"
#include "base/json/fields.h"
#include "base/text/text.h"
#include "base/time/timestamp.h"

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

/* NULL if the row does not show them. */
static const json_t *lines_of(const json_t *row, apr_pool_t *pool)
{
    const char *text = sr_text_or(sr_json_text(row, "contractDetailsJSON"), "");
    json_t *lines = NULL;
    return sr_json_parse_input(&lines, text, strlen(text), SR_JSON_RECORD_SIZE, pool) ? NULL
                                                                                      : lines;
}

static bool has_sku(const json_t *line, const sr_bulk_request *request, apr_pool_t *pool)
{
    return sr_bulk_has_sku(request, sr_text_or(sr_json_scalar(sr_json_get(line, "sku"), pool), ""),
                           pool);
}

/* A row that does not show its SKUs may have any. */
static bool may_have_sku(const json_t *lines, const sr_bulk_request *request, apr_pool_t *pool)
{
    const json_t *line = NULL;
    size_t i = 0;
    json_array_foreach (lines, i, line) {
        if (!json_object_get(line, "sku") || has_sku(line, request, pool))
            return true;
    }
    return json_array_size(lines) == 0;
}

/* Contracts that have ended show the product's variants too. */
static void learn_variants(sr_bulk_job *job, const json_t *lines, apr_pool_t *pool)
{
    const json_t *line = NULL;
    size_t i = 0;
    json_array_foreach (lines, i, line) {
        int64_t product_id = 0;
        int64_t variant_id = 0;
        if (!sr_field_id(&product_id, line, "productId", "Product", SR_OPTIONAL, pool) &&
            !sr_field_id(&variant_id, line, "variantId", "ProductVariant", SR_OPTIONAL, pool) &&
            (sr_ids_have(job->request.product_ids, product_id) ||
             has_sku(line, &job->request, pool)))
            sr_tally_variant(&job->tally, variant_id);
    }
}

static sr_error *unreadable(apr_pool_t *pool)
{
    return sr_fail(pool, SR_APPSTLE_UNAVAILABLE,
                   "Appstle's list of contracts has a form that cannot be read.");
}

/* The cursor's major counts the filters, and its minor their pages. The list may lag, so of the
 * request only the status is held against it, to save reading every contract that has ended. */
sr_error *sr_appstle_collect(apr_array_header_t *candidates, bool *is_last, sr_job_cursor *cursor,
                             sr_job_step *step, sr_search_filter *passes, apr_pool_t *pool)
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
        const json_t *lines = lines_of(row, pool);
        apr_time_t next_billing_at = 0;
        learn_variants(&step->job, lines, pool);
        sr_time_parse(&next_billing_at, sr_text_or(sr_json_text(row, "nextBillingDate"), ""));
        if ((!status || passes(&request, sr_text_fold(status, pool), next_billing_at)) &&
            (*filter || may_have_sku(lines, &request, pool)))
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
