/* A piece of work for the writer. */
#ifndef SR_STORE_ENGINE_WRITE_H
#define SR_STORE_ENGINE_WRITE_H

#include <apr_tables.h>

#include "store/engine/db.h"

/* Writes to one subject never overlap, on any host. */
typedef struct sr_write {
    sr_db_work *work;
    void *baton;
    int64_t subjects[2]; /* from sr_subject(); 0 if unused */
    bool is_exclusive;   /* a transaction of its own, with every other writer shut out */
    const apr_array_header_t *more_subjects; /* of int64_t; may be NULL */
    bool is_repeatable; /* the work may be rolled back and run again, and so shares a savepoint */
} sr_write;

int64_t sr_subject(const char *shop, const char *kind, int64_t id);
int64_t sr_contract_subject(const char *shop, int64_t contract_id);

#endif
