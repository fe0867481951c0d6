/* What is answered and logged about a group's removed products, wherever the group lives. */
#ifndef SR_SERVICE_GROUP_EVENTS_H
#define SR_SERVICE_GROUP_EVENTS_H

#include "domain/shop/group.h"
#include "service/events.h"

typedef struct sr_group_request {
    int64_t group_id;
    sr_group_selector selector;
} sr_group_request;

int64_t sr_group_subject(const sr_shop *shop, int64_t group_id);

sr_answer sr_group_answer(const sr_group *group, apr_pool_t *pool);

/* The answer to a removal from all groups, which is plain text. */
sr_answer sr_all_groups_answer(void);

/* Logs and announces whatever was removed. `group` is as it now is. `before` gives the names, and
 * may be NULL. */
void sr_group_events(sr_events *events, const sr_group_selector *selector, const sr_group *before,
                     const sr_group *group, sr_member_ids removed);

#endif
