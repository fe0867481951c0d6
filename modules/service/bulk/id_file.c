#include "service/bulk/id_file.h"

#include "domain/bulk/id_list.h"

typedef struct byte_source {
    apr_file_t *file;
    apr_status_t status;
    apr_size_t length;
    apr_size_t place;
    unsigned char bytes[16384];
} byte_source;

static int next_byte(void *baton)
{
    byte_source *source = baton;
    if (source->place == source->length && source->status == APR_SUCCESS) {
        source->place = 0;
        source->length = sizeof source->bytes;
        source->status = apr_file_read(source->file, source->bytes, &source->length);
    }
    return source->place < source->length ? source->bytes[source->place++] : -1;
}

sr_error *sr_id_file_read(apr_array_header_t **ids, apr_file_t *file, const char *column,
                          apr_pool_t *pool)
{
    byte_source *source = apr_pcalloc(pool, sizeof *source);
    source->file = file;
    sr_error *error = sr_id_list_read(ids, column, next_byte, source, pool);
    if (source->status == APR_SUCCESS || APR_STATUS_IS_EOF(source->status))
        return error;
    return sr_fail(pool, SR_INVALID_BODY, "It cannot be read: %pm.", (void *)&source->status);
}
