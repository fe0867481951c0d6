/* What a mail says: the payload that is queued, and the values that templates get from it. */
#ifndef SR_OUTBOX_MAIL_VALUES_H
#define SR_OUTBOX_MAIL_VALUES_H

#include <apr_tables.h>

#include "base/json/json.h"
#include "domain/contract/contract.h"

/* One element of a payload's `lines`. */
const char *sr_mail_line(const sr_line *line, apr_pool_t *pool);

/* The payload's other members. All but the name may be NULL; `one_offs` holds the next
 * order's sr_one_off. */
const char *sr_mail_facts(const char *shop_name, const char *time_zone, const char *note,
                          const apr_array_header_t *one_offs, apr_pool_t *pool);

/* `lines` holds elements, separated by commas. */
const char *sr_mail_payload(const char *facts, const char *lines, apr_pool_t *pool);

json_t *sr_mail_values(const json_t *payload, const sr_contract *contract, apr_pool_t *pool);

#endif
