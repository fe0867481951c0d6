/* Large imports that died before their commit, whose staged records hold customers' data. */
#ifndef SR_SERVICE_IMPORT_DEAD_H
#define SR_SERVICE_IMPORT_DEAD_H

#include "service/call.h"

/* Deletes those that have records of the shop, and waits a few seconds if that is what it takes to
 * tell. Should one be alive after all, its next write fails, and nothing of it is imported. Call it
 * between sr_wait_begin() and sr_wait_end(). */
sr_error *sr_clear_dead_imports(const sr_shop *shop, apr_pool_t *pool);

#endif
