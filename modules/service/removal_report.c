#include "service/removal_report.h"

#include <apr_hash.h>
#include <apr_strings.h>
#include <stdlib.h>

#include "base/text/csv_cell.h"
#include "base/time/time_zone.h"
#include "base/time/timestamp.h"
#include "service/access.h"
#include "store/tables/feed.h"
#include "store/tables/removed_units.h"
#include "store/tables/shops.h"

const char *const SR_GROUPING_NAMES[SR_GROUPINGS] = {"product", "reason", "source", "actor", "day"};

static const sr_units_key KEYS[SR_GROUPINGS] = {SR_UNITS_BY_PRODUCT, SR_UNITS_BY_REASON,
                                                SR_UNITS_BY_ACTOR, SR_UNITS_BY_ACTOR,
                                                SR_UNITS_BY_ACTOR};

static const apr_interval_time_t DAY = apr_time_from_sec(86400);

typedef struct report {
    const char *shop;
    const sr_report_request *request;
    const sr_rules *rules;
    const char *zone;
    apr_time_t from;
    apr_time_t to;
    apr_hash_t *sums_by_key;
    apr_array_header_t *sums; /* of sr_units_sum * */
    sr_buffer *whole_key;     /* of the row at hand */
    const char *day;          /* likewise, with the next one's start */
    apr_time_t next_day;
    sr_buffer *body;
} report;

static sr_error *move_to_day(report *work, apr_time_t time, apr_pool_t *pool)
{
    apr_time_t midnight = 0;
    work->day = sr_date_in_zone(time, work->zone, pool);
    if (!work->day || !sr_time_parse(&midnight, work->day))
        return sr_fail(pool, SR_INTERNAL_ERROR, "The time zone %s cannot be read.", work->zone);
    work->next_day = sr_day_start_in_zone(midnight + DAY, work->zone);
    return NULL;
}

static sr_error *add_row(const sr_units_sum *part, void *baton)
{
    report *work = baton;
    apr_pool_t *pool = work->sums->pool;
    sr_grouping by = work->request->by;
    if (by == SR_BY_DAY && part->last_at >= work->next_day)
        SR_TRY(move_to_day(work, part->last_at, pool));
    const char *key = by == SR_BY_DAY      ? work->day
                      : by == SR_BY_SOURCE ? sr_source_of(part->key)
                                           : part->key;
    sr_buffer *whole_key = work->whole_key;
    sr_buffer_clear(whole_key);
    sr_put(whole_key, part->currency);
    sr_put_char(whole_key, ' ');
    sr_put(whole_key, key);
    sr_units_sum *sum =
        apr_hash_get(work->sums_by_key, whole_key->data, (apr_ssize_t)whole_key->length);
    if (!sum && work->sums->nelts == SR_MAX_REPORT_ROWS)
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "The report would have more than %d rows. Ask for a shorter period.",
                       SR_MAX_REPORT_ROWS);
    if (!sum) {
        sum = apr_pcalloc(pool, sizeof *sum);
        sum->key = apr_pstrdup(pool, key);
        sum->currency = apr_pstrdup(pool, part->currency);
        apr_hash_set(work->sums_by_key, apr_pstrdup(pool, whole_key->data), APR_HASH_KEY_STRING,
                     sum);
        APR_ARRAY_PUSH(work->sums, sr_units_sum *) = sum;
    }
    sum->changes += part->changes;
    sum->units += part->units;
    sum->skips += part->skips;
    sum->skipped_units += part->skipped_units;
    sum->last_at = part->last_at;
    sr_decimal amount = 0;
    if (__builtin_add_overflow(sum->recurring_change, part->recurring_change, &amount))
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "The amounts are too large to add up. Ask for a shorter period.");
    sum->recurring_change = amount;
    return NULL;
}

static int by_key(const void *left, const void *right)
{
    const sr_units_sum *one = *(sr_units_sum *const *)left;
    const sr_units_sum *other = *(sr_units_sum *const *)right;
    int order = strcmp(one->key, other->key);
    return order ? order : strcmp(one->currency, other->currency);
}

static int by_most_units(const void *left, const void *right)
{
    int64_t one = (*(sr_units_sum *const *)left)->units;
    int64_t other = (*(sr_units_sum *const *)right)->units;
    return one != other ? (one < other) - (one > other) : by_key(left, right);
}

/* What a row has beside its key. */
static const char *second_name(sr_grouping by)
{
    return by == SR_BY_ACTOR                           ? "source"
           : by == SR_BY_PRODUCT || by == SR_BY_REASON ? "label"
                                                       : NULL;
}

static sr_error *name_row(const char *names[2], const report *work, const sr_units_sum *sum,
                          sr_db *db, apr_pool_t *pool)
{
    sr_grouping by = work->request->by;
    const sr_reasons *reasons = &work->rules->reasons;
    if (by == SR_BY_PRODUCT)
        return sr_removed_units_name(&names[0], &names[1], db, work->shop, sum, pool);
    names[0] = sr_text_or(by == SR_BY_ACTOR ? sr_principal_of(sum->key).name : sum->key, NULL);
    names[1] = by == SR_BY_ACTOR ? sr_source_of(sum->key) : NULL;
    for (int i = 0; by == SR_BY_REASON && i < reasons->count; i++) {
        if (strcmp(reasons->reasons[i].code, sum->key) == 0)
            names[1] = reasons->reasons[i].label;
    }
    return NULL;
}

static void put_json_row(const report *work, const char *const names[2], const sr_units_sum *sum,
                         apr_pool_t *pool)
{
    sr_buffer *json = work->body;
    sr_put_separator(json);
    sr_put_char(json, '{');
    sr_put_text_member(json, "key", names[0]);
    if (second_name(work->request->by))
        sr_put_text_member(json, second_name(work->request->by), names[1]);
    sr_put_text_member(json, "currencyCode", sr_text_or(sum->currency, NULL));
    sr_put_int_member(json, "changes", sum->changes);
    sr_put_int_member(json, "units", sum->units);
    sr_put_text_member(json, "recurringChange",
                       sr_signed_amount(sum->recurring_change, sum->currency, pool));
    sr_put_int_member(json, "skips", sum->skips);
    sr_put_int_member(json, "skippedUnits", sum->skipped_units);
    sr_put_char(json, '}');
}

static void put_csv_row(const report *work, const char *const names[2], const sr_units_sum *sum,
                        apr_pool_t *pool)
{
    sr_buffer *texts = sr_buffer_make(pool, 127);
    sr_put_csv_cell(texts, names[0], pool);
    if (second_name(work->request->by))
        sr_put_csv_cell(texts, names[1], pool);
    sr_put_csv_cell(texts, sum->currency, pool);
    sr_put_format(work->body,
                  "%s,%" APR_INT64_T_FMT ",%" APR_INT64_T_FMT ",%s,%" APR_INT64_T_FMT
                  ",%" APR_INT64_T_FMT "\r\n",
                  texts->data + 1, sum->changes, sum->units,
                  sr_signed_amount(sum->recurring_change, sum->currency, pool), sum->skips,
                  sum->skipped_units);
}

static void put_head(const report *work, apr_time_t complete_from)
{
    const sr_report_request *request = work->request;
    const char *second = second_name(request->by);
    sr_buffer *body = work->body;
    if (request->is_csv) {
        sr_put_format(body,
                      "key,%s%scurrencyCode,changes,units,recurringChange,skips,skippedUnits\r\n",
                      second ? second : "", second ? "," : "");
        return;
    }
    sr_put_char(body, '{');
    sr_put_text_member(body, "by", SR_GROUPING_NAMES[request->by]);
    sr_put_time_member(body, "from", request->from.is_given ? work->from : 0);
    sr_put_time_member(body, "to", request->to.is_given && work->to > 0 ? work->to : 0);
    sr_put_text_member(body, "timeZone", work->zone);
    sr_put_time_member(body, "completeFrom", work->from < complete_from ? complete_from : 0);
    sr_put_raw_member(body, "rows", "[");
}

static sr_error *find_period(report *work, apr_pool_t *pool)
{
    const sr_period_end *from = &work->request->from;
    const sr_period_end *to = &work->request->to;
    work->zone = apr_pstrdup(pool, sr_text_or(work->rules->time_zone, "UTC"));
    work->from = from->is_date ? sr_day_start_in_zone(from->time, work->zone) : from->time;
    work->to = to->is_date ? sr_day_start_in_zone(to->time + DAY, work->zone) - 1 : to->time;
    work->to = to->is_given ? work->to : INT64_MAX - 1;
    if (from->is_given && work->from > work->to)
        return sr_fail(pool, SR_INVALID_PARAMETER, "The parameter from must not be after to.");
    work->from = work->from > 0 ? work->from : 0;
    return NULL;
}

static sr_error *make_report(sr_db *db, void *baton, apr_pool_t *pool)
{
    report *work = baton;
    apr_time_t complete_from = 0;
    work->sums_by_key = apr_hash_make(pool);
    work->sums = apr_array_make(pool, 64, sizeof(sr_units_sum *));
    work->whole_key = sr_buffer_make(pool, 255);
    work->next_day = 0;
    work->body = sr_buffer_make(pool, 4095);
    SR_TRY(sr_shop_rules(&work->rules, db, work->shop, NULL, pool));
    SR_TRY(find_period(work, pool));
    SR_TRY(sr_feed_start(&(sr_feed_place){0}, &complete_from, db, work->shop, pool));
    SR_TRY(sr_removed_units_each(db, work->shop, KEYS[work->request->by], work->from, work->to,
                                 add_row, work, pool));
    qsort(work->sums->elts, (size_t)work->sums->nelts, sizeof(sr_units_sum *),
          work->request->by == SR_BY_DAY ? by_key : by_most_units);
    put_head(work, complete_from);
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < work->sums->nelts; i++) {
        const sr_units_sum *sum = APR_ARRAY_IDX(work->sums, i, sr_units_sum *);
        const char *names[2] = {NULL, NULL};
        apr_pool_clear(iterpool);
        SR_TRY(name_row(names, work, sum, db, iterpool));
        (work->request->is_csv ? put_csv_row : put_json_row)(work, names, sum, iterpool);
    }
    apr_pool_destroy(iterpool);
    sr_put(work->body, work->request->is_csv ? "" : "]}");
    return NULL;
}

sr_error *sr_report_removals(sr_answer *answer, const sr_call *call,
                             const sr_report_request *request, apr_pool_t *pool)
{
    report work = {.shop = call->shop->domain, .request = request};
    SR_TRY(sr_access_shop(call, pool));
    SR_TRY(sr_store_snapshot(call->shop->store, make_report, &work, pool));
    *answer = sr_answer_ok(work.body);
    return NULL;
}
