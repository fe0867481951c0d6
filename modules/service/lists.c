#include "service/lists.h"

#include "domain/contract/contract_views.h"
#include "service/access.h"
#include "store/tables/contracts.h"
#include "store/tables/message_log.h"
#include "store/tables/outbox.h"
#include "store/tables/products.h"

typedef struct list list;

struct list {
    sr_error *(*query)(sr_listing *listing, sr_db *db, const list *wanted, apr_pool_t *pool);
    sr_error *(*put_row)(sr_buffer *body, sr_db *db, const char *shop, const sr_value *row,
                         apr_pool_t *iterpool);
    sr_answer *answer;
    const char *shop;
    const void *filter;
    const sr_page *page;
};

static sr_error *read_page(sr_db *db, void *baton, apr_pool_t *pool)
{
    const list *wanted = baton;
    sr_listing listing;
    SR_TRY(wanted->query(&listing, db, wanted, pool));
    sr_buffer *body = sr_buffer_make(pool, 1024 * (size_t)listing.rows.count + 2);
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    sr_put_char(body, '[');
    for (int i = 0; i < listing.rows.count; i++) {
        apr_pool_clear(iterpool);
        sr_put_separator(body);
        SR_TRY(wanted->put_row(body, db, wanted->shop, sr_row(&listing.rows, i), iterpool));
    }
    sr_put_char(body, ']');
    *wanted->answer = sr_answer_ok(body);
    wanted->answer->is_list = true;
    wanted->answer->total_count = listing.total;
    return NULL;
}

static sr_error *query_contracts(sr_listing *listing, sr_db *db, const list *wanted,
                                 apr_pool_t *pool)
{
    return sr_contracts_list(listing, db, wanted->shop, wanted->filter, wanted->page, pool);
}

static sr_error *put_contract_row(sr_buffer *body, sr_db *db, const char *shop, const sr_value *row,
                                  apr_pool_t *iterpool)
{
    sr_stored_contract stored;
    SR_TRY(sr_contract_load(&stored, db, shop, row[0].number, iterpool));
    return sr_put_contract_row(body, &stored.contract, iterpool);
}

sr_error *sr_list_contracts(sr_answer *answer, const sr_call *call,
                            const sr_contract_filter *filter, const sr_page *page, apr_pool_t *pool)
{
    list wanted = {query_contracts, put_contract_row, answer, call->shop->domain, filter, page};
    sr_call admitted = *call;
    if (!filter->id && !filter->customer_id)
        return sr_access_snapshot(call, read_page, &wanted, pool);
    /* Its rows are the merchant's view of a contract. */
    SR_TRY(sr_access_shop(call, pool));
    SR_TRY(filter->id ? sr_access_contract(&admitted, filter->id, SR_WHEREVER_IT_IS, pool)
                      : sr_access_customer(call, filter->customer_id, pool));
    return sr_store_snapshot(call->shop->store, read_page, &wanted, pool);
}

static sr_error *query_activity(sr_listing *listing, sr_db *db, const list *wanted,
                                apr_pool_t *pool)
{
    return sr_activity_list(listing, db, wanted->shop, wanted->filter, wanted->page, pool);
}

static sr_error *put_mail_status(sr_buffer *body, sr_db *db, const char *shop, int64_t row_id,
                                 const sr_activity *activity, apr_pool_t *pool)
{
    json_t *info = NULL;
    const char *status = NULL;
    if (!strstr(activity->info, "\"QUEUED\"") ||
        sr_json_parse(&info, activity->info, strlen(activity->info), pool) ||
        !sr_text_equal(sr_json_text(info, "mail"), "QUEUED"))
        return NULL;
    /* An undo's row names the removal too, whose mail is another. */
    bool is_undo = strcmp(activity->event_type, "REMOVAL_UNDONE") == 0;
    const char *removal_id = is_undo ? "" : sr_text_or(sr_json_text(info, "removalId"), "");
    SR_TRY(sr_logged_mail_status(&status, db, shop, row_id, activity, removal_id, pool));
    if (status)
        sr_put_text_member(body, "mailStatus", status);
    return NULL;
}

static sr_error *put_activity_row(sr_buffer *body, sr_db *db, const char *shop, const sr_value *row,
                                  apr_pool_t *iterpool)
{
    sr_activity activity = sr_activity_from_row(row);
    sr_put_char(body, '{');
    sr_put_int_member(body, "id", row[0].number);
    sr_put_text_member(body, "shop", shop);
    if (activity.entity_id)
        sr_put_int_member(body, "entityId", activity.entity_id);
    else
        sr_put_raw_member(body, "entityId", "null");
    sr_put_text_member(body, "entityType", activity.entity_type);
    sr_put_text_member(body, "eventType", activity.event_type);
    sr_put_text_member(body, "eventSource", row[9].text);
    sr_put_text_member(body, "status", row[8].text);
    sr_put_time_member(body, "createAt", activity.created_at);
    sr_put_text_member(body, "activityBy", sr_text_or(sr_principal_of(activity.actor).name, NULL));
    if (activity.job_id)
        sr_put_int_member(body, "bulkRemovalId", activity.job_id);
    sr_put_text_member(body, "clientIp", sr_text_or(activity.client_ip, NULL));
    sr_put_text_member(body, "additionalInfo", activity.info);
    SR_TRY(put_mail_status(body, db, shop, row[0].number, &activity, iterpool));
    sr_put_char(body, '}');
    return NULL;
}

sr_error *sr_list_activity(sr_answer *answer, const sr_call *call, const sr_activity_filter *filter,
                           const sr_page *page, apr_pool_t *pool)
{
    list wanted = {query_activity, put_activity_row, answer, call->shop->domain, filter, page};
    SR_TRY(sr_access_shop(call, pool));
    return sr_store_snapshot(call->shop->store, read_page, &wanted, pool);
}

void sr_put_outbox_entry(sr_buffer *buffer, const sr_outbox_entry *entry)
{
    bool is_webhook = strcmp(entry->destination, SR_MAIL_DESTINATION) != 0 &&
                      strcmp(entry->destination, SR_SHOPIFY_DESTINATION) != 0;
    bool is_pending = strcmp(entry->status, "pending") == 0;
    sr_put_char(buffer, '{');
    sr_put_int_member(buffer, "id", entry->id);
    sr_put_text_member(buffer, "messageId", entry->message_id);
    sr_put_text_member(buffer, "kind", is_webhook ? "webhook" : entry->destination);
    sr_put_text_member(buffer, "destination", entry->destination);
    sr_put_text_member(buffer, "eventType", entry->event_type);
    if (entry->subject)
        sr_put_int_member(buffer, entry->subject > 0 ? "contractId" : "groupId",
                          entry->subject > 0 ? entry->subject : -entry->subject);
    sr_put_text_member(buffer, "status", entry->status);
    sr_put_int_member(buffer, "attempts", entry->attempts);
    sr_put_text_member(buffer, "lastError", sr_text_or(entry->last_error, NULL));
    sr_put_time_member(buffer, "createdAt", entry->created_at);
    sr_put_time_member(buffer, "nextAttemptAt", is_pending ? entry->due_at : 0);
    sr_put_time_member(buffer, "finishedAt", entry->finished_at);
    sr_put_char(buffer, '}');
}

static sr_error *query_outbox(sr_listing *listing, sr_db *db, const list *wanted, apr_pool_t *pool)
{
    return sr_outbox_list(listing, db, wanted->shop, wanted->filter, wanted->page, pool);
}

static sr_error *put_outbox_row(sr_buffer *body, sr_db *db, const char *shop, const sr_value *row,
                                apr_pool_t *iterpool)
{
    (void)db;
    (void)shop;
    (void)iterpool;
    sr_outbox_entry entry = sr_outbox_entry_from_row(row);
    sr_put_outbox_entry(body, &entry);
    return NULL;
}

sr_error *sr_list_outbox(sr_answer *answer, const sr_call *call, const sr_outbox_filter *filter,
                         const sr_page *page, apr_pool_t *pool)
{
    list wanted = {query_outbox, put_outbox_row, answer, call->shop->domain, filter, page};
    SR_TRY(sr_access_shop(call, pool));
    return sr_store_snapshot(call->shop->store, read_page, &wanted, pool);
}

typedef struct product_search {
    const char *shop;
    const char *words;
    apr_array_header_t *found;
} product_search;

static sr_error *find_products(sr_db *db, void *baton, apr_pool_t *pool)
{
    product_search *search = baton;
    return sr_products_find(&search->found, db, search->shop, search->words, pool);
}

sr_error *sr_list_products(sr_answer *answer, const sr_call *call, const char *words,
                           apr_pool_t *pool)
{
    product_search search = {call->shop->domain, words, NULL};
    SR_TRY(sr_access_snapshot(call, find_products, &search, pool));
    sr_buffer *body = sr_buffer_make(pool, 4095);
    sr_put_char(body, '[');
    for (int i = 0; i < search.found->nelts; i++) {
        const sr_line *product = &APR_ARRAY_IDX(search.found, i, sr_line);
        sr_put_separator(body);
        sr_put_char(body, '{');
        sr_put_count_or_null(body, "productId", product->product_id);
        sr_put_count_or_null(body, "variantId", product->variant_id);
        sr_put_text_member(body, "sku", sr_text_or(product->sku, NULL));
        sr_put_text_member(body, "title", product->title);
        sr_put_text_member(body, "variantTitle", sr_text_or(product->variant_title, NULL));
        sr_put_char(body, '}');
    }
    sr_put_char(body, ']');
    *answer = sr_answer_ok(body);
    return NULL;
}
