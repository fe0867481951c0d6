/* Ids, against the C library; and times, which must read back as they are written. */
#include "fuzz.h"

#include <errno.h>

#include "base/id.h"
#include "base/time/timestamp.h"

void fuzz_one(const char *text, size_t length, apr_pool_t *pool)
{
    (void)length;
    int64_t id = 0;
    errno = 0;
    long long expected = strtoll(text, NULL, 10);
    bool is_id = errno == 0 && expected > 0 && !text[strspn(text, "0123456789")];
    REQUIRE(sr_id_parse(&id, text) == is_id);
    REQUIRE(!is_id || id == expected);

    /* Line ids are written into JSON as they are. */
    sr_buffer *quoted = sr_buffer_make(pool, 0);
    sr_put_quoted(quoted, text);
    REQUIRE(!sr_gid_is_valid(text, "SubscriptionLine") || quoted->length == strlen(text) + 2);

    apr_time_t time = 0;
    apr_time_t again = 0;
    if (sr_time_parse(&time, text))
        REQUIRE(sr_time_parse(&again, sr_time_text(time, pool)) &&
                apr_time_sec(again) == apr_time_sec(time));
}
