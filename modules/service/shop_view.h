/* What a shop offers, so that a page can hide the rest. */
#ifndef SR_SERVICE_SHOP_VIEW_H
#define SR_SERVICE_SHOP_VIEW_H

#include "service/call.h"

sr_error *sr_look_up_shop(sr_answer *answer, const sr_shop *shop, apr_pool_t *pool);

#endif
