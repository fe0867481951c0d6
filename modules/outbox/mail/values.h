/* What a mail says: the payload that is queued, and the values that templates get from it. */
#ifndef SR_OUTBOX_MAIL_VALUES_H
#define SR_OUTBOX_MAIL_VALUES_H

#include <apr_tables.h>

#include "base/json/json.h"
#include "domain/contract/contract.h"
#include "domain/shop/rules.h"

/* One element of a payload's `lines`. */
const char *sr_mail_line(const sr_line *line, apr_pool_t *pool);
/* The same for a line that is left with that many. */
const char *sr_mail_lowered_line(const sr_line *line, int64_t left, apr_pool_t *pool);

typedef struct sr_mail_context {
    const char *shop; /* its domain */
    const sr_rules *rules;
    const char *note;                   /* may be NULL */
    const char *next_billing;           /* an RFC 3339 date or time, or empty */
    const apr_array_header_t *one_offs; /* the next order's sr_one_off; may be NULL */
} sr_mail_context;

/* The payload's other members. */
const char *sr_mail_facts(const sr_mail_context *context, apr_pool_t *pool);

/* `lines` holds elements, separated by commas. */
const char *sr_mail_payload(const char *facts, const char *lines, apr_pool_t *pool);

json_t *sr_mail_values(const json_t *payload, const sr_contract *contract, bool is_undo,
                       apr_pool_t *pool);

/* With its currency, to the nearest minor unit, a half going up. */
const char *sr_mail_money(sr_decimal amount, const char *currency, apr_pool_t *pool);

/* A new reference to what every list of lines shows of one. */
json_t *sr_mail_line_values(const char *title, const char *variant, int64_t quantity,
                            apr_pool_t *pool);

#endif
