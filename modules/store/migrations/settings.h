/* Shops' settings, in a migration. */
#ifndef SR_STORE_MIGRATIONS_SETTINGS_H
#define SR_STORE_MIGRATIONS_SETTINGS_H

#include "store/engine/db.h"

/* An import keeps settings that it does not know, and one may have a name that now means
 * something. Those that would now be refused are renamed. */
sr_error *sr_set_aside_bad_settings(sr_db *db, apr_pool_t *pool);

#endif
