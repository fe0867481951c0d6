/* A contract's skips as JSON: in the store, and as a record of a shop file. */
#ifndef SR_DOMAIN_ORDER_SKIPS_JSON_H
#define SR_DOMAIN_ORDER_SKIPS_JSON_H

#include "domain/order/skips.h"

/* Both take empty text for none. */
const char *sr_skips_encode(const sr_skips *skips, apr_pool_t *pool);
sr_error *sr_skips_decode(sr_skips *skips, const char *text, apr_pool_t *pool);

typedef struct sr_skips_record {
    int64_t contract_id;
    apr_time_t updated_at; /* 0 if it has none */
    sr_skips skips;        /* with nothing to undo */
} sr_skips_record;

sr_error *sr_skips_record_read(sr_skips_record *record, const json_t *json, apr_pool_t *pool);
void sr_put_skips_record(sr_buffer *buffer, const sr_skips_record *record);

#endif
