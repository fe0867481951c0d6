/* Removing lines or a discount from a contract in Shopify. The plan is the same as anywhere. */
#ifndef SR_BACKENDS_SHOPIFY_EDIT_H
#define SR_BACKENDS_SHOPIFY_EDIT_H

#include "service/receipt.h"

sr_error *sr_shopify_remove_lines(sr_answer *answer, const sr_call *call,
                                  const sr_line_request *request, apr_pool_t *pool);

#endif
