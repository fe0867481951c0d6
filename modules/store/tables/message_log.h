/* Where the outbox and the activity log meet: who retried or discarded a message, and what became
 * of the mail that a log row calls queued. */
#ifndef SR_STORE_TABLES_MESSAGE_LOG_H
#define SR_STORE_TABLES_MESSAGE_LOG_H

#include "store/tables/activity.h"

#define SR_MESSAGE_RETRIED "MESSAGE_RETRIED"
#define SR_MESSAGE_DISCARDED "MESSAGE_DISCARDED"

/* `deed` gives the event's type, time, actor and address. The rest comes from the message. */
sr_error *sr_message_log(sr_db *db, const char *shop, int64_t id, const sr_activity *deed,
                         apr_pool_t *pool);

/* The same for each row that sr_outbox_discard_many() would take. */
sr_error *sr_message_log_many(sr_db *db, const char *shop, const char *destination,
                              const sr_activity *deed, apr_pool_t *pool);

/* "discarded", "failed" or "pending", the first that holds for any mail of that row's change; NULL
 * if none does. `removal_id` may be empty. */
sr_error *sr_logged_mail_status(const char **status, sr_db *db, const char *shop, int64_t row_id,
                                const sr_activity *row, const char *removal_id, apr_pool_t *pool);

#endif
