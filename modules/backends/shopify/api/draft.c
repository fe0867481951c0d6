#include "backends/shopify/api/draft.h"

#include <apr_strings.h>

#include "backends/shopify/api/paging.h"
#include "base/id.h"
#include "domain/pricing/money.h"

enum {
    MAX_POLLS = 12
};

static void note_reply(sr_draft *draft, const sr_reply *reply)
{
    /* ALREADY_REMOVED is no refusal: the reply was lost, and libcurl sent the request again. */
    bool is_stale = sr_text_equal(reply->user_code, "STALE_CONTRACT") ||
                    sr_text_equal(reply->user_code, "ALREADY_REMOVED") ||
                    sr_text_equal(reply->user_code, "CONCURRENT_CONTRACT_UPDATE");
    if (reply->user_code && !is_stale) {
        draft->state = SR_DRAFT_REFUSED;
        draft->refusal = sr_shopify_refusal(reply, draft->pool);
    } else {
        draft->state =
            is_stale || reply->is_unsure || !reply->result ? SR_DRAFT_STALE : SR_DRAFT_GOOD;
    }
}

sr_error *sr_draft_mutate(json_t **result, sr_draft *draft, const char *operation,
                          json_t *variables, sr_repetition repetition)
{
    sr_reply reply;
    *result = NULL;
    if (draft->state != SR_DRAFT_GOOD) {
        json_decref(variables);
        return NULL;
    }
    json_object_set_new(variables, "draftId", json_string(draft->id));
    SR_TRY(sr_shopify_call(&reply, draft->session, operation, variables, repetition, draft->pool));
    note_reply(draft, &reply);
    *result = reply.result;
    return NULL;
}

static sr_error *mutate(sr_draft *draft, const char *operation, json_t *variables,
                        sr_repetition repetition)
{
    return sr_draft_mutate(&(json_t *){NULL}, draft, operation, variables, repetition);
}

sr_error *sr_check_whole_percentage(sr_decimal percentage, const char *title, apr_pool_t *pool)
{
    if (percentage % SR_DECIMAL_ONE == 0)
        return NULL;
    return sr_fail(pool, SR_SHOPIFY_REFUSED,
                   "Shopify takes only whole percentages, and \"%s\" would become %s%%. Change "
                   "that tier in the shop's rules.",
                   sr_text_excerpt(title, pool), sr_decimal_text(percentage, 0, pool));
}

sr_error *sr_draft_open(sr_draft *draft, sr_session *session, const sr_shopify_contract *fetched,
                        apr_pool_t *pool)
{
    sr_reply reply;
    const char *contract_id = sr_gid_make("SubscriptionContract", fetched->document->id, pool);
    *draft = (sr_draft){.session = session, .pool = pool};
    SR_TRY(sr_shopify_call(&reply, session, "draft_open",
                           json_pack("{ss}", "contractId", contract_id), SR_REPEATABLE, pool));
    note_reply(draft, &reply);
    draft->id = sr_json_text(reply.result, "draft.id");
    const json_t *revision = sr_json_get(reply.result, "draft.originalContract.revisionId");
    if (draft->state == SR_DRAFT_GOOD &&
        (!draft->id || strcmp(sr_revision_text(revision, pool), fetched->revision) != 0))
        draft->state = SR_DRAFT_STALE;
    return NULL;
}

static sr_error *remove_discount(sr_draft *draft, const char *id)
{
    return mutate(draft, "draft_discount_remove", json_pack("{ss}", "discountId", id), SR_ONCE);
}

static sr_error *remove_discounts(sr_draft *draft, apr_hash_t *ids)
{
    for (apr_hash_index_t *at = apr_hash_first(draft->pool, ids); at; at = apr_hash_next(at))
        SR_TRY(remove_discount(draft, apr_hash_this_key(at)));
    return NULL;
}

static sr_error *change_discount(sr_draft *draft, const sr_discount *discount,
                                 const sr_discount_state *state)
{
    if (state->is_dropped)
        return remove_discount(draft, discount->id);
    if (!state->is_resynced)
        return NULL;
    SR_TRY(sr_check_whole_percentage(state->percentage, discount->title, draft->pool));
    return mutate(draft, "draft_discount_update",
                  json_pack("{sss{s{si}}}", "discountId", discount->id, "input", "value",
                            "percentage", (int)(state->percentage / SR_DECIMAL_ONE)),
                  SR_REPEATABLE);
}

sr_error *sr_draft_set_delivery_price(sr_draft *draft, sr_decimal price)
{
    return mutate(
        draft, "draft_update",
        json_pack("{s{ss}}", "input", "deliveryPrice", sr_decimal_text(price, 1, draft->pool)),
        SR_REPEATABLE);
}

sr_error *sr_draft_set_quantity(sr_draft *draft, const char *line_id, int64_t quantity)
{
    if (quantity == 0)
        return mutate(draft, "draft_line_remove", json_pack("{ss}", "lineId", line_id), SR_ONCE);
    return mutate(
        draft, "draft_line_update",
        json_pack("{sss{sI}}", "lineId", line_id, "input", "quantity", (json_int_t)quantity),
        SR_REPEATABLE);
}

sr_error *sr_draft_apply(sr_draft *draft, const sr_plan *plan, apr_hash_t *rejected)
{
    const sr_document *document = plan->before.document;
    apr_hash_t *others = apr_hash_copy(draft->pool, rejected);
    for (int i = 0; i < plan->step_count && plan->steps[i].line != SR_UNKNOWN; i++)
        SR_TRY(sr_draft_set_quantity(draft, document->lines[plan->steps[i].line].id,
                                     plan->steps[i].quantity));
    for (int i = 0; i < document->discount_count; i++) {
        SR_TRY(change_discount(draft, &document->discounts[i], &plan->after.state.discounts[i]));
        apr_hash_set(others, document->discounts[i].id, APR_HASH_KEY_STRING, NULL);
    }
    /* An applied code shows on a draft only, not on its contract. */
    SR_TRY(remove_discounts(draft, others));
    if (plan->after.state.delivery_price == plan->before.state.delivery_price)
        return NULL;
    return sr_draft_set_delivery_price(draft, plan->after.state.delivery_price);
}

sr_error *sr_draft_commit(json_t **contract, sr_draft *draft)
{
    sr_reply reply;
    SR_TRY(sr_shopify_call(&reply, draft->session, "draft_commit",
                           json_pack("{ss}", "draftId", draft->id), SR_EXACTLY_ONCE, draft->pool));
    note_reply(draft, &reply);
    *contract = sr_json_get(reply.result, "contract");
    if (sr_text_equal(reply.user_code, "COMMITTED") || (!reply.user_code && !*contract))
        draft->state = SR_DRAFT_UNSURE;
    return NULL;
}

sr_error *sr_draft_find_rejected(apr_hash_t *rejected, const sr_draft *draft)
{
    json_t *variables = sr_json_own(json_pack("{ss}", "id", draft->id), draft->pool);
    sr_pager pager = {.session = draft->session,
                      .operation = "draft_discounts",
                      .variables = variables,
                      .field = "discounts",
                      .limit = SR_MAX_DISCOUNTS};
    json_t *discounts = NULL;
    SR_TRY(sr_page_from_start(&discounts, &pager, draft->pool));
    const json_t *discount = NULL;
    size_t i = 0;
    json_array_foreach (sr_json_get(discounts, "nodes"), i, discount) {
        const char *id = apr_pstrdup(apr_hash_pool_get(rejected), sr_json_text(discount, "id"));
        if (id && sr_rejection_is_final(sr_json_text(discount, "rejectionReason")))
            apr_hash_set(rejected, id, APR_HASH_KEY_STRING, id);
    }
    return NULL;
}

sr_error *sr_draft_drop_rejected(sr_draft *draft)
{
    apr_hash_t *rejected = apr_hash_make(draft->pool);
    if (draft->state == SR_DRAFT_GOOD)
        SR_TRY(sr_draft_find_rejected(rejected, draft));
    return remove_discounts(draft, rejected);
}

static const json_t *find_option(const json_t *options, const char *kind, const json_t *current,
                                 const char *field)
{
    const json_t *option = NULL;
    size_t i = 0;
    json_array_foreach (options, i, option) {
        if (sr_text_equal(sr_json_text(option, "__typename"), kind) &&
            sr_text_equal(sr_json_text(option, field), sr_json_text(current, field)))
            return option;
    }
    return NULL;
}

static const char *price_from(sr_decimal *price, const json_t *result,
                              const sr_shopify_contract *fetched, apr_pool_t *pool)
{
    const json_t *options = sr_json_get(result, "deliveryOptions");
    if (!options)
        return sr_text_or(sr_json_text(result, "message"),
                          "Shopify could not calculate the shipping rates");
    const json_t *current = sr_json_get(fetched->json, "deliveryMethod.shippingOption");
    const char *kind = current ? "SubscriptionShippingOption" : "SubscriptionLocalDeliveryOption";
    current = current ? current : sr_json_get(fetched->json, "deliveryMethod.localDeliveryOption");
    const json_t *option = find_option(options, kind, current, "code");
    option = option ? option : find_option(options, kind, current, "title");
    if (!option)
        return "Shopify does not offer the contract's delivery option";
    sr_error *error =
        sr_field_money(price, option, "price", fetched->document->currency, SR_REQUIRED, pool);
    return error ? error->message : NULL;
}

sr_error *sr_draft_quote_delivery(sr_decimal *price, const char **obstacle, const sr_draft *draft,
                                  const sr_shopify_contract *fetched)
{
    *obstacle = "Shopify did not finish calculating the shipping rates";
    for (int poll = 1; poll <= MAX_POLLS; poll++) {
        sr_reply reply;
        SR_TRY(sr_shopify_call(&reply, draft->session, "draft_delivery_options",
                               json_pack("{ss}", "id", draft->id), SR_REPEATABLE, draft->pool));
        const json_t *result = sr_json_get(reply.result, "deliveryOptions");
        if (result)
            *obstacle = price_from(price, result, fetched, draft->pool);
        if (result || !sr_session_back_off(draft->session, poll))
            break;
    }
    return NULL;
}
