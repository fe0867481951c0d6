#include <apr_strings.h>

#include "httpd/request/exchange.h"

enum {
    MAX_KEY_LENGTH = 255
};

sr_error *sr_idempotency_key_read(sr_exchange *exchange)
{
    const char *header = apr_table_get(exchange->request->headers_in, "Idempotency-Key");
    if (!header)
        return NULL;
    size_t length = strlen(header);
    bool is_quoted = length >= 2 && header[0] == '"' && header[length - 1] == '"';
    sr_buffer *key = sr_buffer_make(exchange->pool, length);
    bool is_printable = true;
    for (size_t i = is_quoted; i < length - is_quoted; i++) {
        i += is_quoted && header[i] == '\\' && i + 2 < length;
        is_printable = is_printable && header[i] >= ' ' && header[i] <= '~';
        sr_put_char(key, header[i]);
    }
    if (!is_printable || key->length == 0 || key->length > MAX_KEY_LENGTH)
        return sr_fail(exchange->pool, SR_INVALID_PARAMETER,
                       "The header Idempotency-Key must be 1 to %d printable ASCII characters.",
                       MAX_KEY_LENGTH);
    exchange->call.idempotency_key =
        sr_scoped_idempotency_key(&exchange->call.principal, key->data, exchange->pool);
    return NULL;
}

static bool is_api_key(const char *name)
{
    return strcmp(name, "api_key") == 0;
}

/* The order and the encoding of parameters, and the way that the key came, make no difference. */
const char *sr_request_fingerprint(const sr_exchange *exchange)
{
    apr_pool_t *pool = exchange->pool;
    const char *text =
        apr_pstrcat(pool, exchange->route->name, "\n", sr_digest_hex(&exchange->body_digest, pool),
                    "\n", sr_query_canonical(exchange->query, is_api_key, pool), "\n",
                    sr_text_or(exchange->path_id, ""), exchange->path_second_id ? "/" : NULL,
                    exchange->path_second_id, NULL);
    sr_digest digest = sr_sha256(text, strlen(text));
    return sr_digest_hex(&digest, pool);
}
