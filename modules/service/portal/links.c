#include "service/portal/links.h"

#include <apr_strings.h>

#include "base/time/timestamp.h"
#include "domain/contract/status.h"
#include "domain/portal/link.h"
#include "outbox/mail/compose.h"
#include "service/access.h"
#include "service/backend.h"
#include "service/change.h"
#include "service/ownership.h"
#include "service/portal/subscriptions.h"
#include "store/tables/portal_links.h"
#include "store/tables/shops.h"

enum {
    LINKS_PER_DAY = 3
};

static const apr_interval_time_t DAY = apr_time_from_sec(86400);

/* What is kept for a repeat is when the link ends, from which the same token is made again. */
static sr_error *decide_link(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    const apr_interval_time_t *life = decision->request;
    sr_buffer *info = sr_buffer_make(pool, 63);
    (void)db;
    sr_put_char(info, '{');
    sr_put_time_member(info, "expiresAt",
                       apr_time_from_sec(apr_time_sec(decision->events.now + *life)));
    sr_put_char(info, '}');
    sr_events_log(&decision->events, SR_ENTITY_CUSTOMER, decision->call->customer_id,
                  "PORTAL_LINK_CREATED", info->data);
    decision->answer = sr_answer_ok(info);
    decision->needs_applying = true;
    return NULL;
}

sr_error *sr_make_portal_link(sr_answer *answer, const sr_call *call, int64_t customer_id,
                              apr_interval_time_t life, apr_pool_t *pool)
{
    const sr_portal *portal = call->shop->portal;
    sr_call about = *call;
    json_t *kept = NULL;
    apr_time_t expires_at = 0;
    SR_TRY(sr_access_shop(call, pool));
    if (!portal)
        return sr_fail(pool, SR_ROUTE_NOT_FOUND, "This host has no SubRemovePortal for the shop.");
    about.customer_id = customer_id;
    SR_TRY(sr_change_run(answer, &about, &(sr_change){.decide = decide_link}, &life, pool));
    if (answer->status != 200)
        return NULL;
    SR_TRY(sr_json_parse(&kept, answer->body, answer->length, pool));
    sr_time_parse(&expires_at, sr_json_text(kept, "expiresAt"));
    const char *token =
        sr_token_make(portal->secret, call->shop->domain, customer_id, expires_at, pool);
    sr_buffer *body = sr_buffer_make(pool, 511);
    sr_put_char(body, '{');
    sr_put_text_member(body, "token", token);
    sr_put_text_member(body, "url", sr_portal_link(portal->url, token, pool));
    sr_put_time_member(body, "expiresAt", expires_at);
    sr_put_char(body, '}');
    answer->body = body->data;
    answer->length = body->length;
    return NULL;
}

typedef struct mailing {
    const sr_call *call;
    apr_pool_t *pool;
    sr_snapshot recipient; /* its document is NULL if no contract has an address */
    bool is_ended;         /* that contract */
    apr_time_t updated_at;
    int retry_after;
} mailing;

static sr_error *check_allowance(sr_db *db, void *baton, apr_pool_t *pool)
{
    mailing *work = baton;
    apr_time_t now = apr_time_now();
    sr_rows times;
    SR_TRY(sr_link_requests_load(&times, db, work->call->shop->domain, work->call->customer_id,
                                 now - DAY, LINKS_PER_DAY, pool));
    if (times.count < LINKS_PER_DAY)
        return NULL;
    work->retry_after = (int)apr_time_sec(sr_row(&times, times.count - 1)->number + DAY - now) + 1;
    return sr_fail(pool, SR_RATE_LIMITED, "The customer has reached today's limit of links.");
}

/* The address on file is that of the contract that changed last, and an ended one's only if no
 * other has one. The mail keeps nothing else of it. */
static void weigh_address(const sr_subscription *subscription, int place, void *baton,
                          apr_pool_t *iterpool)
{
    mailing *work = baton;
    const sr_document *whole = subscription->contract.document;
    bool is_ended = sr_status_has_ended(whole->status);
    if (place == 0)
        work->recipient.document = NULL;
    bool is_better = !work->recipient.document || is_ended < work->is_ended ||
                     (is_ended == work->is_ended && whole->updated_at > work->updated_at);
    if (!is_better || !sr_address_is_valid(whole->customer_email))
        return;
    sr_document *bare = apr_pmemdup(iterpool, whole, sizeof *whole);
    bare->line_count = bare->discount_count = 0;
    bare->members = bare->lines_members = bare->discounts_members = bare->derived_members = "";
    sr_contract contract = sr_contract_from_document(bare, iterpool);
    work->recipient = sr_snapshot_whole(&contract, work->pool);
    work->is_ended = is_ended;
    work->updated_at = whole->updated_at;
}

/* No webhook tells a mirror of a customer's new address, and the old one may be someone else's. */
static sr_error *confirm_address(mailing *work, apr_pool_t *pool)
{
    const sr_backend *backend = work->call->shop->backend;
    sr_subscription subscription;
    if (!backend->refresh_contract)
        return NULL;
    SR_TRY(backend->refresh_contract(work->call, pool));
    SR_TRY(sr_subscription_load(&subscription, work->call, pool));
    weigh_address(&subscription, 0, work, pool);
    return NULL;
}

static sr_answer accepted(void)
{
    static const char BODY[] = "{\"status\":\"ACCEPTED\"}";
    return (sr_answer){.status = 202, .body = BODY, .length = strlen(BODY)};
}

static sr_error *decide_mail(sr_decision *decision, sr_db *db, apr_pool_t *pool)
{
    mailing *work = decision->request;
    const sr_call *call = decision->call;
    const sr_rules *rules = NULL;
    SR_TRY(check_allowance(db, work, pool));
    SR_TRY(sr_shop_rules(&rules, db, call->shop->domain, NULL, pool));
    const char *facts =
        sr_mail_facts(&(sr_mail_context){.shop = call->shop->domain, .rules = rules}, pool);
    sr_events_log(&decision->events, SR_ENTITY_CUSTOMER, call->customer_id, SR_EVENT_LINK_REQUESTED,
                  "{\"mail\":\"QUEUED\"}");
    sr_events_queue(&decision->events,
                    sr_mail_message(SR_MAIL_LINK, &work->recipient, facts, "", pool));
    decision->answer = accepted();
    decision->needs_applying = true;
    return NULL;
}

sr_error *sr_mail_portal_link(sr_answer *answer, int *retry_after, const sr_call *call,
                              apr_pool_t *pool)
{
    const sr_shop *shop = call->shop;
    sr_call about = *call;
    mailing work = {.call = &about, .pool = pool};
    about.customer_id = sr_shopper_id(call);
    if (!shop->has_mail)
        return sr_fail(pool, SR_FORBIDDEN, "The shop sends no mail.");
    *answer = (sr_answer){0};
    SR_TRY(sr_replay_look_up(answer, &about, pool));
    if (answer->is_replay)
        return NULL;
    /* Once here, so that a flood costs neither a write nor a call upstream. */
    sr_error *error = sr_store_read(shop->store, check_allowance, &work, pool);
    if (!error)
        error = sr_subscriptions_each(&about, weigh_address, &work, pool);
    /* So that it is checked, with the write, to be theirs still. */
    about.contract_id = work.recipient.contract_id;
    if (!error && work.recipient.document)
        error = confirm_address(&work, pool);
    *answer = accepted();
    if (!error && work.recipient.document) {
        sr_change change = {.decide = decide_mail,
                            .subject = sr_subject(shop->domain, "link", about.customer_id),
                            .writes_as_it_decides = true};
        error = sr_change_run(answer, &about, &change, &work, pool);
    }
    *retry_after = work.retry_after;
    return error && error->code == SR_CONTRACT_NOT_FOUND ? NULL : error;
}
