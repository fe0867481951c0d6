/* Work of many steps that must leave the database, and httpd's workers, to others. */
#ifndef SR_SERVICE_PRIVACY_LONG_TASK_H
#define SR_SERVICE_PRIVACY_LONG_TASK_H

#include "service/call.h"

/* Makes one wait of all that follows, until sr_wait_end(), so that a slow request needs a place in
 * the waiting room. */
sr_error *sr_long_task_begin(const sr_shop *shop, apr_pool_t *pool);

/* Each is one step, and fails if this thread may not go on. A write shuts other writers out, and
 * then gives them half as long. It is for erasing, and leaves the file awaiting a vacuum. */
sr_error *sr_long_task_read(sr_store *store, sr_db_work *work, void *baton, apr_pool_t *pool);
sr_error *sr_long_task_write(sr_store *store, sr_db_work *work, void *baton, apr_pool_t *pool);

#endif
