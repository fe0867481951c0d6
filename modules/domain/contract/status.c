#include "domain/contract/status.h"

#include <apr_lib.h>
#include <apr_strings.h>

#include "base/id.h"
#include "base/json/json.h"
#include "base/text/text.h"

#define PAUSE_MARK "paused-by:"

bool sr_status_is_running(const char *status)
{
    return !*status || strcmp(status, "active") == 0 || strcmp(status, "failed") == 0;
}

bool sr_status_is_paused(const char *status)
{
    return strcmp(status, "paused") == 0;
}

bool sr_status_has_ended(const char *status)
{
    return strcmp(status, "cancelled") == 0 || strcmp(status, "expired") == 0;
}

bool sr_status_is_known(const char *status)
{
    return sr_status_is_running(status) || sr_status_is_paused(status) ||
           sr_status_has_ended(status);
}

sr_error *sr_contract_with_status(sr_contract *changed, const sr_contract *contract,
                                  const char *status, apr_pool_t *pool)
{
    sr_document *document = apr_pmemdup(pool, contract->document, sizeof *document);
    json_t *members = sr_json_from_members(document->members, pool);
    char *upper_case = apr_pstrdup(pool, status);
    if (!members)
        return sr_fail(pool, SR_INTERNAL_ERROR, "A stored contract is damaged.");
    for (char *letter = upper_case; *letter; letter++)
        *letter = (char)apr_toupper(*letter);
    json_object_set_new(members, "status", json_string(upper_case));
    document->members = sr_json_members(members, pool);
    document->status = sr_text_fold(status, pool);
    *changed = *contract;
    changed->document = document;
    return NULL;
}

int64_t sr_pausing_job(const apr_array_header_t *tombstones)
{
    int64_t job_id = 0;
    for (int i = 0; tombstones && i < tombstones->nelts; i++) {
        const char *id = APR_ARRAY_IDX(tombstones, i, sr_tombstone).id;
        if (sr_text_starts_with(id, PAUSE_MARK) && sr_id_parse(&job_id, id + strlen(PAUSE_MARK)))
            return job_id;
    }
    return 0;
}

apr_array_header_t *sr_with_pausing_job(const apr_array_header_t *tombstones, int64_t job_id,
                                        apr_pool_t *pool)
{
    apr_array_header_t *copy = apr_array_make(pool, 1, sizeof(sr_tombstone));
    for (int i = 0; tombstones && i < tombstones->nelts; i++) {
        sr_tombstone tombstone = APR_ARRAY_IDX(tombstones, i, sr_tombstone);
        if (!sr_text_starts_with(tombstone.id, PAUSE_MARK))
            APR_ARRAY_PUSH(copy, sr_tombstone) = tombstone;
    }
    if (job_id)
        APR_ARRAY_PUSH(copy, sr_tombstone) =
            (sr_tombstone){.id = apr_psprintf(pool, PAUSE_MARK "%" APR_INT64_T_FMT, job_id)};
    return copy;
}
