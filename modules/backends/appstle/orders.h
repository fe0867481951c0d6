/* Reading where else than on lines a bulk removal's product may be at Appstle. These are as in
 * sr_bulk_backend. */
#ifndef SR_BACKENDS_APPSTLE_ORDERS_H
#define SR_BACKENDS_APPSTLE_ORDERS_H

#include "service/bulk/backend.h"

sr_error *sr_appstle_read_orders(sr_orders *orders, const sr_job_step *step, int64_t contract_id,
                                 apr_pool_t *pool);
sr_error *sr_appstle_read_groups(apr_array_header_t **groups, const sr_shop *shop,
                                 apr_pool_t *pool);

#endif
