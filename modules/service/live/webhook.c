#include "service/live/webhook.h"

#include <apr_strings.h>

#include "base/crypto.h"
#include "base/fields.h"
#include "service/change.h"
#include "service/live/tasks.h"
#include "shopify/contracts.h"
#include "store/tables/contracts.h"

enum {
    MAX_WEBHOOK_ID = 200
};

typedef struct notification {
    sr_message task;      /* without an event type if the topic is not one we follow */
    const char *revision; /* empty if the payload has none */
} notification;

static bool is_authentic(const sr_shop *shop, const sr_shopify_delivery *delivery, apr_pool_t *pool)
{
    const char *secret = shop && shop->shopify ? shop->shopify->webhook_secret : NULL;
    return secret && delivery->signature &&
           sr_secret_equal(delivery->signature,
                           sr_hmac_sha256_base64(secret, strlen(secret), delivery->body->data,
                                                 delivery->body->length, pool));
}

static sr_error *read_notification(notification *news, const sr_shopify_delivery *delivery,
                                   apr_pool_t *pool)
{
    static const struct {
        const char *topic_prefix;
        const char *id_field;
        const char *type;
        const char *task;
    } TOPICS[] = {
        {"subscription_contracts/", "id", "SubscriptionContract", SR_TASK_CONTRACT},
        {"subscription_billing_attempts/", "subscription_contract_id", "SubscriptionContract",
         SR_TASK_CONTRACT},
        {"selling_plan_groups/", "id", "SellingPlanGroup", SR_TASK_GROUP},
    };
    json_t *json = NULL;
    SR_TRY(sr_json_parse(&json, delivery->body->data, delivery->body->length, pool));
    *news = (notification){.task.destination = SR_SHOPIFY_DESTINATION,
                           .revision = sr_revision_text(sr_json_get(json, "revision_id"), pool)};
    for (int i = 0; i < SR_COUNT(TOPICS); i++) {
        if (!sr_text_starts_with(delivery->topic, TOPICS[i].topic_prefix))
            continue;
        int64_t id = 0;
        SR_TRY(sr_field_id(&id, json, TOPICS[i].id_field, TOPICS[i].type, SR_REQUIRED, pool));
        news->task.event_type = TOPICS[i].task;
        news->task.subject = strcmp(TOPICS[i].task, SR_TASK_GROUP) == 0 ? -id : id;
    }
    return NULL;
}

static sr_answer outcome_answer(const char *outcome, apr_pool_t *pool)
{
    sr_buffer *body = sr_buffer_make(pool, 31);
    sr_put_format(body, "{\"status\":\"%s\"}", outcome);
    return sr_answer_ok(body);
}

static sr_error *decide(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const notification *news = decision->request;
    sr_contract_head head = {.source_revision = ""};
    if (*news->revision && news->task.subject > 0)
        SR_TRY(sr_contract_head_load(&head, db, decision->call->shop->domain, news->task.subject,
                                     pool));
    decision->needs_applying =
        news->task.event_type &&
        (!*news->revision || strcmp(news->revision, head.source_revision) > 0);
    if (decision->needs_applying)
        sr_events_queue(&decision->events, news->task);
    decision->answer = outcome_answer(decision->needs_applying ? "queued" : "ignored", pool);
    return NULL;
}

sr_error *sr_live_receive_webhook(sr_answer *answer, const sr_shop *shop,
                                  const sr_shopify_delivery *delivery, apr_pool_t *pool)
{
    if (!is_authentic(shop, delivery, pool))
        return sr_fail(pool, SR_UNAUTHENTICATED,
                       "X-Shopify-Hmac-Sha256 is not this body's signature under the secret of the "
                       "shop in X-Shopify-Shop-Domain.");
    if (!delivery->topic || !delivery->webhook_id || strlen(delivery->webhook_id) > MAX_WEBHOOK_ID)
        return sr_fail(
            pool, SR_INVALID_PARAMETER,
            "The headers X-Shopify-Topic and X-Shopify-Webhook-Id (at most %d characters) "
            "are required.",
            MAX_WEBHOOK_ID);
    notification news;
    SR_TRY(sr_error_at(read_notification(&news, delivery, pool), pool, "The payload: "));
    /* Duplicates are caught as repeats of an idempotency key that no client can send. */
    sr_call call = {.shop = shop,
                    .idempotency_key = apr_pstrcat(
                        pool, "\tshopify ", sr_text_one_line(delivery->webhook_id, pool), NULL),
                    .fingerprint = ""};
    SR_TRY(sr_change_run(answer, &call, &(sr_change){.decide = decide}, &news, pool));
    if (answer->is_replay)
        *answer = outcome_answer("duplicate", pool);
    return NULL;
}
