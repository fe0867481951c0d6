#include "domain/order/skip_life.h"

#include "base/text/text.h"
#include "domain/contract/line_identity.h"
#include "domain/order/inner_attempts.h"

static bool has_seen(const sr_skip *skip, int64_t attempt_id)
{
    for (int i = 0; skip->attempt_ids && i < skip->attempt_ids->nelts; i++) {
        if (APR_ARRAY_IDX(skip->attempt_ids, i, int64_t) == attempt_id)
            return true;
    }
    return false;
}

static const apr_array_header_t *after_take_off(const apr_array_header_t *skips, int64_t attempt_id,
                                                apr_pool_t *pool)
{
    apr_array_header_t *marked = apr_array_copy(pool, skips);
    for (int i = 0; i < marked->nelts; i++) {
        sr_skip *skip = &APR_ARRAY_IDX(marked, i, sr_skip);
        if (has_seen(skip, attempt_id))
            continue;
        int count = skip->attempt_ids ? skip->attempt_ids->nelts : 0;
        apr_array_header_t *ids = apr_array_make(pool, count + 1, sizeof(int64_t));
        for (int j = count == SR_MAX_SKIP_ATTEMPTS; j < count; j++)
            APR_ARRAY_PUSH(ids, int64_t) = APR_ARRAY_IDX(skip->attempt_ids, j, int64_t);
        APR_ARRAY_PUSH(ids, int64_t) = attempt_id;
        skip->attempt_ids = ids;
    }
    return marked;
}

/* Dates come in whole seconds, so one in the skip's own second counts as after it. */
static const apr_array_header_t *after_success(const apr_array_header_t *skips,
                                               const sr_attempt *attempt, apr_pool_t *pool)
{
    apr_array_header_t *left = apr_array_make(pool, skips->nelts, sizeof(sr_skip));
    for (int i = 0; i < skips->nelts; i++) {
        const sr_skip *skip = sr_skip_at(skips, i);
        if (!has_seen(skip, attempt->id) &&
            apr_time_sec(attempt->billing_at) < apr_time_sec(skip->made_at))
            APR_ARRAY_PUSH(left, sr_skip) = *skip;
    }
    return left;
}

/* One without a date could not be judged when it came. */
static bool is_known_success(const sr_attempt *attempt, const apr_array_header_t *known)
{
    for (int i = 0; i < known->nelts; i++) {
        const sr_attempt *other = &APR_ARRAY_IDX(known, i, sr_attempt);
        bool is_same = attempt->id && other->id ? attempt->id == other->id
                                                : attempt->billing_at == other->billing_at;
        if (is_same && other->billing_at && strcmp(other->status, "SUCCESS") == 0)
            return true;
    }
    return false;
}

const apr_array_header_t *sr_skips_after_attempt(const apr_array_header_t *skips,
                                                 const sr_document *document,
                                                 const sr_attempt *attempt,
                                                 const sr_attempt_news *news, apr_pool_t *pool)
{
    if (news->takes_off)
        return after_take_off(skips, attempt->id, pool);
    if (!news->succeeds || is_known_success(attempt, sr_successes_inside(document, pool)))
        return skips;
    return after_success(skips, attempt, pool);
}

/* The id stays if no line is certainly the same one, and the skip then ends. */
static const char *renewed_id(const char *id, const sr_contract *older, const sr_contract *newer,
                              apr_pool_t *pool)
{
    int index = sr_contract_find_line(older, id);
    if (index == SR_UNKNOWN)
        return id;
    const sr_line *line = &older->document->lines[index];
    const char *match_key = sr_line_match_key(line, pool);
    bool is_alone = sr_count_variant(older, line) == 1 && sr_count_variant(newer, line) == 1;
    int rank = 0;
    int counts[2] = {0, 0};
    const char *found = id;
    const sr_contract *const sides[] = {older, newer};
    for (int side = 0; side < 2; side++) {
        for (int i = 0; i < sides[side]->document->line_count; i++) {
            const sr_line *other = &sides[side]->document->lines[i];
            if (sides[side]->state.line_is_removed[i] || !sr_is_same_variant(line, other) ||
                (!is_alone && strcmp(sr_line_match_key(other, pool), match_key) != 0))
                continue;
            rank = other == line ? counts[0] : rank;
            found = side == 1 && counts[1] == rank ? other->id : found;
            counts[side]++;
        }
    }
    return counts[0] == counts[1] ? found : id;
}

const apr_array_header_t *sr_skips_after_push(const apr_array_header_t *skips,
                                              const sr_contract *older, const sr_contract *newer,
                                              const apr_array_header_t *attempts, apr_pool_t *pool)
{
    const apr_array_header_t *earlier = sr_successes_inside(older->document, pool);
    const apr_array_header_t *successes = sr_successes_inside(newer->document, pool);
    for (int i = 0; i < successes->nelts; i++) {
        const sr_attempt *success = &APR_ARRAY_IDX(successes, i, sr_attempt);
        if (!is_known_success(success, earlier) && !is_known_success(success, attempts))
            skips = after_success(skips, success, pool);
    }
    if (skips->nelts == 0 || sr_shares_an_id(older, newer))
        return skips;
    apr_array_header_t *followed = apr_array_copy(pool, skips);
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < followed->nelts; i++) {
        sr_skip *skip = &APR_ARRAY_IDX(followed, i, sr_skip);
        apr_pool_clear(iterpool);
        skip->line_id = renewed_id(skip->line_id, older, newer, iterpool);
    }
    return followed;
}

/* The day of a month counts as the 28th at most, and an hour or two may go to summer time. */
static bool is_a_period_later(apr_time_t later, apr_time_t earlier, const sr_document *document)
{
    const char *unit = document->billing_interval;
    int64_t count = document->billing_interval_count;
    int64_t days = sr_text_equal(unit, "day") ? count : sr_text_equal(unit, "week") ? count * 7 : 0;
    int64_t months = sr_text_equal(unit, "month")  ? count
                     : sr_text_equal(unit, "year") ? count * 12
                                                   : 0;
    if (!later || !earlier || (!days && !months))
        return false;
    later += apr_time_from_sec(7200);
    if (days)
        return apr_time_sec(later - earlier) / 86400 >= days;
    apr_time_exp_t from;
    apr_time_exp_t to;
    apr_time_exp_gmt(&from, earlier);
    apr_time_exp_gmt(&to, later);
    int passed = (to.tm_year - from.tm_year) * 12 + to.tm_mon - from.tm_mon;
    return passed - (to.tm_mday < from.tm_mday && to.tm_mday < 28) >= months;
}

bool sr_skips_outlive_period(const apr_array_header_t *skips, const sr_document *document,
                             const sr_order *order)
{
    for (int i = 0; i < skips->nelts; i++) {
        const sr_skip *skip = sr_skip_at(skips, i);
        /* After a failed charge, the next queued order is a period later as a matter of course. */
        bool was_tried = skip->attempt_ids && skip->attempt_ids->nelts > 0;
        if ((!was_tried &&
             is_a_period_later(sr_order_date(order, document), skip->order_date, document)) ||
            is_a_period_later(document->next_billing_at, skip->contract_date, document))
            return true;
    }
    return false;
}
