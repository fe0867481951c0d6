/* A bulk removal's restore of a contract in Shopify. */
#ifndef SR_BACKENDS_SHOPIFY_BULK_RESTORE_H
#define SR_BACKENDS_SHOPIFY_BULK_RESTORE_H

#include "service/bulk/backend.h"

sr_error *sr_shopify_restore_row(sr_job_step *step, apr_pool_t *pool);

#endif
