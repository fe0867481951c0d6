/* Verifying a whole database. */
#ifndef SR_SERVICE_CHECK_H
#define SR_SERVICE_CHECK_H

#include <apr_tables.h>

#include "store/store.h"

typedef struct sr_check_report {
    int shop_count;
    int64_t contract_count;
    int64_t unexplained_count; /* of contracts with prices that the rules do not give; no fault */
    bool awaits_vacuum;        /* no fault either */
    apr_array_header_t *problems; /* of const char *; stops growing at a few hundred */
} sr_check_report;

/* Sees one moment, so it may run while serving. */
sr_error *sr_check(sr_check_report *report, sr_store *store, apr_pool_t *pool);

#endif
