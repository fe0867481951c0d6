#include "domain/contract/derived_fields.h"

#include "base/text/text.h"
#include "domain/pricing/pricing.h"
#include "domain/pricing/stated_prices.h"

/* A number, or a string of one, that may be wrapped in an object. */
typedef struct figure {
    json_t *owner;
    const char *name;
    sr_decimal value;
} figure;

const char *sr_derived_fields_take(json_t *contract, apr_pool_t *pool)
{
    static const char *const NAMES[] = {"totalPrice", "lineCount", "linesCount"};
    json_t *taken = NULL;
    for (int i = 0; i < SR_COUNT(NAMES); i++) {
        if (!sr_json_get(contract, NAMES[i]))
            continue;
        taken = taken ? taken : sr_json_own(json_object(), pool);
        json_object_set(taken, NAMES[i], json_object_get(contract, NAMES[i]));
        json_object_del(contract, NAMES[i]);
    }
    return taken ? sr_json_members(taken, pool) : "";
}

static bool find_figure(figure *found, json_t *fields, const char *name, const char *inner_name,
                        apr_pool_t *pool)
{
    json_t *field = json_object_get(fields, name);
    *found = json_is_object(field) ? (figure){field, inner_name, 0} : (figure){fields, name, 0};
    const char *digits = sr_json_scalar(json_object_get(found->owner, found->name), pool);
    return digits && sr_decimal_parse(&found->value, sr_text_trim(digits, pool));
}

static void set_figure(const figure *place, sr_decimal value, int min_digits, apr_pool_t *pool)
{
    const char *digits = sr_decimal_text(value, min_digits, pool);
    json_t *number = NULL;
    if (value == place->value)
        return;
    if (sr_json_text(place->owner, place->name))
        json_object_set_new(place->owner, place->name, json_string(digits));
    else if (!sr_json_parse(&number, digits, strlen(digits), pool))
        json_object_set(place->owner, place->name, number);
}

static bool sums_up(sr_decimal stated, const sr_totals *totals)
{
    return stated == totals->total || stated == totals->subtotal;
}

/* The totals that `stated` was worked out from: a line may have stated no price. */
static sr_totals totals_behind(sr_decimal stated, sr_contract contract, apr_pool_t *pool)
{
    sr_totals totals = sr_contract_totals(&contract);
    if (sums_up(stated, &totals))
        return totals;
    contract.state.price_source = SR_PRICES_INCOMPLETE;
    sr_complete_prices(&contract, pool);
    sr_totals completed = sr_contract_totals(&contract);
    return sums_up(stated, &completed) ? completed : totals;
}

static sr_decimal total_after(sr_decimal stated, const sr_totals *before, const sr_totals *after)
{
    if (stated == before->subtotal && stated != before->total)
        return after->subtotal;
    return sr_decimal_max(stated + after->total - before->total, 0);
}

/* Whatever else it includes, such as tax, stays in it. */
static sr_decimal moved_total(sr_decimal stated, sr_contract from, const sr_contract *to,
                              apr_pool_t *pool)
{
    sr_totals before = sr_contract_totals(&from);
    sr_totals after = sr_contract_totals(to);
    if (after.total == before.total && after.subtotal == before.subtotal)
        return stated;
    before = totals_behind(stated, from, pool);
    return total_after(stated, &before, &after);
}

static int64_t count_of(const sr_contract *contract, bool counts_items)
{
    int64_t count = 0;
    for (int i = 0; i < contract->document->line_count; i++) {
        if (!contract->state.line_is_removed[i])
            count += counts_items ? contract->document->lines[i].quantity : 1;
    }
    return count;
}

/* Some systems count items, not lines. */
static sr_decimal moved_count(sr_decimal stated, const sr_contract *from, const sr_contract *to)
{
    int64_t lines = count_of(from, false);
    int64_t items = count_of(from, true);
    bool counts_items = stated == items * SR_DECIMAL_ONE && items != lines;
    if (lines == count_of(to, false) && !counts_items)
        return stated;
    return count_of(to, counts_items) * SR_DECIMAL_ONE;
}

void sr_derived_fields_move(json_t *fields, const sr_contract *from, const sr_contract *to,
                            apr_pool_t *pool)
{
    figure stated;
    if (find_figure(&stated, fields, "totalPrice", "amount", pool))
        set_figure(&stated, moved_total(stated.value, *from, to, pool),
                   sr_currency_digits(to->document->currency), pool);
    if (find_figure(&stated, fields, "lineCount", "count", pool))
        set_figure(&stated, moved_count(stated.value, from, to), 0, pool);
    if (find_figure(&stated, fields, "linesCount", "count", pool))
        set_figure(&stated, moved_count(stated.value, from, to), 0, pool);
}

void sr_put_derived_members(sr_buffer *buffer, const sr_contract *contract)
{
    apr_pool_t *pool = buffer->pool;
    const char *members = contract->document->derived_members;
    json_t *fields = *members ? sr_json_from_members(members, pool) : NULL;
    if (!fields)
        return;
    sr_contract imported = sr_contract_from_document(contract->document, pool);
    sr_derived_fields_move(fields, &imported, contract, pool);
    sr_put(buffer, sr_json_members(fields, pool));
}

/* Under other quantities, a line that stated no price can no longer be told from one that did. So
 * the total is made one of the imported prices as they stand. */
const char *sr_derived_members_for(const sr_document *copy, const sr_document *document,
                                   apr_pool_t *pool)
{
    const char *members = document->derived_members;
    json_t *fields = *members ? sr_json_from_members(members, pool) : NULL;
    if (!fields)
        return members;
    sr_contract from = sr_contract_from_document(document, pool);
    sr_contract to = sr_contract_from_document(copy, pool);
    figure stated;
    if (find_figure(&stated, fields, "totalPrice", "amount", pool)) {
        sr_totals behind = totals_behind(stated.value, from, pool);
        sr_totals imported = sr_contract_totals(&from);
        set_figure(&stated, total_after(stated.value, &behind, &imported),
                   sr_currency_digits(document->currency), pool);
    }
    sr_derived_fields_move(fields, &from, &to, pool);
    return sr_json_members(fields, pool);
}

bool sr_total_seems_taxed(const sr_document *document, apr_pool_t *pool)
{
    const char *members = document->derived_members;
    json_t *fields = *members ? sr_json_from_members(members, pool) : NULL;
    figure stated;
    if (!fields || !find_figure(&stated, fields, "totalPrice", "amount", pool))
        return false;
    sr_contract contract = sr_contract_from_document(document, pool);
    return stated.value > sr_contract_totals(&contract).total;
}
