/* The CSV reader, by way of the list of ids, and the readers of numbers and times in cells. */
#include "fuzz.h"

#include "base/text/written_number.h"
#include "base/time/timestamp.h"
#include "base/time/written_time.h"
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

/* What is also a plain number or a time in ISO 8601 must mean the same as that. */
static void read_as_cell(const char *text, apr_pool_t *pool)
{
    sr_written_number number;
    sr_decimal plain = 0;
    bool is_number = sr_written_number_read(&number, sr_without_currency(text, "EUR", pool), pool);
    REQUIRE(!sr_decimal_parse(&plain, text) || (is_number && number.value == plain));
    sr_written_time time = {0};
    apr_time_t iso = 0;
    if (!sr_written_time_read(&time, text, NULL, pool) && sr_time_parse(&iso, text))
        REQUIRE(time.time == iso);
    sr_written_time_read(&time, text, sr_local_zone_make("America/Santiago", pool), pool);
}

void fuzz_one(const char *text, size_t length, apr_pool_t *pool)
{
    apr_array_header_t *ids = NULL;
    read_as_cell(text, pool);
    if (sr_id_list_read(&ids, NULL, next_byte, &(bytes){text, text + length}, pool))
        return;
    for (int i = 0; i < ids->nelts; i++)
        REQUIRE(APR_ARRAY_IDX(ids, i, int64_t) > (i ? APR_ARRAY_IDX(ids, i - 1, int64_t) : 0));
}
