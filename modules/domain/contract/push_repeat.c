#include "domain/contract/push_repeat.h"

#include "domain/contract/contract_json.h"
#include "domain/pricing/pricing.h"

static const sr_buffer *text_of(const sr_contract *contract, apr_pool_t *pool)
{
    sr_buffer *text = sr_contract_buffer(contract, pool);
    sr_put_contract(text, contract, false);
    return text;
}

/* Without what a JSON library may write in another way, and what says nothing of the contract. */
static json_t *comparable(const sr_buffer *text, const sr_push *push, apr_pool_t *pool)
{
    json_t *json = NULL;
    if (sr_json_parse(&json, text->data, text->length, pool))
        return NULL;
    json_object_del(json, "updatedAt");
    /* An edit that is applied again may arrive at the same amount, with other decimals. */
    if (push->kept_out + push->kept_lower + push->again.count > 0)
        json_object_del(json_object_get(json, "deliveryPrice"), "amount");
    json_object_del(json_object_get(json, "lines"), "pageInfo");
    json_object_del(json_object_get(json, "discounts"), "pageInfo");
    return json;
}

bool sr_push_changes_nothing(const sr_push *push, const sr_contract *stored, apr_pool_t *pool)
{
    sr_contract copy = push->contract;
    if (copy.document->billed_cycles != stored->document->billed_cycles ||
        stored->state.price_source == SR_PRICES_INCOMPLETE ||
        copy.document->next_billing_at != stored->document->next_billing_at ||
        copy.state.delivery_price != stored->state.delivery_price ||
        sr_contract_totals(&copy).total != sr_contract_totals(stored).total)
        return false;
    copy.document = sr_document_dated_as(copy.document, stored->document, pool);
    copy.state.updated_at = stored->state.updated_at;
    const sr_buffer *pushed = text_of(&copy, pool);
    const sr_buffer *present = text_of(stored, pool);
    return strcmp(pushed->data, present->data) == 0 ||
           json_equal(comparable(pushed, push, pool), comparable(present, push, pool));
}
