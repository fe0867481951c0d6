/* Text as a person would type it into a search. */
#ifndef SR_BASE_TEXT_PLAIN_H
#define SR_BASE_TEXT_PLAIN_H

#include <apr_pools.h>

/* In lower case, without accents, with ASCII's quotes and hyphen for the typographic ones, and with
 * one space between words. It is stored, so a change needs a migration. Not for ids or addresses
 * that must match exactly. */
const char *sr_text_plain(const char *text, apr_pool_t *pool);

#endif
