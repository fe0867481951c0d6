#include "backends/appstle/forward.h"

#include <apr_strings.h>

#include "backends/appstle/guard.h"
#include "backends/appstle/in_turn.h"
#include "backends/appstle/known_reads.h"
#include "backends/appstle/repeats.h"
#include "backends/appstle/request_log.h"
#include "base/id.h"
#include "base/log.h"
#include "service/access.h"
#include "service/change.h"
#include "store/tables/answers.h"

#define ADVICE                                                                                     \
    "It is not sent again, not even for a repeat with the same Idempotency-Key: look at Appstle "  \
    "first."

typedef struct forwarding {
    const sr_call *call;
    sr_appstle_request request;
    const char *digest;
    const char *intent;
    sr_turn *turn;
    const char *intents; /* that the turn is to hold */
    sr_answer *answer;
} forwarding;

/* From the API's prefix on, so that it leads to us, and without a key. NULL if it leads elsewhere.
 */
static const char *own_address(const char *address, apr_pool_t *pool)
{
    const char *start = strstr(address, SR_APPSTLE_PREFIX);
    if (!start || start > address + strcspn(address, "?#"))
        return NULL;
    size_t path_length = strcspn(start, "?");
    sr_buffer *kept = sr_buffer_make(pool, strlen(start));
    sr_put_bytes(kept, start, path_length);
    sr_put_query_without_ours(kept, start[path_length] ? start + path_length + 1 : NULL, pool);
    return kept->data;
}

static const char *own_links(const char *links, apr_pool_t *pool)
{
    sr_buffer *kept = sr_buffer_make(pool, strlen(links));
    for (const char *at = strchr(links, '<'); at && strchr(at, '>'); at = strchr(at + 1, '<')) {
        const char *end = strchr(at, '>');
        const char *address =
            own_address(apr_pstrmemdup(pool, at + 1, (size_t)(end - at - 1)), pool);
        if (address)
            sr_put_format(kept, "%s<%s%.*s", kept->length ? "," : "", address,
                          (int)strcspn(end, ",<"), end);
    }
    return kept->data;
}

static sr_answer relay(const sr_session *session, const sr_appstle_reply *reply, apr_pool_t *pool)
{
    const char *const headers[][2] = {
        {"X-Total-Count", sr_appstle_header(session, "X-Total-Count", pool)},
        {"Content-Disposition", sr_appstle_header(session, "Content-Disposition", pool)},
        {"Link", own_links(sr_appstle_header(session, "Link", pool), pool)},
        {"Location", own_address(sr_appstle_header(session, "Location", pool), pool)}};
    apr_table_t *table = apr_table_make(pool, SR_COUNT(headers));
    for (int i = 0; i < SR_COUNT(headers); i++) {
        if (headers[i][1] && *headers[i][1])
            apr_table_setn(table, headers[i][0], headers[i][1]);
    }
    sr_answer answer = sr_answer_ok(reply->body);
    answer.status = reply->status;
    answer.code = reply->status >= 500   ? SR_APPSTLE_UNAVAILABLE
                  : reply->status >= 400 ? SR_APPSTLE_REFUSED
                                         : SR_OK;
    answer.content_type =
        sr_text_or(sr_appstle_header(session, "Content-Type", pool), "application/octet-stream");
    answer.headers = table;
    return answer;
}

/* NULL unless a removal's If-Match can name what is read there. */
static const sr_view_kind *kind_read_at(const char *target, apr_pool_t *pool)
{
    static const char GROUP[] = "subscription-groups/";
    const char *path = apr_pstrmemdup(pool, target, strcspn(target, "?"));
    if (sr_text_starts_with(path, "subscription-contracts/contract-external/"))
        return &SR_CONTRACT_VIEW;
    if (strcmp(path, "subscription-contract-one-offs-by-contractId") == 0)
        return &SR_ONE_OFFS_VIEW;
    if (strcmp(path, "subscription-groups") == 0)
        return &SR_ALL_GROUPS_VIEW;
    return sr_text_starts_with(path, GROUP) && sr_id_parse(&(int64_t){0}, path + strlen(GROUP))
               ? &SR_GROUP_VIEW
               : NULL;
}

static sr_error *forward_read(sr_answer *answer, const sr_call *call,
                              const sr_appstle_request *request, apr_pool_t *pool)
{
    sr_session *session = sr_session_for(call, pool);
    sr_appstle_reply reply;
    SR_TRY(sr_appstle_send(&reply, session, request, pool));
    *answer = relay(session, &reply, pool);
    const sr_view_kind *kind = kind_read_at(request->target, pool);
    if (kind && reply.status == 200)
        answer->revision = sr_record_tag(kind, sr_appstle_json(&reply, pool), pool);
    return NULL;
}

/* How a request can name a contract, or a customer. */
typedef struct naming {
    const char *names[2];
    const char *gid_type;
    const char *routes; /* how the paths begin that have its id */
} naming;

static const naming CONTRACT = {
    {"contractId", "subscriptionContractId"}, "SubscriptionContract", "subscription-contract"};
static const naming CUSTOMER = {{"customerId"}, "Customer", "subscription-customer"};

/* In the query, at the top of a JSON body, or as the number in the path. */
static int64_t id_in(const sr_raw_request *request, const json_t *body, const naming *wanted,
                     apr_pool_t *pool)
{
    int64_t id = 0;
    for (int i = 0; i < SR_COUNT(wanted->names) && wanted->names[i]; i++) {
        const char *name = wanted->names[i];
        const char *text = sr_text_or(sr_json_scalar(sr_json_get(body, name), pool), "");
        if (!sr_query_text(&text, request->query, name) &&
            sr_id_parse(&id, sr_text_or(sr_gid_tail(text, wanted->gid_type), text)))
            return id;
    }
    for (const char *at = strchr(request->path, '/');
         at && sr_text_starts_with(request->path, wanted->routes); at = strchr(at + 1, '/')) {
        if (sr_id_parse(&id, apr_pstrmemdup(pool, at + 1, strcspn(at + 1, "/"))))
            return id;
    }
    return 0;
}

static const char *intent_of(const sr_call *call, const sr_raw_request *request, const char *digest,
                             apr_pool_t *pool)
{
    sr_buffer *intent = sr_intent_start(call, pool);
    sr_put_text_member(intent, "kind", SR_FORWARDED);
    sr_put_int_member(intent, "contractId", call->contract_id);
    sr_put_text_member(intent, "digest", digest);
    sr_put_key(intent, "request");
    sr_put_json(intent, sr_loggable_request(request->method, request->path, request->query, pool));
    sr_put_char(intent, '}');
    return intent->data;
}

/* Until the reply is recorded, the key's answer is that the outcome is unknown. */
static sr_error *store_intent(sr_db *db, void *baton, apr_pool_t *pool)
{
    const forwarding *work = baton;
    SR_TRY(sr_replay_find(work->answer, db, work->call, pool));
    if (work->answer->is_replay)
        return NULL;
    SR_TRY(sr_repeat_check(db, work->call, work->digest, pool));
    sr_answer unknown = sr_answer_refusal(
        sr_appstle_outcome_unknown("the request was interrupted", ADVICE, pool), NULL, pool);
    SR_TRY(sr_turn_renew_in(db, work->turn, work->intents, pool));
    return sr_replay_keep_any(db, work->call, &unknown, pool);
}

static sr_error *withdraw_intent(sr_db *db, void *baton, apr_pool_t *pool)
{
    const forwarding *work = baton;
    const sr_call *call = work->call;
    SR_TRY(sr_turn_renew_in(db, work->turn, work->intents, pool));
    return call->idempotency_key
               ? sr_kept_answer_delete(db, call->shop->domain, call->idempotency_key, pool)
               : NULL;
}

static sr_error *write_intents(forwarding *work, sr_db_work *write_it, const char *intents,
                               apr_pool_t *pool)
{
    const sr_shop *shop = work->call->shop;
    work->intents = intents;
    sr_write write = sr_call_write(
        work->call, sr_contract_subject(shop->domain, work->turn->lease.subject), write_it, work);
    SR_TRY(sr_store_write(shop->store, &write, pool));
    work->turn->intent = intents;
    return NULL;
}

static sr_error *forward_change(sr_answer *answer, sr_turn *turn, void *baton, apr_pool_t *pool)
{
    forwarding *work = baton;
    const char *earlier = turn->intent;
    json_t *intent = NULL;
    work->turn = turn;
    work->answer = answer;
    SR_TRY(sr_intent_parse(&intent, work->intent, pool));
    SR_TRY(write_intents(work, store_intent, sr_intents_join(work->intent, earlier, pool), pool));
    if (answer->is_replay)
        return NULL;

    sr_appstle_reply reply;
    sr_error *not_made = sr_appstle_send(&reply, turn->session, &work->request, pool);
    if (not_made) {
        sr_wait_note_progress();
        SR_TRY(write_intents(work, withdraw_intent, earlier, pool));
        return not_made;
    }
    sr_error *unknown = reply.doubt ? sr_appstle_outcome_unknown(reply.doubt, ADVICE, pool) : NULL;
    *answer = unknown ? sr_answer_refusal(unknown, NULL, pool) : relay(turn->session, &reply, pool);
    /* The client is owed Appstle's answer even so. The worker logs the intent as unknown. */
    sr_error *error = sr_record_forwarded(turn, intent, &reply, answer, pool);
    if (error)
        sr_log(SR_LOG_ERROR, "%s: the answer to a forwarded change could not be recorded: %s",
               turn->lease.shop, sr_error_detail(error));
    if (unknown)
        sr_log(SR_LOG_ERROR, "APPSTLE_OUTCOME_UNKNOWN, request %s: %s", answer->request_id,
               unknown->message);
    return NULL;
}

static bool has_key_in_query(const sr_query *query)
{
    for (int i = 0; i < query->parameters->nelts; i++) {
        if (strcmp(APR_ARRAY_IDX(query->parameters, i, sr_parameter).name, "api_key") == 0)
            return true;
    }
    return false;
}

sr_error *sr_appstle_forward(sr_answer *answer, const sr_call *call, const sr_raw_request *request,
                             apr_pool_t *pool)
{
    forwarding work = {
        .call = call,
        .request = {.method = request->method,
                    .is_change = sr_appstle_is_change(call->shop, request->method, request->path),
                    .has_key_in_query = has_key_in_query(request->query),
                    .body = request->body,
                    .content_type = apr_table_get(request->headers, "Content-Type"),
                    .accept = apr_table_get(request->headers, "Accept")}};
    SR_TRY(sr_access_shop(call, pool));
    SR_TRY(sr_appstle_target(&work.request.target, request, pool));
    if (!work.request.is_change)
        return forward_read(answer, call, &work.request, pool);
    if (call->is_dry_run)
        return sr_not_supported("Only removals can be previewed (dryRun)", pool);
    if (call->if_match)
        return sr_not_supported("Only removals can be made conditional (If-Match)", pool);
    json_t *body = NULL;
    SR_TRY(sr_appstle_body_json(&body, request->body, pool));
    sr_call named = *call;
    named.contract_id = id_in(request, body, &CONTRACT, pool);
    named.customer_id = named.contract_id ? 0 : id_in(request, body, &CUSTOMER, pool);
    work.call = &named;
    work.digest = sr_repeat_digest(call, request, pool);
    work.intent = intent_of(&named, request, work.digest, pool);
    return sr_appstle_in_turn(answer, &named, named.contract_id, forward_change, &work, pool);
}
