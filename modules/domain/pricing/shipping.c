#include "domain/pricing/shipping.h"

static const sr_shipping_rate *rate_of(const sr_contract *contract, const sr_shipping *shipping)
{
    sr_decimal subtotal = 0;
    for (int i = 0; i < contract->document->line_count; i++) {
        if (!contract->state.line_is_removed[i] && shipping->kinds[i].is_recurring)
            subtotal += contract->state.prices[i].total;
    }
    return sr_shipping_rate_for(shipping->rules, contract->document->currency, subtotal);
}

static bool goes_by_quotes(const sr_shipping *shipping)
{
    return shipping->can_ask_for_quote && shipping->rules->shipping_rate_count == 0;
}

bool sr_has_something_to_ship(const sr_contract *contract)
{
    for (int i = 0; i < contract->document->line_count; i++) {
        const sr_line *line = &contract->document->lines[i];
        if (!contract->state.line_is_removed[i] && line->requires_shipping && line->quantity > 0)
            return true;
    }
    return false;
}

/* An agreed price stays so. One that came from the rates is only theirs while they still give it:
 * otherwise the next removal would pass on a change of rates that it did not cause. */
static bool basis_holds(const sr_contract *contract, const sr_shipping *shipping)
{
    const sr_state *state = &contract->state;
    if (state->shipping_basis == SR_SHIPPING_UNDECIDED)
        return false;
    if (state->shipping_basis == SR_SHIPPING_AGREED ||
        shipping->rules->shipping_mode != SR_SHIPPING_EXPLAINED ||
        (state->delivery_price == 0 && !sr_has_something_to_ship(contract)))
        return true;
    const sr_shipping_rate *rate = rate_of(contract, shipping);
    return rate && state->delivery_price == rate->price * state->shipping_basis;
}

void sr_shipping_decide(sr_contract *contract, const sr_shipping *shipping)
{
    sr_state *state = &contract->state;
    int64_t deliveries = contract->document->deliveries;
    if (!contract->document->is_shipped || goes_by_quotes(shipping) ||
        basis_holds(contract, shipping))
        return;
    const sr_shipping_rate *rate = rate_of(contract, shipping);
    if (rate && state->delivery_price == rate->price * deliveries)
        state->shipping_basis = deliveries;
    else if (rate && state->delivery_price == rate->price)
        state->shipping_basis = 1;
    else
        state->shipping_basis = SR_SHIPPING_AGREED;
}

const char *sr_shipping_follow(sr_contract *contract, const sr_shipping *shipping)
{
    const sr_document *document = contract->document;
    sr_state *state = &contract->state;
    if (!document->is_shipped)
        return "NOT_SHIPPED";
    if (shipping->rules->shipping_mode == SR_SHIPPING_NEVER)
        return "SHOP_SETTING";
    /* A quote comes later, when nobody can hold it to a limit. */
    if (goes_by_quotes(shipping) && shipping->forbids_rise)
        return "AGREED_PRICE";
    if (goes_by_quotes(shipping))
        return sr_shipping_takes_quote(document, shipping->rules) ? "QUOTE_PENDING" : "PREPAID";

    const sr_shipping_rate *rate = rate_of(contract, shipping);
    bool is_agreed = state->shipping_basis == SR_SHIPPING_AGREED;
    if (is_agreed && shipping->rules->shipping_mode != SR_SHIPPING_ALWAYS)
        return rate ? "AGREED_PRICE" : "NO_RATE";
    int64_t multiple = is_agreed ? document->deliveries : state->shipping_basis;
    bool ships = sr_has_something_to_ship(contract);
    if (ships && (!rate || rate->price * multiple >= SR_DECIMAL_LIMIT))
        return "NO_RATE";
    if (ships && shipping->forbids_rise && rate->price * multiple > state->delivery_price)
        return "AGREED_PRICE";
    state->delivery_price = ships ? rate->price * multiple : 0;
    state->shipping_basis = multiple;
    return NULL;
}

/* A quote may be for one delivery of several. */
bool sr_shipping_takes_quote(const sr_document *document, const sr_rules *rules)
{
    return document->is_shipped && document->deliveries == 1 && rules->shipping_rate_count == 0 &&
           rules->shipping_mode != SR_SHIPPING_NEVER;
}

int64_t sr_shipping_basis_for(const sr_document *document, const sr_contract *replaced)
{
    int64_t basis = replaced->state.shipping_basis;
    if (document->delivery_price != replaced->state.delivery_price ||
        strcmp(document->currency, replaced->document->currency) != 0 ||
        (basis != SR_SHIPPING_AGREED && document->deliveries != replaced->document->deliveries))
        return SR_SHIPPING_UNDECIDED;
    return basis;
}
