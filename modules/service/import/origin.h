/* Inside the import: where a record is in its source, so that it can be read a second time. */
#ifndef SR_SERVICE_IMPORT_ORIGIN_H
#define SR_SERVICE_IMPORT_ORIGIN_H

#include "base/json/json.h"
#include "base/sorter.h"

/* Lasts as long as the import. It may be called while the source is being read. */
typedef struct sr_rereader {
    sr_error *(*read)(json_t **json, void *baton, const sr_place *places, int count,
                      apr_pool_t *pool);
    void *baton;
} sr_rereader;

typedef struct sr_origin {
    int source; /* its index */
    sr_rereader rereader;
    const sr_place *places;
    int place_count;     /* 0 for a record that its source does not have as it is */
    bool rounds_half_up; /* as a contract was read */
} sr_origin;

#endif
