/* Removing products from a subscription group. */
#ifndef SR_SERVICE_GROUPS_H
#define SR_SERVICE_GROUPS_H

#include "domain/group.h"
#include "service/change.h"

typedef struct sr_group_request {
    int64_t group_id;
    sr_group_selector selector;
} sr_group_request;

sr_error *sr_remove_group_products(sr_answer *answer, const sr_call *call,
                                   const sr_group_request *request, apr_pool_t *pool);

/* Answers with the group as it now is, and logs and announces whatever was removed. */
void sr_group_decide(sr_decision *decision, const sr_group_request *request, const sr_group *group,
                     sr_member_ids removed);

int64_t sr_group_subject(const sr_shop *shop, int64_t group_id);

#endif
