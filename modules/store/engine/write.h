/* A piece of work for the writer. */
#ifndef SR_STORE_ENGINE_WRITE_H
#define SR_STORE_ENGINE_WRITE_H

#include "store/engine/db.h"

/* Writes to one subject never overlap, on any host. */
typedef struct sr_write {
    sr_db_work *work;
    void *baton;
    int64_t subjects[2]; /* from sr_subject(); 0 if unused */
    bool is_exclusive;   /* a transaction of its own, with every other writer shut out */
} sr_write;

#endif
