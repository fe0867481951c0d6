#include "httpd/routes/metrics.h"

#include <apr_strings.h>
#include <http_protocol.h>
#include <mod_status.h>

#include "base/decimal.h"
#include "base/version.h"
#include "httpd/process/stop_signals.h"
#include "httpd/routes/handlers.h"
#include "service/deliveries.h"

#define COUNT_FORMAT "%" APR_UINT64_T_FMT

static const char *const OUTCOME_NAMES[SR_CALL_OUTCOMES] = {"ok", "throttled", "failed"};

static int status_of_column(int column)
{
    return column == SR_PARTIAL_COLUMN ? HTTP_MULTI_STATUS : sr_code_status((sr_code)column);
}

static uint64_t oldest_age_seconds(const sr_outbox_depth *depth)
{
    apr_interval_time_t age =
        depth->oldest_created_at ? apr_time_now() - depth->oldest_created_at : 0;
    return age > 0 ? (uint64_t)apr_time_sec(age) : 0;
}

static void put_family(sr_buffer *text, const char *name, const char *type, const char *help)
{
    sr_put_format(text, "# HELP subremove_%s %s\n# TYPE subremove_%s %s\n", name, help, name, type);
}

/* A shop's domain and our own names need no escaping in a label. */
static void put_sample(sr_buffer *text, const char *name, const sr_shop *shop, const char *labels,
                       uint64_t value)
{
    sr_put_format(text, "subremove_%s{shop=\"%s\"%s} " COUNT_FORMAT "\n", name, shop->domain,
                  labels, value);
}

static void put_requests(sr_buffer *text, const sr_exchange *exchange)
{
    const sr_shop *shop = exchange->call.shop;
    const sr_counters *counters = sr_counters_of(shop);
    put_family(text, "requests_total", "counter", "Answers by route, HTTP status and code.");
    for (int route = 0; route < SR_MAX_ROUTES; route++) {
        for (int column = 0; column <= SR_PARTIAL_COLUMN; column++) {
            uint64_t count = counters->routes[route].answers[column];
            if (count == 0)
                continue;
            const char *code =
                column == SR_PARTIAL_COLUMN ? "PARTIAL" : sr_code_name((sr_code)column);
            put_sample(text, "requests_total", shop,
                       apr_psprintf(text->pool, ",route=\"%s\",status=\"%d\",code=\"%s\"",
                                    exchange->route_name(route), status_of_column(column), code),
                       count);
        }
    }
}

static const char *seconds_text(uint64_t microseconds, apr_pool_t *pool)
{
    return sr_decimal_text((sr_decimal)microseconds * sr_decimal_unit(6), 0, pool);
}

static void put_latency(sr_buffer *text, const sr_shop *shop, const sr_route_counters *counters,
                        const char *route_label)
{
    apr_pool_t *pool = text->pool;
    uint64_t count = 0;
    for (int bucket = 0; bucket <= SR_LATENCY_BUCKETS; bucket++) {
        const char *bound = bucket < SR_LATENCY_BUCKETS
                                ? seconds_text((uint64_t)SR_LATENCY_BOUNDS[bucket], pool)
                                : "+Inf";
        count += counters->latency[bucket];
        put_sample(text, "request_duration_seconds_bucket", shop,
                   apr_psprintf(pool, "%s,le=\"%s\"", route_label, bound), count);
    }
    sr_put_format(text, "subremove_request_duration_seconds_sum{shop=\"%s\"%s} %s\n", shop->domain,
                  route_label, seconds_text(counters->microseconds, pool));
    put_sample(text, "request_duration_seconds_count", shop, route_label, count);
}

/* While the database is away the counters are still worth having, so that is a gauge too. */
static void put_outbox(sr_buffer *text, const sr_shop *shop)
{
    sr_outbox_depth depth;
    bool is_up = !sr_measure_outbox(&depth, shop, text->pool);
    put_family(text, "store_up", "gauge", "1 if the database answered this scrape.");
    put_sample(text, "store_up", shop, "", is_up);
    if (!is_up)
        return;
    put_family(text, "outbox_depth", "gauge", "Messages that are not delivered.");
    put_sample(text, "outbox_depth", shop, ",status=\"pending\"", (uint64_t)depth.pending);
    put_sample(text, "outbox_depth", shop, ",status=\"failed\"", (uint64_t)depth.failed);
    put_family(text, "outbox_oldest_age_seconds", "gauge", "Age of the oldest pending message.");
    put_sample(text, "outbox_oldest_age_seconds", shop, "", oldest_age_seconds(&depth));
}

/* Every shop has Shopify's figures, as in release 1.0.0. */
static bool calls_shopify(const sr_shop *shop)
{
    return strcmp(shop->backend->name, "Shopify") == 0;
}

static void put_calls(sr_buffer *text, const sr_shop *shop, const char *upstream)
{
    apr_pool_t *pool = text->pool;
    const char *name = apr_pstrcat(pool, sr_text_fold(upstream, pool), "_calls_total", NULL);
    bool is_its_own = strcmp(upstream, shop->backend->name) == 0;
    put_family(text, name, "counter", apr_psprintf(pool, "Calls to %s by outcome.", upstream));
    for (int outcome = 0; outcome < SR_CALL_OUTCOMES; outcome++)
        put_sample(text, name, shop, apr_psprintf(pool, ",outcome=\"%s\"", OUTCOME_NAMES[outcome]),
                   is_its_own ? shop->counters->upstream_calls[outcome] : 0);
}

sr_error *sr_handle_metrics(sr_exchange *exchange)
{
    const sr_shop *shop = exchange->call.shop;
    const sr_counters *counters = sr_counters_of(shop);
    sr_buffer *text = sr_buffer_make(exchange->pool, 16000);
    put_requests(text, exchange);
    put_family(text, "request_duration_seconds", "histogram", "Time to work out the answer.");
    for (int route = 0; route < SR_MAX_ROUTES; route++) {
        if (counters->routes[route].microseconds > 0)
            put_latency(text, shop, &counters->routes[route],
                        apr_psprintf(text->pool, ",route=\"%s\"", exchange->route_name(route)));
    }
    put_family(text, "removed_lines_total", "counter", "Lines removed from contracts.");
    put_sample(text, "removed_lines_total", shop, "", counters->shop.removed_lines);
    put_family(text, "reduced_lines_total", "counter", "Lines lowered to a quantity above 0.");
    put_sample(text, "reduced_lines_total", shop, "", counters->shop.reduced_lines);
    put_family(text, "skipped_lines_total", "counter", "Lines lowered for the next order only.");
    put_sample(text, "skipped_lines_total", shop, "", counters->shop.skipped_lines);
    put_calls(text, shop, "Shopify");
    if (shop->backend->configure && !calls_shopify(shop))
        put_calls(text, shop, shop->backend->name);
    put_outbox(text, shop);
    exchange->answer = sr_answer_ok(text);
    exchange->content_type = "text/plain; version=0.0.4; charset=utf-8";
    return NULL;
}

enum {
    REQUESTS,
    REFUSALS,
    FAILURES,
    REMOVED_LINES,
    SHOPIFY_CALLS,
    OUTBOX_PENDING,
    OUTBOX_FAILED,
    OUTBOX_OLDEST,
    SHOPS_AWAY,
    FIGURE_COUNT
};

static const char *const FIGURE_NAMES[FIGURE_COUNT][2] = {
    {"Requests", "Requests"},
    {"Refusals", "Refused (4xx)"},
    {"Failures", "Failed (5xx)"},
    {"RemovedLines", "Lines removed"},
    {"ShopifyCalls", "Calls to Shopify"},
    {"OutboxPending", "Messages pending"},
    {"OutboxFailed", "Messages failed"},
    {"OutboxOldestSeconds", "Age of the oldest pending message, in seconds"},
    {"ShopsUnavailable", "Shops whose database is unavailable"},
};

static void add_counters(uint64_t *figures, const sr_counters *counters, bool has_shopify,
                         apr_hash_t *seen)
{
    if (apr_hash_get(seen, &counters, sizeof(void *)))
        return;
    apr_hash_set(seen, apr_pmemdup(apr_hash_pool_get(seen), &counters, sizeof(void *)),
                 sizeof(void *), counters);
    for (int route = 0; route < SR_MAX_ROUTES; route++) {
        for (int column = 0; column <= SR_PARTIAL_COLUMN; column++) {
            uint64_t count = counters->routes[route].answers[column];
            figures[REQUESTS] += count;
            if (status_of_column(column) >= 400)
                figures[status_of_column(column) >= 500 ? FAILURES : REFUSALS] += count;
        }
    }
    figures[REMOVED_LINES] += counters->shop.removed_lines;
    for (int outcome = 0; has_shopify && outcome < SR_CALL_OUTCOMES; outcome++)
        figures[SHOPIFY_CALLS] += counters->shop.upstream_calls[outcome];
}

static void gather_figures(uint64_t *figures, apr_pool_t *pool)
{
    apr_hash_t *seen = apr_hash_make(pool);
    apr_hash_t *stores_away = apr_hash_make(pool);
    const apr_array_header_t *shops = sr_distinct_shops(NULL, pool);
    add_counters(figures, APR_ARRAY_IDX(sr_sites(), 0, sr_site *)->keyless_counters, false, seen);
    for (int i = 0; i < shops->nelts; i++) {
        const sr_hosted_shop *hosted = &APR_ARRAY_IDX(shops, i, sr_hosted_shop);
        const char *database = hosted->site->config->database;
        sr_outbox_depth depth;
        add_counters(figures, sr_counters_of(hosted->shop), calls_shopify(hosted->shop), seen);
        if (apr_hash_get(stores_away, database, APR_HASH_KEY_STRING) ||
            sr_measure_outbox(&depth, hosted->shop, pool)) {
            apr_hash_set(stores_away, database, APR_HASH_KEY_STRING, database);
            figures[SHOPS_AWAY]++;
            continue;
        }
        figures[OUTBOX_PENDING] += (uint64_t)depth.pending;
        figures[OUTBOX_FAILED] += (uint64_t)depth.failed;
        if (oldest_age_seconds(&depth) > figures[OUTBOX_OLDEST])
            figures[OUTBOX_OLDEST] = oldest_age_seconds(&depth);
    }
}

int sr_status_section(request_rec *request, int flags)
{
    uint64_t figures[FIGURE_COUNT] = {0};
    bool is_html = !(flags & AP_STATUS_SHORT);
    if (sr_sites()->nelts == 0)
        return OK;
    sr_stop_signals_hold(request->pool);
    sr_waits_govern(APR_ARRAY_IDX(sr_sites(), 0, sr_site *)->wait_policy);
    gather_figures(figures, request->pool);
    if (is_html)
        ap_rputs("<hr>\n<h2>mod_subremove " SR_VERSION "</h2>\n<table>\n", request);
    for (int i = 0; i < FIGURE_COUNT; i++) {
        if (is_html)
            ap_rprintf(request, "<tr><td>%s</td><td>" COUNT_FORMAT "</td></tr>\n",
                       FIGURE_NAMES[i][1], figures[i]);
        else
            ap_rprintf(request, "SubRemove%s: " COUNT_FORMAT "\n", FIGURE_NAMES[i][0], figures[i]);
    }
    if (is_html)
        ap_rputs("</table>\n", request);
    return OK;
}
