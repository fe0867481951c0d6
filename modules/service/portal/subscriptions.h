/* Reading a shopper's subscriptions, wherever they live. */
#ifndef SR_SERVICE_PORTAL_SUBSCRIPTIONS_H
#define SR_SERVICE_PORTAL_SUBSCRIPTIONS_H

#include "domain/portal/subscription.h"
#include "service/call.h"

/* It is given each of the shopper's contracts, with a pool that is cleared in between. If the
 * database's connection is lost, `place` starts from 0 again. */
typedef void sr_subscription_visitor(const sr_subscription *subscription, int place, void *baton,
                                     apr_pool_t *iterpool);
sr_error *sr_subscriptions_each(const sr_call *call, sr_subscription_visitor *visit, void *baton,
                                apr_pool_t *pool);

/* The call's contract, without what is only for showing it whole. */
sr_error *sr_subscription_load(sr_subscription *subscription, const sr_call *call,
                               apr_pool_t *pool);

sr_error *sr_list_subscriptions(sr_answer *answer, const sr_call *call, apr_pool_t *pool);

#endif
