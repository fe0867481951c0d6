#include "store/tables/portal_links.h"

#include "statements.h"

sr_error *sr_link_requests_load(sr_rows *times, sr_db *db, const char *shop, int64_t customer_id,
                                apr_time_t after, int limit, apr_pool_t *pool)
{
    return sr_db_select(times, db, SQL_PORTAL_LINKS_MAILED,
                        SR_ARGS(SR_TEXT(shop), SR_INT(customer_id), SR_INT(after), SR_INT(limit)),
                        pool);
}
