/* What a migration may do, and what it found. */
#ifndef SR_STORE_MIGRATIONS_MIGRATION_H
#define SR_STORE_MIGRATIONS_MIGRATION_H

#include "store/engine/db.h"

typedef struct sr_migration {
    bool may_upgrade;
    const char *backup_path; /* if not NULL, gets a copy of a database that is upgraded */
    void (*show_progress)(int64_t done, int64_t total); /* may be NULL */
    int64_t version_before;
} sr_migration;

#endif
