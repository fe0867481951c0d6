#include "base/id.h"
#include "httpd/routes/handlers.h"
#include "service/lookups.h"
#include "service/shop_view.h"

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
    return sr_look_up(&exchange->answer, &exchange->call, what, id, exchange->pool);
}

static sr_error *look_up_by_query(sr_exchange *exchange, sr_lookup what)
{
    int64_t id = 0;
    SR_TRY(sr_query_id(&id, exchange->query, "contractId"));
    return sr_look_up(&exchange->answer, &exchange->call, what, id, exchange->pool);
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
    int64_t id = 0;
    int64_t after_id = 0;
    const char *cursor = "";
    SR_TRY(sr_path_id(&id, exchange));
    SR_TRY(sr_query_text(&cursor, exchange->query, "cursor"));
    /* Clients send what they hold before the first page. */
    bool is_first_page =
        !*cursor || strcmp(cursor, "null") == 0 || strcmp(cursor, "undefined") == 0;
    if (!is_first_page && !sr_id_parse(&after_id, cursor))
        return sr_parameter_error("cursor", "the endCursor of an earlier page", cursor,
                                  exchange->pool);
    return sr_look_up_customer(&exchange->answer, &exchange->call, id, after_id, exchange->pool);
}

sr_error *sr_handle_group(sr_exchange *exchange)
{
    return look_up_by_path(exchange, SR_LOOK_UP_GROUP);
}

sr_error *sr_handle_queued_attempts(sr_exchange *exchange)
{
    int64_t customer_id = 0;
    int64_t contract_id = 0;
    SR_TRY(sr_query_optional_id(&customer_id, exchange->query, "customerId"));
    SR_TRY(sr_contract_filter_read(&contract_id, exchange->query));
    if (!customer_id && !contract_id)
        return look_up_by_query(exchange, SR_LOOK_UP_QUEUED_ATTEMPTS);
    if (!customer_id)
        return sr_look_up(&exchange->answer, &exchange->call, SR_LOOK_UP_QUEUED_ATTEMPTS,
                          contract_id, exchange->pool);
    return sr_look_up_customer_attempts(&exchange->answer, &exchange->call, customer_id,
                                        contract_id, exchange->pool);
}

sr_error *sr_handle_one_offs(sr_exchange *exchange)
{
    return look_up_by_query(exchange, SR_LOOK_UP_ONE_OFFS);
}

sr_error *sr_handle_upcoming_one_offs(sr_exchange *exchange)
{
    return look_up_by_query(exchange, SR_LOOK_UP_UPCOMING_ONE_OFFS);
}

sr_error *sr_handle_groups(sr_exchange *exchange)
{
    return sr_look_up(&exchange->answer, &exchange->call, SR_LOOK_UP_ALL_GROUPS, 0, exchange->pool);
}

sr_error *sr_handle_shop(sr_exchange *exchange)
{
    return sr_look_up_shop(&exchange->answer, exchange->call.shop, exchange->pool);
}
