/* ASan cannot see inside an APR pool. Sanitized builds link with --wrap so that each of our pool
 * allocations becomes a block of its own, freed with the pool: an overrun, or a use after the pool
 * was cleared, is then reported. */
#include <apr_pools.h>
#include <stdlib.h>
#include <string.h>

void *guarded_alloc(apr_pool_t *pool, apr_size_t size) __asm__("__wrap_apr_palloc");
void *guarded_copy(apr_pool_t *pool, const void *bytes,
                   apr_size_t size) __asm__("__wrap_apr_pmemdup");
char *guarded_text(apr_pool_t *pool, const char *text,
                   apr_size_t length) __asm__("__wrap_apr_pstrmemdup");

static apr_status_t free_block(void *block)
{
    free(block);
    return APR_SUCCESS;
}

void *guarded_alloc(apr_pool_t *pool, apr_size_t size)
{
    void *block = malloc(size ? size : 1);
    if (!block)
        abort();
    memset(block, 0xa5, size); /* so that nothing can rely on zeros */
    apr_pool_cleanup_register(pool, block, free_block, apr_pool_cleanup_null);
    return block;
}

void *guarded_copy(apr_pool_t *pool, const void *bytes, apr_size_t size)
{
    return bytes ? memcpy(guarded_alloc(pool, size), bytes, size) : NULL;
}

char *guarded_text(apr_pool_t *pool, const char *text, apr_size_t length)
{
    if (!text)
        return NULL;
    char *copy = memcpy(guarded_alloc(pool, length + 1), text, length);
    copy[length] = '\0';
    return copy;
}
