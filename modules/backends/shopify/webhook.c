#include "backends/shopify/webhook.h"

#include <apr_strings.h>

#include "backends/shopify/api/settings.h"
#include "backends/shopify/privacy.h"
#include "backends/shopify/task_types.h"
#include "base/crypto.h"
#include "base/json/fields.h"
#include "base/log.h"
#include "service/change.h"

enum {
    MAX_WEBHOOK_ID = 200
};

static bool is_authentic(const sr_shop *shop, const sr_inbound_webhook *webhook, apr_pool_t *pool)
{
    const char *const *secrets = sr_shopify_of(shop)->webhook_secrets;
    const char *signature = apr_table_get(webhook->headers, "X-Shopify-Hmac-Sha256");
    bool is_signed = false;
    for (int i = 0; signature && i < 2 && secrets[i]; i++)
        is_signed |= sr_secret_equal(
            signature, sr_hmac_sha256_base64(secrets[i], strlen(secrets[i]), webhook->body->data,
                                             webhook->body->length, pool));
    return is_signed;
}

/* Adds nothing if the topic is not one that we follow. A payload's revision says nothing: a status
 * can change without a new one. */
static sr_error *read_notification(sr_events *events, const char *topic, const sr_buffer *body,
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
    SR_TRY(sr_json_parse_input(&json, body->data, body->length, SR_JSON_RECORD_SIZE, pool));
    if (sr_is_privacy_topic(topic))
        return sr_privacy_webhook_read(events, topic, json);
    for (int i = 0; i < SR_COUNT(TOPICS); i++) {
        if (!sr_text_starts_with(topic, TOPICS[i].topic_prefix))
            continue;
        int64_t id = 0;
        SR_TRY(sr_field_id(&id, json, TOPICS[i].id_field, TOPICS[i].type, SR_REQUIRED, pool));
        sr_events_queue(
            events, (sr_message){.destination = SR_SHOPIFY_DESTINATION,
                                 .subject = strcmp(TOPICS[i].task, SR_TASK_GROUP) == 0 ? -id : id,
                                 .event_type = TOPICS[i].task});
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
    (void)db;
    const sr_events *events = decision->request;
    const char *outcome = events->activities->nelts > 0 ? "logged" : "ignored";
    decision->events = *events;
    decision->needs_applying = events->messages->nelts + events->activities->nelts > 0;
    decision->answer = outcome_answer(events->messages->nelts > 0 ? "queued" : outcome, pool);
    return NULL;
}

static sr_error *receive_signed(sr_answer *answer, const sr_shop *shop, const char *topic,
                                const char *webhook_id, const sr_buffer *body, apr_pool_t *pool)
{
    if (!topic || !webhook_id || strlen(webhook_id) > MAX_WEBHOOK_ID)
        return sr_fail(
            pool, SR_INVALID_PARAMETER,
            "The headers X-Shopify-Topic and X-Shopify-Webhook-Id (at most %d characters) "
            "are required.",
            MAX_WEBHOOK_ID);
    /* Duplicates are caught as repeats of an idempotency key that no client can send. */
    sr_call call = {.shop = shop,
                    .idempotency_key =
                        apr_pstrcat(pool, "\tshopify ", sr_text_one_line(webhook_id, pool), NULL),
                    .fingerprint = ""};
    sr_events events = sr_events_make(&call, pool);
    SR_TRY(sr_error_at(read_notification(&events, topic, body, pool), pool, "The payload: "));
    SR_TRY(sr_change_run(answer, &call, &(sr_change){.decide = decide}, &events, pool));
    if (answer->is_replay)
        *answer = outcome_answer("duplicate", pool);
    return NULL;
}

sr_error *sr_shopify_receive_webhook(sr_answer *answer, const sr_shop *shop,
                                     const sr_inbound_webhook *webhook, apr_pool_t *pool)
{
    const char *topic = apr_table_get(webhook->headers, "X-Shopify-Topic");
    const char *webhook_id = apr_table_get(webhook->headers, "X-Shopify-Webhook-Id");
    if (!is_authentic(shop, webhook, pool))
        return sr_webhook_is_forged(pool);
    sr_error *error = receive_signed(answer, shop, topic, webhook_id, webhook->body, pool);
    /* Nobody reads the answer, and Shopify soon stops trying. The message may quote a customer's
     * data, so it stays out of the log. */
    if (error && sr_code_status(error->code) < 500)
        sr_log(SR_LOG_ERROR, "%s: the signed webhook %s of the topic %s was refused with %s",
               shop->domain, sr_text_excerpt(sr_text_or(webhook_id, "-"), pool),
               sr_text_excerpt(sr_text_or(topic, "-"), pool), sr_code_name(error->code));
    return error;
}
