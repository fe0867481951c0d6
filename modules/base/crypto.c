#include "base/crypto.h"

#include <apr_encode.h>
#include <apr_escape.h>
#include <apr_general.h>
#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>
#include <stdlib.h>
#include <string.h>

struct sr_hasher {
    EVP_MD_CTX *context;
};

/* These calls fail only without memory. Going on with a blank digest could let any key in. */
static void require(bool succeeded)
{
    if (!succeeded)
        abort();
}

static const EVP_MD *prepared_sha256;

void sr_crypto_prepare(void)
{
#if OPENSSL_VERSION_MAJOR >= 3
    prepared_sha256 = EVP_MD_fetch(NULL, "SHA256", NULL);
#endif
}

static const EVP_MD *sha256(void)
{
    return prepared_sha256 ? prepared_sha256 : EVP_sha256();
}

sr_digest sr_sha256(const void *data, size_t length)
{
    sr_digest digest;
    require(EVP_Digest(data, length, digest.bytes, NULL, sha256(), NULL));
    return digest;
}

bool sr_digest_equal(const sr_digest *left, const sr_digest *right)
{
    return CRYPTO_memcmp(left->bytes, right->bytes, sizeof left->bytes) == 0;
}

const char *sr_digest_hex(const sr_digest *digest, apr_pool_t *pool)
{
    return apr_pescape_hex(pool, digest->bytes, sizeof digest->bytes, 0);
}

bool sr_digest_from_hex(sr_digest *digest, const char *hex)
{
    const size_t length = 2 * sizeof digest->bytes;
    return strlen(hex) == length && strspn(hex, "0123456789abcdefABCDEF") == length &&
           apr_unescape_hex(digest->bytes, hex, (apr_ssize_t)length, 0, NULL) == APR_SUCCESS;
}

static apr_status_t free_context(void *context)
{
    EVP_MD_CTX_free(context);
    return APR_SUCCESS;
}

sr_hasher *sr_hasher_make(apr_pool_t *pool)
{
    sr_hasher *hasher = apr_palloc(pool, sizeof *hasher);
    hasher->context = EVP_MD_CTX_new();
    require(hasher->context && EVP_DigestInit_ex(hasher->context, sha256(), NULL));
    apr_pool_cleanup_register(pool, hasher->context, free_context, apr_pool_cleanup_null);
    return hasher;
}

void sr_hasher_add(sr_hasher *hasher, const void *data, size_t length)
{
    require(EVP_DigestUpdate(hasher->context, data, length));
}

sr_digest sr_hasher_finish(sr_hasher *hasher)
{
    sr_digest digest;
    require(EVP_DigestFinal_ex(hasher->context, digest.bytes, NULL));
    return digest;
}

static sr_digest hmac(const void *key, size_t key_length, const void *data, size_t length)
{
    sr_digest digest;
    require(HMAC(sha256(), key, (int)key_length, data, length, digest.bytes, NULL) != NULL);
    return digest;
}

sr_digest sr_hmac_sha256(const char *key, const char *text)
{
    return hmac(key, strlen(key), text, strlen(text));
}

const char *sr_hmac_sha256_base64(const void *key, size_t key_length, const void *data,
                                  size_t length, apr_pool_t *pool)
{
    sr_digest digest = hmac(key, key_length, data, length);
    return apr_pencode_base64_binary(pool, digest.bytes, sizeof digest.bytes, APR_ENCODE_NONE,
                                     NULL);
}

bool sr_secret_equal(const char *left, const char *right)
{
    sr_digest left_digest = sr_sha256(left, strlen(left));
    sr_digest right_digest = sr_sha256(right, strlen(right));
    return sr_digest_equal(&left_digest, &right_digest);
}

apr_int64_t sr_random_below(apr_int64_t limit)
{
    apr_uint64_t random = 0;
    require(apr_generate_random_bytes((unsigned char *)&random, sizeof random) == APR_SUCCESS);
    return limit > 0 ? (apr_int64_t)(random % (apr_uint64_t)limit) : 0;
}
