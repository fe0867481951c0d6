/* Why a change is made: one of the shop's reasons, or anyone's own words, and a note. */
#ifndef SR_DOMAIN_SHOP_REASONS_H
#define SR_DOMAIN_SHOP_REASONS_H

#include "base/error.h"
#include "base/json/json.h"

/* In characters. */
#define SR_MAX_REASON_LENGTH 200
#define SR_MAX_NOTE_LENGTH 1000

typedef struct sr_reason {
    const char *code;
    const char *label;
} sr_reason;

typedef struct sr_reasons {
    int count;
    const sr_reason *reasons;
} sr_reasons;

/* From `settings.reasons` in a shop's rules, or else the built-in ones. */
sr_error *sr_reasons_read(sr_reasons *reasons, const json_t *rules, apr_pool_t *pool);

/* Whether it is a code of theirs, and so nobody's own words. */
bool sr_reason_is_listed(const sr_reasons *reasons, const char *text);

/* Any bytes as a reason or a note: valid UTF-8, trimmed, and cut to the limit. NULL if that leaves
 * nothing. */
const char *sr_remark_cut(const char *text, int max_length, apr_pool_t *pool);

/* The same from an optional field, where what is too long or no string is INVALID_BODY. */
sr_error *sr_field_remark(const char **text, const json_t *record, const char *path, int max_length,
                          apr_pool_t *pool);

#endif
