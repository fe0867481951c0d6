#include "httpd/routes/handlers.h"

sr_error *sr_handle_edit(sr_exchange *exchange)
{
    return sr_fail(exchange->pool, SR_ROUTE_NOT_FOUND, "This route is not built yet.");
}
