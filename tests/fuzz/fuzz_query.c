#include "fuzz.h"

#include "base/text/query.h"
#include "base/text/text.h"

static void require_clear(const sr_error *error)
{
    REQUIRE(!error || (error->code == SR_INVALID_PARAMETER && sr_utf8_is_valid(error->message)));
}

void fuzz_one(const char *text, size_t length, apr_pool_t *pool)
{
    (void)length;
    sr_query *query = NULL;
    sr_error *error = sr_query_parse(&query, text, pool);
    require_clear(error);
    if (error)
        return;
    int64_t id = 0;
    bool truth = false;
    const char *value = "";
    apr_array_header_t *ids = NULL;
    require_clear(sr_query_check_spelling(query, (const char *const[]){"dryRun", "id", NULL}));
    require_clear(sr_query_bool(&truth, query, "dryRun"));
    require_clear(sr_query_text(&value, query, "id"));
    REQUIRE(sr_utf8_is_valid(value));
    REQUIRE(sr_query_id(&id, query, "id") || id > 0);
    if (!sr_query_id_list(&ids, query, "id")) {
        for (int i = 0; i < ids->nelts; i++)
            REQUIRE(APR_ARRAY_IDX(ids, i, int64_t) > 0);
    }
}
