#include "httpd/routes/handlers.h"
#include "httpd/routes/narrowing.h"
#include "service/removals.h"

static sr_error *put_back(sr_exchange *exchange, bool is_undo)
{
    sr_put_back_request request = {
        .removal_id = sr_text_one_line(exchange->path_id, exchange->pool), .is_undo = is_undo};
    SR_TRY(sr_query_bool(&exchange->call.overrides_rules, exchange->query, "overrideRules"));
    SR_TRY(sr_check_may_override(exchange));
    SR_TRY(sr_refuse_narrowing(exchange, SR_NAMES("lineId", "lineIds", "quantity", "once"),
                               "puts back all that a removal took"));
    return sr_put_back(&exchange->answer, &exchange->call, &request, exchange->pool);
}

sr_error *sr_handle_undo(sr_exchange *exchange)
{
    return put_back(exchange, true);
}

sr_error *sr_handle_restore(sr_exchange *exchange)
{
    return put_back(exchange, false);
}
