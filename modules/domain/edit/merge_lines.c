#include "domain/edit/merging.h"

#include <apr_strings.h>

#include "base/id.h"
#include "base/json/fields.h"
#include "base/text/text.h"
#include "domain/contract/line_identity.h"
#include "domain/edit/circumstances.h"
#include "domain/pricing/due_price.h"

typedef struct returning {
    sr_merging *work;
    sr_contract taken; /* the lines that went */
    const sr_line_kind *kinds;
    apr_array_header_t *later; /* these two are as in sr_history, from sr_lines_of_takings() */
    apr_array_header_t *returned;
    bool was_billed;
    sr_error *first_reason; /* for leaving something out */
} returning;

static void leave_out(returning *lines, sr_code code, const char *words, const char *title)
{
    apr_pool_t *pool = lines->work->pool;
    if (!lines->first_reason || lines->first_reason->code == SR_ALREADY_BILLED)
        lines->first_reason =
            sr_fail(pool, code, "\"%s\" %s.", sr_text_excerpt(title, pool), words);
    sr_merge_leave_out(lines->work);
}

static void leave_out_billed(returning *lines, const char *title)
{
    leave_out(lines, SR_ALREADY_BILLED, "was for one order, and the contract has been billed since",
              title);
}

static int count_among(const returning *lines, const apr_array_header_t *contracts, int index)
{
    int count = 0;
    for (int i = 0; i < contracts->nelts; i++) {
        const sr_contract *other = &APR_ARRAY_IDX(contracts, i, sr_contract);
        if (sr_count_variant(other, &lines->taken.document->lines[index]) > 0)
            count += sr_count_alike(
                other, sr_line_kinds(other->document, lines->work->rules, lines->work->pool),
                &lines->taken.document->lines[index], &lines->kinds[index]);
    }
    return count;
}

/* SR_OK if the line is still missing. Twins may have stayed, and have come and gone since. */
static sr_code presence_of(const returning *lines, int index, const json_t *element)
{
    const sr_merging *work = lines->work;
    const sr_line *line = &lines->taken.document->lines[index];
    const json_t *alike = sr_json_get(work->request->taken, "left.alike");
    int64_t expected = alike ? json_integer_value(json_object_get(alike, line->id))
                             : sr_json_integer(element, "othersLeft", work->pool);
    int present = sr_count_alike(&work->current, work->kinds, line, &lines->kinds[index]);
    int namesake = sr_contract_find_line(&work->current, line->id);
    if (sr_was_pushed_back(work->request->history, line->id, 0, work->pool) ||
        (namesake != SR_UNKNOWN &&
         sr_has_variant_of(&work->current.document->lines[namesake], line) &&
         work->kinds[namesake].is_recurring == lines->kinds[index].is_recurring))
        return SR_ALREADY_RESTORED;
    expected += count_among(lines, lines->returned, index);
    if (present + count_among(lines, lines->later, index) <= expected)
        return SR_OK;
    return present > 0 ? SR_HAS_VARIANT_AGAIN : SR_ALREADY_RESTORED;
}

/* A reduction that the rules do not explain may be an amount or a share. */
static sr_error *update_price(sr_merging *work, json_t *node, const sr_line *line,
                              const json_t *element)
{
    sr_absence absence = {work->request->taken, &work->current, work->kinds, work->is_unchanged};
    sr_decimal price = 0;
    sr_decimal by_rules = 0;
    SR_TRY(sr_bring_price_up_to_date(&price, node, line, &absence, work->pool));
    if (price == line->unit_price)
        return NULL;
    work->is_whole = false;
    SR_TRY(sr_field_amount(&by_rules, element, "byRules", SR_REQUIRED, work->pool));
    sr_decimal rounding = sr_decimal_unit(sr_currency_digits(work->current.document->currency)) *
                          line->quantity * (line->imported_price.allocation_count + 1);
    if (sr_decimal_distance(line->imported_price.total, by_rules) <= rounding)
        return NULL;
    return sr_price_unknown(
        line, "its unit price has changed, and its earlier total did not match its discounts",
        work->pool);
}

static sr_error *return_line(returning *lines, int index, const json_t *element)
{
    sr_merging *work = lines->work;
    const sr_line *line = &lines->taken.document->lines[index];
    bool is_undo = work->request->is_undo;
    sr_code presence = is_undo ? SR_OK : presence_of(lines, index, element);
    if (lines->was_billed && json_is_true(sr_json_get(element, "oneTime"))) {
        leave_out_billed(lines, line->title);
        return NULL;
    }
    if (presence != SR_OK) {
        leave_out(lines, presence,
                  presence == SR_ALREADY_RESTORED ? "has come back since"
                                                  : "is on the contract again",
                  line->title);
        return NULL;
    }
    json_t *node = sr_json_own(json_deep_copy(sr_json_get(element, "node")), work->pool);
    if (!is_undo && lines->kinds[index].is_recurring)
        SR_TRY(update_price(work, node, line, element));
    if (sr_contract_find_line(&work->current, line->id) != SR_UNKNOWN) {
        const char *id = apr_pstrcat(work->pool, SR_GID_PREFIX "SubscriptionLine/",
                                     sr_uuid_make(work->pool), NULL);
        apr_hash_set(work->renamed, line->id, APR_HASH_KEY_STRING, id);
        json_object_set_new(node, "id", json_string(id));
    }
    sr_merge_node(work, "lines.nodes", node, element);
    return NULL;
}

/* If ids have been renewed, it is the one twin that has the quantity left, or has none. */
static int find_lowered(const sr_merging *work, const json_t *element)
{
    const sr_document *document = work->current.document;
    const char *id = sr_text_or(sr_json_text(element, "id"), "");
    int found = sr_contract_find_line(&work->current, id);
    int twins = 0;
    int fitting = 0;
    if (found != SR_UNKNOWN || sr_later_quantity(work->request->history, id, work->pool) > 0)
        return found;
    for (int i = 0; i < document->line_count; i++) {
        bool fits = document->lines[i].quantity == sr_json_integer(element, "to", work->pool);
        if (work->current.state.line_is_removed[i] ||
            apr_hash_get(work->raised, document->lines[i].id, APR_HASH_KEY_STRING) ||
            !sr_text_equal(sr_line_match_key(&document->lines[i], work->pool),
                           sr_json_text(element, "matchKey")))
            continue;
        found = fits || twins == 0 ? i : found;
        twins++;
        fitting += fits;
    }
    return twins == 1 || fitting == 1 ? found : SR_UNKNOWN;
}

static sr_error *raise_line(returning *lines, const json_t *element)
{
    sr_merging *work = lines->work;
    const sr_history *history = work->request->history;
    const char *id = sr_text_or(sr_json_text(element, "id"), "");
    const char *title = sr_text_or(sr_json_text(element, "node.title"), "");
    int64_t from = sr_json_integer(element, "from", work->pool);
    int64_t to = sr_json_integer(element, "to", work->pool);
    int index = find_lowered(work, element);
    const sr_line *line = index == SR_UNKNOWN ? NULL : &work->current.document->lines[index];
    int64_t variant_id = 0;
    if (line &&
        !sr_field_id(&variant_id, element, "node.variantId", "ProductVariant", SR_OPTIONAL,
                     work->pool) &&
        variant_id && line->variant_id && variant_id != line->variant_id)
        line = NULL;
    if (lines->was_billed && json_is_true(sr_json_get(element, "oneTime"))) {
        leave_out_billed(lines, title);
        return NULL;
    }
    if ((line && line->quantity == from) || sr_was_pushed_back(history, id, from, work->pool) ||
        sr_later_quantity(history, id, work->pool) >= from) {
        leave_out(lines, SR_ALREADY_RESTORED, "has been raised to its earlier quantity since",
                  title);
        return NULL;
    }
    if (!line || line->quantity != to)
        return sr_fail(work->pool, SR_QUANTITY_CHANGED,
                       "That edit left %" APR_INT64_T_FMT
                       " of \"%s\", and the contract now has %" APR_INT64_T_FMT ".",
                       to, sr_text_excerpt(title, work->pool), line ? line->quantity : 0);
    json_object_set(sr_node_with(sr_json_get(work->json, "lines.nodes"), "id", line->id),
                    "quantity", sr_json_get(element, "node.quantity"));
    apr_hash_set(work->raised, line->id, APR_HASH_KEY_STRING, element);
    apr_hash_set(work->renamed, id, APR_HASH_KEY_STRING, line->id);
    return NULL;
}

sr_error *sr_merge_lines(sr_merging *work)
{
    const json_t *taken = work->request->taken;
    const sr_history *history = work->request->history;
    returning lines = {.work = work,
                       .was_billed =
                           work->current.cycle > sr_json_integer(taken, "cycle", work->pool)};
    const json_t *element = NULL;
    size_t i = 0;
    SR_TRY(sr_taken_lines(&lines.taken, taken, work->pool));
    SR_TRY(sr_lines_of_takings(&lines.later, history->later, &work->current, work->pool));
    SR_TRY(sr_lines_of_takings(&lines.returned, history->returned, NULL, work->pool));
    lines.kinds = sr_line_kinds(lines.taken.document, work->rules, work->pool);
    json_array_foreach (sr_json_get(taken, "lines"), i, element)
        SR_TRY(return_line(&lines, (int)i, element));
    json_array_foreach (sr_json_get(taken, "lowered"), i, element)
        SR_TRY(raise_line(&lines, element));
    return apr_hash_count(work->back) + apr_hash_count(work->raised) == 0 ? lines.first_reason
                                                                          : NULL;
}
