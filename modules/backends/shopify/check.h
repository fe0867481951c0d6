/* Whether Shopify accepts the shop's credentials. */
#ifndef SR_BACKENDS_SHOPIFY_CHECK_H
#define SR_BACKENDS_SHOPIFY_CHECK_H

#include "service/call.h"

/* As sr_backend's check_access(). */
sr_error *sr_shopify_check_access(const char **remark, const sr_call *call,
                                  apr_interval_time_t patience, apr_pool_t *pool);

#endif
