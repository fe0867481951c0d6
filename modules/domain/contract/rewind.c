#include "domain/contract/rewind.h"

#include <apr_strings.h>

#include "base/text/text.h"
#include "domain/contract/given.h"
#include "domain/contract/renumbering.h"
#include "domain/contract/take_again.h"
#include "domain/edit/restore.h"
#include "domain/pricing/stated_prices.h"

/* Changes times lines: each step writes the whole contract again, under the writers' lock. */
enum {
    MAX_LINE_STEPS = 20000
};

/* Rows have no discounts, so only their prices show whether they know that one went or came back.
 */
typedef enum discount_changes {
    LATER_ONES,
    NONE_OF_THEM,
    ALL_OF_THEM,
    WAYS
} discount_changes;

typedef struct rewinding {
    sr_contract rows;
    discount_changes way; /* which of those are taken back */
    bool has_met_discount;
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

static int count_fitting_prices(const rewinding *work)
{
    int count = 0;
    for (int i = 0; i < work->rows.document->line_count; i++) {
        const sr_line *row = &work->rows.document->lines[i];
        int line = sr_contract_find_line(&work->contract, row->id);
        count += line != SR_UNKNOWN &&
                 work->contract.state.prices[line].total == row->imported_price.total;
    }
    return count;
}

/* The discount that an edit took, if it took no line; otherwise NULL. */
static const char *lone_discount(const json_t *taken)
{
    if (json_array_size(sr_json_get(taken, "lines")) > 0 || sr_json_get(taken, "lowered"))
        return NULL;
    return sr_json_text(json_array_get(sr_json_get(taken, "discounts"), 0), "id");
}

static bool takes_back_discount(rewinding *work, bool is_later)
{
    work->has_met_discount = true;
    return work->way == ALL_OF_THEM || (work->way == LATER_ONES && is_later);
}

/* Leaves out the lines that the rows have as the edit left them. False if that is all of them. */
static bool choose_returns(sr_history *history, const rewinding *work, const json_t *taken,
                           bool is_later)
{
    const json_t *element = NULL;
    size_t i = 0;
    bool has_any = false;
    for (int is_lowered = 0; is_lowered <= 1; is_lowered++) {
        json_array_foreach (sr_json_get(taken, is_lowered ? "lowered" : "lines"), i, element) {
            const char *id = sr_text_or(sr_json_text(element, "node.id"), "");
            int64_t left = is_lowered ? sr_json_integer(element, "to", work->pool) : 0;
            bool returns = quantity_in(&work->rows, id) > left &&
                           (is_remembered(work, id, is_lowered) || (is_lowered && is_later));
            has_any = has_any || returns;
            if (!returns)
                sr_history_leave_out(history, id, work->pool);
        }
    }
    return has_any;
}

/* Where it cannot be put back, the rows are laid over the contract without that. */
static void take_back_edit(rewinding *work, const json_t *taken, bool is_later)
{
    const char *discount = lone_discount(taken);
    sr_history history = sr_history_make(work->pool);
    sr_restoring restoring = {.taken = taken, .history = &history, .now = work->terms->now};
    sr_restore_plan plan;
    bool returns = discount
                       ? is_remembered(work, discount, false) && takes_back_discount(work, is_later)
                       : choose_returns(&history, work, taken, is_later);
    if (returns &&
        !sr_plan_restore(&plan, &work->contract, work->terms->rules, &restoring, work->pool))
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
    if (discount && takes_back_discount(work, true))
        APR_ARRAY_PUSH(removed, sr_tombstone) = (sr_tombstone){.id = discount, .is_held = true};
    json_array_foreach (sr_json_get(taken, "lines"), i, element) {
        const char *id = sr_text_or(sr_json_text(element, "node.id"), "");
        if (quantity_in(&work->rows, id) == 0 && quantity_in(&work->contract, id) > 0)
            APR_ARRAY_PUSH(removed, sr_tombstone) = (sr_tombstone){.id = id, .is_held = true};
    }
    json_array_foreach (sr_json_get(taken, "lowered"), i, element) {
        const char *id = sr_text_or(sr_json_text(element, "node.id"), "");
        int64_t left = sr_json_integer(element, "to", work->pool);
        if (quantity_in(&work->rows, id) == left && quantity_in(&work->contract, id) > left)
            APR_ARRAY_PUSH(lowered, sr_excess) =
                (sr_excess){sr_contract_find_line(&work->contract, id), left};
    }
    if (removed->nelts + lowered->nelts > 0)
        work->contract =
            sr_take_again(&work->contract, removed, lowered, work->terms->rules, work->pool);
}

static rewinding rewound(rewinding work, discount_changes way)
{
    const apr_array_header_t *changes = work.terms->changes;
    const sr_document *stored = work.terms->stored->document;
    work.way = way;
    for (int i = changes->nelts - 1; i >= 0; i--) {
        const sr_past_change *change = &APR_ARRAY_IDX(changes, i, sr_past_change);
        const sr_past_change *edit = change->original;
        if (edit && change->is_later && !edit->is_later && sr_json_get(edit->taken, "lines"))
            take_back_reversal(&work, sr_taken_under_stored_ids(edit->taken, stored, work.pool));
        else if (!edit && !change->reversal && sr_json_get(change->taken, "lines") &&
                 (change->is_later || sr_push_holds_all(work.terms)))
            take_back_edit(&work, sr_taken_under_stored_ids(change->taken, stored, work.pool),
                           change->is_later);
    }
    return work;
}

sr_contract sr_rewind_for_rows(const sr_document *rows, uint64_t given, const sr_push_terms *terms,
                               apr_pool_t *pool)
{
    int64_t steps = (int64_t)terms->changes->nelts * terms->stored->document->line_count;
    if (steps == 0 || steps > MAX_LINE_STEPS)
        return *terms->stored;
    bool states_prices = (given & SR_GIVES_DISCOUNTED_PRICE) != 0;
    apr_array_header_t *remembered =
        sr_all_removed(terms->stored, terms->tombstones, terms->rules, pool);
    apr_array_cat(remembered, sr_select_lowerings(terms->tombstones, true, pool));
    rewinding start = {.rows = sr_contract_from_document(rows, pool),
                       .terms = terms,
                       .remembered = remembered,
                       .contract = *terms->stored,
                       .pool = pool};
    sr_complete_prices(&start.contract, pool);
    rewinding best = rewound(start, states_prices ? LATER_ONES : NONE_OF_THEM);
    for (discount_changes way = NONE_OF_THEM; states_prices && best.has_met_discount && way < WAYS;
         way++) {
        rewinding other = rewound(start, way);
        if (count_fitting_prices(&other) > count_fitting_prices(&best))
            best = other;
    }
    sr_document *document = apr_pmemdup(pool, best.contract.document, sizeof *document);
    document->billed_cycles = terms->stored->document->billed_cycles;
    best.contract.document = document;
    return best.contract;
}
