/* Access tokens: fixed, borrowed from a file, or fetched and kept in the store for every process.
 */
#ifndef SR_BACKENDS_SHOPIFY_API_TOKEN_H
#define SR_BACKENDS_SHOPIFY_API_TOKEN_H

#include "backends/remote/session.h"

/* Ahead of each call. */
sr_error *sr_token_prepare(sr_session *session, apr_pool_t *pool);

/* Gives the session a token other than the one it has, if there is one. Only one process at a time
 * asks Shopify; the others take up its token. */
sr_error *sr_token_obtain(sr_session *session, apr_pool_t *pool);

/* What Shopify said in refusing a call. */
const char *sr_shopify_words(const sr_session *session, const sr_response *response,
                             apr_pool_t *pool);

SR_NEVER_NULL sr_error *sr_access_is_forbidden(const char *words, apr_pool_t *pool);
SR_NEVER_NULL sr_error *sr_shop_is_frozen(apr_pool_t *pool);

#endif
