/* The CSV reader, by way of the list of ids. */
#include "fuzz.h"

#include "domain/bulk/id_list.h"

typedef struct bytes {
    const char *at;
    const char *end;
} bytes;

static int next_byte(void *baton)
{
    bytes *input = baton;
    return input->at < input->end ? (unsigned char)*input->at++ : -1;
}

void fuzz_one(const char *text, size_t length, apr_pool_t *pool)
{
    apr_array_header_t *ids = NULL;
    if (sr_id_list_read(&ids, NULL, next_byte, &(bytes){text, text + length}, pool))
        return;
    for (int i = 0; i < ids->nelts; i++)
        REQUIRE(APR_ARRAY_IDX(ids, i, int64_t) > (i ? APR_ARRAY_IDX(ids, i - 1, int64_t) : 0));
}
