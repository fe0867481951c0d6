#include "domain/contract/rewind.h"

#include <apr_strings.h>

#include "base/text/text.h"
#include "domain/contract/given.h"
#include "domain/edit/restore.h"
#include "domain/pricing/stated_prices.h"

typedef struct rewinding {
    sr_contract rows;
    bool states_prices;
    const sr_push_terms *terms;
    const apr_array_header_t *remembered; /* of sr_tombstone */
    sr_contract contract;
    apr_pool_t *pool;
} rewinding;

static bool is_remembered(const rewinding *work, const char *id, bool as_lowered)
{
    for (int i = 0; i < work->remembered->nelts; i++) {
        const sr_tombstone *tombstone = &APR_ARRAY_IDX(work->remembered, i, sr_tombstone);
        if ((tombstone->quantity > 0) == as_lowered && strcmp(tombstone->id, id) == 0)
            return true;
    }
    return false;
}

static int64_t quantity_in(const sr_contract *contract, const char *id)
{
    int line = sr_contract_find_line(contract, id);
    return line == SR_UNKNOWN ? 0 : contract->document->lines[line].quantity;
}

/* -1 unless the contract has that line, at that quantity and unit price. */
static sr_decimal price_in(const sr_contract *contract, const sr_line *row)
{
    int line = sr_contract_find_line(contract, row->id);
    if (line == SR_UNKNOWN || contract->document->lines[line].quantity != row->quantity ||
        contract->document->lines[line].unit_price != row->unit_price)
        return -1;
    return contract->state.prices[line].total;
}

/* The discount that an edit took, if it took no line; otherwise NULL. */
static const char *lone_discount(const json_t *taken)
{
    if (json_array_size(sr_json_get(taken, "lines")) > 0 || sr_json_get(taken, "lowered"))
        return NULL;
    return sr_json_text(json_array_get(sr_json_get(taken, "discounts"), 0), "id");
}

/* Rows have no discounts, so only their prices can show from which side of a change they are. */
static bool prices_predate(const rewinding *work, const sr_contract *earlier, bool is_later)
{
    bool fits_present = false;
    for (int i = 0; i < work->rows.document->line_count; i++) {
        const sr_line *row = &work->rows.document->lines[i];
        bool is_as_then = price_in(earlier, row) == row->imported_price.total;
        bool is_as_now = price_in(&work->contract, row) == row->imported_price.total;
        if (is_as_then && !is_as_now)
            return true;
        fits_present = fits_present || (is_as_now && !is_as_then);
    }
    return is_later && !fits_present;
}

/* Leaves out the lines that the rows have as the edit left them. False if that is all of them. */
static bool choose_returns(sr_history *history, const rewinding *work, const sr_past_change *edit)
{
    const json_t *element = NULL;
    size_t i = 0;
    bool has_any = false;
    for (int is_lowered = 0; is_lowered <= 1; is_lowered++) {
        json_array_foreach (sr_json_get(edit->taken, is_lowered ? "lowered" : "lines"), i,
                            element) {
            const char *id = sr_text_or(sr_json_text(element, "node.id"), "");
            int64_t left = is_lowered ? sr_json_integer(element, "to", work->pool) : 0;
            bool returns = quantity_in(&work->rows, id) > left &&
                           (is_remembered(work, id, is_lowered) || (is_lowered && edit->is_later));
            has_any = has_any || returns;
            if (!returns)
                sr_history_leave_out(history, id, work->pool);
        }
    }
    return has_any;
}

/* Where it cannot be put back, the rows are laid over the contract without that. */
static void take_back_edit(rewinding *work, const sr_past_change *edit)
{
    const char *discount = lone_discount(edit->taken);
    sr_history history = sr_history_make(work->pool);
    sr_restoring restoring = {.taken = edit->taken, .history = &history, .now = work->terms->now};
    sr_restore_plan plan;
    if (discount ? !work->states_prices || !is_remembered(work, discount, false)
                 : !choose_returns(&history, work, edit))
        return;
    if (!sr_plan_restore(&plan, &work->contract, work->terms->rules, &restoring, work->pool) &&
        (!discount || prices_predate(work, &plan.contract, edit->is_later)))
        work->contract = plan.contract;
}

/* The rows know of the edit, and not that it has been put back. */
static void take_back_reversal(rewinding *work, const json_t *taken)
{
    const char *discount = lone_discount(taken);
    apr_array_header_t *removed = apr_array_make(work->pool, 1, sizeof(sr_tombstone));
    apr_array_header_t *lowered = apr_array_make(work->pool, 1, sizeof(sr_excess));
    const json_t *element = NULL;
    size_t i = 0;
    if (discount && work->states_prices)
        APR_ARRAY_PUSH(removed, sr_tombstone) = (sr_tombstone){.id = discount, .is_held = true};
    json_array_foreach (sr_json_get(taken, "lines"), i, element) {
        const char *id = sr_text_or(sr_json_text(element, "node.id"), "");
        if (quantity_in(&work->rows, id) == 0 && quantity_in(&work->contract, id) > 0)
            APR_ARRAY_PUSH(removed, sr_tombstone) = (sr_tombstone){.id = id, .is_held = true};
    }
    json_array_foreach (sr_json_get(taken, "lowered"), i, element) {
        const char *id = sr_text_or(sr_json_text(element, "id"), "");
        int64_t left = sr_json_integer(element, "to", work->pool);
        if (quantity_in(&work->rows, id) == left && quantity_in(&work->contract, id) > left)
            APR_ARRAY_PUSH(lowered, sr_excess) =
                (sr_excess){sr_contract_find_line(&work->contract, id), left};
    }
    if (removed->nelts + lowered->nelts == 0)
        return;
    sr_contract earlier =
        sr_take_again(&work->contract, removed, lowered, work->terms->rules, work->pool);
    if (!discount || prices_predate(work, &earlier, true))
        work->contract = earlier;
}

sr_contract sr_rewind_for_rows(const sr_document *rows, uint64_t given, const sr_push_terms *terms,
                               apr_pool_t *pool)
{
    if (terms->changes->nelts == 0)
        return *terms->stored;
    apr_array_header_t *remembered =
        sr_all_removed(terms->stored, terms->tombstones, terms->rules, pool);
    apr_array_cat(remembered, sr_select_lowerings(terms->tombstones, true, pool));
    rewinding work = {.rows = sr_contract_from_document(rows, pool),
                      .states_prices = (given & SR_GIVES_DISCOUNTED_PRICE) != 0,
                      .terms = terms,
                      .remembered = remembered,
                      .contract = *terms->stored,
                      .pool = pool};
    sr_complete_prices(&work.contract, pool);
    for (int i = terms->changes->nelts - 1; i >= 0; i--) {
        const sr_past_change *change = &APR_ARRAY_IDX(terms->changes, i, sr_past_change);
        const sr_past_change *edit = change->original;
        if (edit && change->is_later && !edit->is_later && sr_json_get(edit->taken, "lines"))
            take_back_reversal(&work, edit->taken);
        else if (!edit && !change->reversal && sr_json_get(change->taken, "lines") &&
                 (change->is_later || sr_push_holds_all(terms)))
            take_back_edit(&work, change);
    }
    sr_document *document = apr_pmemdup(pool, work.contract.document, sizeof *document);
    document->billed_cycles = terms->stored->document->billed_cycles;
    work.contract.document = document;
    return work.contract;
}
