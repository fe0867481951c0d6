/* Why a change is made: one of the shop's reasons, or anyone's own words, and a note. */
#ifndef SR_DOMAIN_SHOP_REASONS_H
#define SR_DOMAIN_SHOP_REASONS_H

#include "base/error.h"
#include "base/json/json.h"

/* In characters. */
#define SR_MAX_REASON_LENGTH 200
#define SR_MAX_NOTE_LENGTH 1000

/* Any bytes as a reason or a note: valid UTF-8, trimmed, and cut to the limit. NULL if that leaves
 * nothing. */
const char *sr_remark_cut(const char *text, int max_length, apr_pool_t *pool);

/* The same from an optional field, where what is too long or no string is INVALID_BODY. */
sr_error *sr_field_remark(const char **text, const json_t *record, const char *path, int max_length,
                          apr_pool_t *pool);

#endif
