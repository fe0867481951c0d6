#include "base/id.h"
#include "httpd/handlers.h"
#include "service/lists.h"
#include "service/lookups.h"

enum {
    DEFAULT_PAGE_SIZE = 20,
    MAX_PAGE_NUMBER = 1000000000
};

sr_error *sr_path_id(int64_t *id, const sr_exchange *exchange)
{
    if (sr_id_parse(id, exchange->path_id))
        return NULL;
    return sr_parameter_error("id in the path", SR_ID_EXPECTATION, exchange->path_id,
                              exchange->pool);
}

static sr_error *look_up_by_path(sr_exchange *exchange, sr_lookup what)
{
    int64_t id = 0;
    SR_TRY(sr_path_id(&id, exchange));
    return sr_look_up(&exchange->answer, exchange->call.shop, what, id, exchange->pool);
}

static sr_error *look_up_by_query(sr_exchange *exchange, sr_lookup what)
{
    int64_t id = 0;
    SR_TRY(sr_query_id(&id, exchange->query, "contractId"));
    return sr_look_up(&exchange->answer, exchange->call.shop, what, id, exchange->pool);
}

sr_error *sr_handle_contract(sr_exchange *exchange)
{
    return look_up_by_path(exchange, SR_LOOK_UP_CONTRACT);
}

sr_error *sr_handle_cycle(sr_exchange *exchange)
{
    return look_up_by_path(exchange, SR_LOOK_UP_CYCLE);
}

sr_error *sr_handle_summary(sr_exchange *exchange)
{
    return look_up_by_path(exchange, SR_LOOK_UP_SUMMARY);
}

sr_error *sr_handle_customer(sr_exchange *exchange)
{
    return look_up_by_path(exchange, SR_LOOK_UP_CUSTOMER);
}

sr_error *sr_handle_group(sr_exchange *exchange)
{
    return look_up_by_path(exchange, SR_LOOK_UP_GROUP);
}

sr_error *sr_handle_queued_attempts(sr_exchange *exchange)
{
    return look_up_by_query(exchange, SR_LOOK_UP_QUEUED_ATTEMPTS);
}

sr_error *sr_handle_one_offs(sr_exchange *exchange)
{
    return look_up_by_query(exchange, SR_LOOK_UP_ONE_OFFS);
}

sr_error *sr_handle_groups(sr_exchange *exchange)
{
    return sr_look_up(&exchange->answer, exchange->call.shop, SR_LOOK_UP_ALL_GROUPS, 0,
                      exchange->pool);
}

static sr_error *read_page(sr_exchange *exchange)
{
    sr_page *page = &exchange->page;
    *page = (sr_page){.size = DEFAULT_PAGE_SIZE};
    SR_TRY(sr_query_int(&page->number, exchange->query, "page", 0, MAX_PAGE_NUMBER));
    SR_TRY(sr_query_int(&page->size, exchange->query, "size", 1, INT32_MAX));
    /* Clients ask for a huge page to get all they can. The total and the links show the rest. */
    if (page->size > SR_MAX_PAGE_SIZE)
        page->size = SR_MAX_PAGE_SIZE;
    return sr_query_text(&page->sort, exchange->query, "sort");
}

sr_error *sr_handle_contracts(sr_exchange *exchange)
{
    sr_contract_filter filter = {0};
    SR_TRY(read_page(exchange));
    SR_TRY(sr_query_optional_id(&filter.id, exchange->query, "subscriptionContractId"));
    SR_TRY(sr_query_optional_id(&filter.customer_id, exchange->query, "customerId"));
    SR_TRY(sr_query_text(&filter.customer_text, exchange->query, "customerName"));
    SR_TRY(sr_query_text(&filter.status, exchange->query, "status"));
    return sr_list_contracts(&exchange->answer, exchange->call.shop, &filter, &exchange->page,
                             exchange->pool);
}

sr_error *sr_handle_activity(sr_exchange *exchange)
{
    sr_activity_filter filter = {0};
    SR_TRY(read_page(exchange));
    SR_TRY(sr_query_optional_id(&filter.entity_id, exchange->query, "entityId.equals"));
    SR_TRY(sr_query_text(&filter.entity_type, exchange->query, "entityType.equals"));
    SR_TRY(sr_query_text(&filter.event_type, exchange->query, "eventType.equals"));
    return sr_list_activity(&exchange->answer, exchange->call.shop, &filter, &exchange->page,
                            exchange->pool);
}

sr_error *sr_handle_outbox(sr_exchange *exchange)
{
    sr_outbox_filter filter = {0};
    SR_TRY(read_page(exchange));
    SR_TRY(sr_query_text(&filter.status, exchange->query, "status"));
    return sr_list_outbox(&exchange->answer, exchange->call.shop, &filter, &exchange->page,
                          exchange->pool);
}
