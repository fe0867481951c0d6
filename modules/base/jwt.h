/* Signed JSON Web Tokens, from libcrypto. */
#ifndef SR_BASE_JWT_H
#define SR_BASE_JWT_H

#include "base/error.h"

/* RS256 with an RSA key of 2048 bits or more, and ES256 with one on P-256. Any other `pem` is
 * INVALID_PARAMETER. `claims` is JSON. */
sr_error *sr_jwt_sign(const char **token, const char *pem, const char *key_id, const char *claims,
                      apr_pool_t *pool);

#endif
