/* Access tokens from client credentials, kept in the store for every process to use. */
#ifndef SR_BACKENDS_SHOPIFY_API_TOKEN_H
#define SR_BACKENDS_SHOPIFY_API_TOKEN_H

#include "backends/remote/session.h"

/* Gives the session a token other than the one it has, if it has one. Only one process at a time
 * asks Shopify; the others take up its token. */
sr_error *sr_token_obtain(sr_session *session, apr_pool_t *pool);

SR_NEVER_NULL sr_error *sr_shop_is_frozen(apr_pool_t *pool);

#endif
