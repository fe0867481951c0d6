/* Paged lists. Each answer is a bare array, with its total. */
#ifndef SR_SERVICE_LISTS_H
#define SR_SERVICE_LISTS_H

#include "service/call.h"
#include "store/tables/listings.h"

sr_error *sr_list_contracts(sr_answer *answer, const sr_call *call,
                            const sr_contract_filter *filter, const sr_page *page,
                            apr_pool_t *pool);
sr_error *sr_list_activity(sr_answer *answer, const sr_call *call, const sr_activity_filter *filter,
                           const sr_page *page, apr_pool_t *pool);
sr_error *sr_list_outbox(sr_answer *answer, const sr_call *call, const sr_outbox_filter *filter,
                         const sr_page *page, apr_pool_t *pool);

/* The first few that have those words, without a total. */
sr_error *sr_list_products(sr_answer *answer, const sr_call *call, const char *words,
                           apr_pool_t *pool);

void sr_put_outbox_entry(sr_buffer *buffer, const sr_outbox_entry *entry);

#endif
