/* The parts of sr_overlay_document(). */
#ifndef SR_DOMAIN_CONTRACT_OVERLAY_PARTS_H
#define SR_DOMAIN_CONTRACT_OVERLAY_PARTS_H

#include "domain/shop/rules.h"

typedef struct sr_overlay {
    const sr_document *partial;
    uint64_t given;
    const sr_contract *stored;
    const sr_rules *rules;
    int *stored_lines; /* for each of the partial's, its index in the stored document or SR_UNKNOWN
                        */
    apr_pool_t *pool;
} sr_overlay;

/* Each changes `json`, the stored contract's, by `news`, the partial one's. `base` is the contract
 * that `json` was written from. */
void sr_overlay_lines(json_t *json, const json_t *news, const sr_contract *base,
                      const sr_overlay *work);
void sr_overlay_header(json_t *json, const json_t *news, const sr_overlay *work);

/* Makes the member what it is in `news`, or null. */
static inline void sr_take_member(json_t *json, const json_t *news, const char *name)
{
    json_t *value = json_object_get(news, name);
    json_object_set(json, name, value ? value : json_null());
}

#endif
