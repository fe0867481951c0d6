#include "fuzz.h"

#include <apr_general.h>

#include "base/crypto.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static apr_pool_t *pool;
    if (!pool) {
        /* libcrypto first, so that it is still there when the pools end the writer's thread. */
        sr_sha256("", 0);
        REQUIRE(apr_initialize() == APR_SUCCESS && atexit(apr_terminate2) == 0 &&
                apr_pool_create(&pool, NULL) == APR_SUCCESS);
    }
    char *text = malloc(size + 1);
    REQUIRE(text);
    memcpy(text, data, size);
    text[size] = '\0';
    fuzz_one(text, size, pool);
    apr_pool_clear(pool);
    free(text);
    return 0;
}
