#include "base/jwt.h"

#include <openssl/ec.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/pem.h>

#include <apr_encode.h>
#include <apr_strings.h>

#include "base/json/json.h"

enum {
    LEAST_RSA_BITS = 2048,
    P256_BYTES = 32
};

static const char *base64url(const void *data, size_t length, apr_pool_t *pool)
{
    return apr_pencode_base64_binary(pool, data, (apr_ssize_t)length, APR_ENCODE_BASE64URL, NULL);
}

static const char *algorithm_of(const EVP_PKEY *key)
{
    char curve[32] = "";
    if (EVP_PKEY_is_a(key, "RSA") && EVP_PKEY_get_bits(key) >= LEAST_RSA_BITS)
        return "RS256";
    bool is_p256 = EVP_PKEY_is_a(key, "EC") &&
                   EVP_PKEY_get_group_name(key, curve, sizeof curve, NULL) &&
                   strcmp(curve, "prime256v1") == 0;
    return is_p256 ? "ES256" : NULL;
}

/* libcrypto gives DER, where a JWT has the two numbers side by side. */
static const char *plain_ecdsa(const unsigned char *der, size_t length, apr_pool_t *pool)
{
    unsigned char plain[2 * P256_BYTES];
    ECDSA_SIG *numbers = d2i_ECDSA_SIG(NULL, &der, (long)length);
    bool is_read = numbers && BN_bn2binpad(ECDSA_SIG_get0_r(numbers), plain, P256_BYTES) > 0 &&
                   BN_bn2binpad(ECDSA_SIG_get0_s(numbers), plain + P256_BYTES, P256_BYTES) > 0;
    ECDSA_SIG_free(numbers);
    return is_read ? base64url(plain, sizeof plain, pool) : NULL;
}

static const char *signature_of(const char *text, EVP_PKEY *key, apr_pool_t *pool)
{
    size_t length = (size_t)EVP_PKEY_get_size(key);
    unsigned char *bytes = apr_palloc(pool, length);
    EVP_MD_CTX *context = EVP_MD_CTX_new();
    bool is_signed =
        context && EVP_DigestSignInit(context, NULL, EVP_sha256(), NULL, key) == 1 &&
        EVP_DigestSign(context, bytes, &length, (const unsigned char *)text, strlen(text)) == 1;
    EVP_MD_CTX_free(context);
    if (!is_signed)
        return NULL;
    return EVP_PKEY_is_a(key, "EC") ? plain_ecdsa(bytes, length, pool)
                                    : base64url(bytes, length, pool);
}

static const char *token_of(EVP_PKEY *key, const char *key_id, const char *claims, apr_pool_t *pool)
{
    sr_buffer *header = sr_buffer_make(pool, 127);
    sr_put_char(header, '{');
    sr_put_text_member(header, "alg", algorithm_of(key));
    sr_put_text_member(header, "typ", "JWT");
    sr_put_text_member(header, "kid", key_id);
    sr_put_char(header, '}');
    const char *text = apr_pstrcat(pool, base64url(header->data, header->length, pool), ".",
                                   base64url(claims, strlen(claims), pool), NULL);
    const char *signature = signature_of(text, key, pool);
    return signature ? apr_pstrcat(pool, text, ".", signature, NULL) : NULL;
}

sr_error *sr_jwt_sign(const char **token, const char *pem, const char *key_id, const char *claims,
                      apr_pool_t *pool)
{
    BIO *input = BIO_new_mem_buf(pem, -1);
    /* An empty passphrase, so that an encrypted key fails instead of asking on the terminal. */
    EVP_PKEY *key = input ? PEM_read_bio_PrivateKey(input, NULL, NULL, "") : NULL;
    *token = key && algorithm_of(key) ? token_of(key, key_id, claims, pool) : NULL;
    EVP_PKEY_free(key);
    BIO_free(input);
    /* mod_ssl would take what is left there for its own errors. */
    ERR_clear_error();
    if (*token)
        return NULL;
    return sr_fail(
        pool, SR_INVALID_PARAMETER,
        "the private key must be unencrypted PEM: RSA of at least 2048 bits, or EC on P-256");
}
