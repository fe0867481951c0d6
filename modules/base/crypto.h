/* Hashes and signatures, from libcrypto. */
#ifndef SR_BASE_CRYPTO_H
#define SR_BASE_CRYPTO_H

#include <apr_pools.h>
#include <stdbool.h>

typedef struct sr_digest {
    unsigned char bytes[32];
} sr_digest;

/* Spares each later hash the search for its algorithm. Once in a process, before its threads start,
 * and not in httpd's parent, where mod_ssl may yet choose another provider. */
void sr_crypto_prepare(void);

sr_digest sr_sha256(const void *data, size_t length);
/* Takes the same time wherever the two differ. */
bool sr_digest_equal(const sr_digest *left, const sr_digest *right);
const char *sr_digest_hex(const sr_digest *digest, apr_pool_t *pool);
bool sr_digest_from_hex(sr_digest *digest, const char *hex);

/* SHA-256 of data that comes in pieces. */
typedef struct sr_hasher sr_hasher;
sr_hasher *sr_hasher_make(apr_pool_t *pool);
void sr_hasher_add(sr_hasher *hasher, const void *data, size_t length);
sr_digest sr_hasher_finish(sr_hasher *hasher);

sr_digest sr_hmac_sha256(const char *key, const char *text);
const char *sr_hmac_sha256_base64(const void *key, size_t key_length, const void *data,
                                  size_t length, apr_pool_t *pool);

/* Compares two secrets of any length without telling where they differ. */
bool sr_secret_equal(const char *left, const char *right);

/* From 0 to just under `limit`, for jitter. */
apr_int64_t sr_random_below(apr_int64_t limit);

#endif
