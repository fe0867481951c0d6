/* Sorts any number of places in a file by a key, in little memory: past some thousands they wait in
 * a temporary file. */
#ifndef SR_BASE_SORTER_H
#define SR_BASE_SORTER_H

#include <stdint.h>

#include "base/error.h"

typedef struct sr_place {
    int64_t key; /* above 0 */
    int64_t offset;
    int32_t length;
    int32_t line;
} sr_place;

typedef struct sr_sorter sr_sorter;

sr_sorter *sr_sorter_make(apr_pool_t *pool);

/* Not after the first has been taken. */
sr_error *sr_sorter_add(sr_sorter *sorter, sr_place place);

/* By key, and then by offset. After the last, the key is 0. */
sr_error *sr_sorter_take(sr_place *place, sr_sorter *sorter);

#endif
