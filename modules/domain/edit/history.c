#include "domain/edit/history.h"

#include "base/text/text.h"
#include "domain/contract/contract_read.h"

sr_history sr_history_make(apr_pool_t *pool)
{
    return (sr_history){.later = apr_array_make(pool, 0, sizeof(json_t *)),
                        .returned = apr_array_make(pool, 0, sizeof(json_t *)),
                        .run = apr_array_make(pool, 0, sizeof(json_t *)),
                        .pushed_back = apr_array_make(pool, 0, sizeof(json_t *)),
                        .withdrawals = apr_array_make(pool, 0, sizeof(sr_withdrawal))};
}

static const json_t *at(const apr_array_header_t *values, int index)
{
    return APR_ARRAY_IDX(values, index, const json_t *);
}

sr_error *sr_taken_lines(sr_contract *lines, const json_t *taken, apr_pool_t *pool)
{
    json_t *json = sr_json_own(json_pack("{sisO*s[]}", "id", 1, "currencyCode",
                                         sr_json_get(taken, "currencyCode"), "lines"),
                               pool);
    sr_document *document = NULL;
    const json_t *element = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(taken, "lines"), i, element)
        json_array_append_new(sr_json_get(json, "lines"),
                              json_deep_copy(sr_json_get(element, "node")));
    SR_TRY(sr_document_read(&document, json, pool));
    *lines = sr_contract_from_document(document, pool);
    return NULL;
}

sr_error *sr_lines_of_takings(apr_array_header_t **lines, const apr_array_header_t *takings,
                              const sr_contract *unless_in, apr_pool_t *pool)
{
    *lines = apr_array_make(pool, takings->nelts, sizeof(sr_contract));
    for (int i = 0; i < takings->nelts; i++) {
        sr_contract *next = apr_array_push(*lines);
        SR_TRY(sr_taken_lines(next, at(takings, i), pool));
        bool *is_removed = sr_own_removed_flags(next, pool);
        for (int j = 0; unless_in && j < next->document->line_count; j++)
            is_removed[j] =
                sr_contract_find_line(unless_in, next->document->lines[j].id) != SR_UNKNOWN;
    }
    return NULL;
}

/* A restore leaves out what a push has brought back, so that is how it is named. */
void sr_history_leave_out(sr_history *history, const char *id, apr_pool_t *pool)
{
    APR_ARRAY_PUSH(history->pushed_back, const json_t *) =
        sr_json_own(json_pack("{s{ss?si}}", "line", "id", id, "quantity", SR_MAX_QUANTITY), pool);
}

bool sr_was_pushed_back(const sr_history *history, const char *id, int64_t quantity,
                        apr_pool_t *pool)
{
    for (int i = 0; i < history->pushed_back->nelts; i++) {
        const json_t *info = at(history->pushed_back, i);
        if (sr_text_equal(
                sr_text_or(sr_json_text(info, "line.id"), sr_json_text(info, "discountId")), id) &&
            sr_json_integer(info, "line.quantity", pool) >= quantity)
            return true;
    }
    return false;
}

int64_t sr_later_quantity(const sr_history *history, const char *line_id, apr_pool_t *pool)
{
    int64_t most = 0;
    for (int i = 0; i < history->later->nelts * 2; i++) {
        const json_t *element = NULL;
        size_t j = 0;
        json_array_foreach (sr_json_get(at(history->later, i / 2), i % 2 ? "lowered" : "lines"), j,
                            element) {
            int64_t quantity = sr_json_integer(element, "node.quantity", pool);
            if (quantity > most && sr_text_equal(sr_json_text(element, "node.id"), line_id))
                most = quantity;
        }
    }
    return most;
}

static bool have_same(const json_t *one, const json_t *other, const char *name)
{
    const char *text = sr_text_or(sr_json_text(one, name), NULL);
    return text && sr_text_equal(text, sr_json_text(other, name));
}

/* Of the discounts that went with it. */
static void add_dropped(json_t *discounts, const json_t *taken)
{
    json_t *element = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(taken, "discounts"), i, element) {
        if (sr_json_get(element, "nodes"))
            json_array_append(discounts, element);
    }
}

/* Takes the pairs that agree in that member out of both lists. */
static void strike_pairs(json_t *found, json_t *known, const char *name)
{
    for (size_t i = json_array_size(found); i-- > 0;) {
        size_t j = 0;
        while (j < json_array_size(known) &&
               !have_same(json_array_get(found, i), json_array_get(known, j), name))
            j++;
        if (json_array_remove(known, j) == 0)
            json_array_remove(found, i);
    }
}

static bool has_strangers(json_t *found, const json_t *known, apr_pool_t *pool)
{
    json_t *unmatched = sr_json_own(json_copy((json_t *)known), pool);
    strike_pairs(found, unmatched, "id");
    strike_pairs(found, unmatched, "title");
    return json_array_size(found) > 0;
}

bool sr_has_gained_discount(const sr_history *history, const json_t *taken,
                            const sr_contract *contract, apr_pool_t *pool)
{
    json_t *known = sr_json_own(json_array(), pool);
    json_t *found = sr_json_own(json_array(), pool);
    if (json_array_extend(known, sr_json_get(taken, "left.discounts")) == 0)
        add_dropped(known, taken);
    else
        json_array_extend(known, sr_json_get(taken, "discounts"));
    for (int i = 0; i < history->returned->nelts; i++)
        add_dropped(known, at(history->returned, i));
    for (int i = 0; i < contract->document->discount_count; i++) {
        const sr_discount *discount = &contract->document->discounts[i];
        if (!contract->state.discounts[i].is_dropped && !discount->is_rejected)
            json_array_append_new(
                found, json_pack("{ssss}", "id", discount->id, "title", discount->title));
    }
    bool has_gained = has_strangers(found, known, pool);
    for (int i = 0; i < history->later->nelts && !has_gained; i++) {
        add_dropped(found, at(history->later, i));
        has_gained = has_strangers(found, known, pool);
    }
    return has_gained;
}

const json_t *sr_dropped_later(const sr_history *history, const json_t *discount)
{
    for (int i = history->later->nelts - 1; i >= 0; i--) {
        const json_t *taken = at(history->later, i);
        const json_t *element = NULL;
        size_t j = 0;
        bool is_by_name =
            json_array_size(sr_json_get(taken, "lines")) == 0 && !sr_json_get(taken, "lowered");
        json_array_foreach (sr_json_get(taken, "discounts"), j, element) {
            if (sr_json_get(element, "nodes") && have_same(element, discount, "id"))
                return is_by_name ? NULL : element;
        }
    }
    return NULL;
}

/* What the contract was like when the job ran is not known, so both ends count. */
static bool covers(const sr_bulk_request *request, const json_t *taken, const sr_document *document,
                   apr_pool_t *pool)
{
    const char *statuses[] = {document->status,
                              sr_text_or(sr_json_text(taken, "status"), document->status)};
    apr_time_t dates[] = {document->next_billing_at,
                          apr_time_from_sec(sr_json_integer(taken, "left.billingAt", pool))};
    for (int i = 0; i < 4; i++) {
        if (sr_bulk_covers(request, statuses[i / 2], dates[i % 2]))
            return true;
    }
    return false;
}

sr_error *sr_check_not_withdrawn(const sr_history *history, const json_t *taken,
                                 const sr_contract *restored, const bool *is_coming,
                                 apr_pool_t *pool)
{
    const sr_document *document = restored->document;
    for (int i = 0; i < history->withdrawals->nelts; i++) {
        const sr_withdrawal *job = &APR_ARRAY_IDX(history->withdrawals, i, sr_withdrawal);
        if (!covers(job->request, taken, document, pool))
            continue;
        for (int j = 0; j < document->line_count; j++) {
            if ((is_coming ? is_coming[j] : !restored->state.line_is_removed[j]) &&
                sr_bulk_matches(job->request, &document->lines[j], pool))
                return sr_fail(pool, SR_PRODUCT_WITHDRAWN,
                               "Bulk removal %" APR_INT64_T_FMT
                               " has withdrawn \"%s\" since, and has not been restored.",
                               job->job_id, sr_text_excerpt(document->lines[j].title, pool));
        }
    }
    return NULL;
}
