/* The activity log. */
#ifndef SR_STORE_TABLES_ACTIVITY_H
#define SR_STORE_TABLES_ACTIVITY_H

#include <apr_time.h>

#include "domain/principal.h"
#include "store/engine/db.h"

#define SR_ENTITY_CONTRACT "SUBSCRIPTION_CONTRACT_DETAILS"
#define SR_ENTITY_GROUP "SUBSCRIPTION_GROUP"
#define SR_ENTITY_CUSTOMER "CUSTOMER" /* with the id 0 for one who has none, or for all */
#define SR_ENTITY_SHOP "SHOP"         /* with the id 0 */

/* A change at Appstle is logged whatever became of it. Every other row has the status SUCCESS. */
#define SR_EVENT_REFUSED "CHANGE_REFUSED"
#define SR_EVENT_UNKNOWN "CHANGE_OUTCOME_UNKNOWN"
#define SR_ACTIVITY_STATUS_SQL                                                                     \
    "CASE event_type WHEN '" SR_EVENT_REFUSED "' THEN 'FAILURE' WHEN '" SR_EVENT_UNKNOWN           \
    "' THEN 'INFO' ELSE 'SUCCESS' END"
#define SR_ACTIVITY_SOURCE_SQL                                                                     \
    "CASE WHEN actor = '' OR actor LIKE '" SR_COMMAND_PREFIX                                       \
    "%' THEN 'SYSTEM_EVENT' WHEN actor LIKE '" SR_STAFF_PREFIX                                     \
    "%' THEN 'MERCHANT_PORTAL' WHEN actor LIKE '" SR_SHOPPER_PREFIX                                \
    "%' THEN 'CUSTOMER_PORTAL' ELSE 'MERCHANT_EXTERNAL_API' END"
/* The name, as sr_principal_of() gives it. */
#define SR_ACTIVITY_BY_SQL                                                                         \
    "CASE WHEN actor LIKE '" SR_STAFF_PREFIX "%' THEN substr(actor, 1 + length('" SR_STAFF_PREFIX  \
    "')) WHEN actor LIKE '" SR_SHOPPER_PREFIX                                                      \
    "%' THEN substr(actor, 1 + length('" SR_SHOPPER_PREFIX "')) ELSE actor END"

typedef struct sr_activity {
    const char *entity_type;
    int64_t entity_id;
    const char *event_type;
    apr_time_t created_at;
    const char *actor; /* see principal.h */
    const char *client_ip;
    const char *info;    /* JSON */
    int64_t job_id;      /* the bulk removal that it is of, or 0 */
    int64_t customer_id; /* for saving */
} sr_activity;

sr_error *sr_activity_insert(sr_db *db, const char *shop, const sr_activity *activity,
                             apr_pool_t *pool);

sr_error *sr_activity_was_pruned(bool *was_pruned, sr_db *db, const char *shop, apr_pool_t *pool);

#endif
