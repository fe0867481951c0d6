/* Removing lines or a discount from a contract in Shopify. The plan is the same as anywhere. */
#ifndef SR_BACKENDS_SHOPIFY_EDIT_H
#define SR_BACKENDS_SHOPIFY_EDIT_H

#include "backends/remote/turn.h"
#include "backends/shopify/mirror.h"
#include "service/receipt.h"

sr_error *sr_shopify_apply_edit(sr_answer *answer, const sr_call *call,
                                const sr_edit_request *request, apr_pool_t *pool);

/* An atomic request, in a turn that is held, on a contract that has just been read. It is
 * REVISION_MISMATCH if that changes first, since the job must then judge it again. */
sr_error *sr_shopify_remove_for_job(const sr_call *call, const sr_edit_request *request,
                                    sr_turn *turn, const sr_shopify_contract *fetched,
                                    const sr_mirror_view *view, apr_pool_t *pool);

#endif
