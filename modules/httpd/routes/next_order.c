#include "service/next_order.h"
#include "httpd/routes/handlers.h"

sr_error *sr_handle_next_order(sr_exchange *exchange)
{
    int64_t id = 0;
    SR_TRY(sr_path_id(&id, exchange));
    return sr_look_up_next_order(&exchange->answer, &exchange->call, id, exchange->pool);
}
