#include "service/call.h"

#include <apr_strings.h>

#include "base/id.h"
#include "base/json/json.h"

sr_answer sr_answer_ok(const sr_buffer *body)
{
    return (sr_answer){.status = 200, .body = body->data, .length = body->length};
}

sr_answer sr_answer_refusal(const sr_error *error, const char *more_members, apr_pool_t *pool)
{
    const char *request_id = sr_uuid_make(pool);
    sr_buffer *body = sr_buffer_make(pool, 1023);
    sr_put_char(body, '{');
    sr_put_int_member(body, "status", sr_error_status(error));
    /* Clients differ in which of each group they read. */
    sr_put_text_member(body, "code", sr_code_name(error->code));
    sr_put_text_member(body, "errorKey", sr_code_name(error->code));
    sr_put_text_member(body, "title", error->message);
    sr_put_text_member(body, "message", error->message);
    sr_put_text_member(body, "detail", error->message);
    sr_put_text_member(body, "requestId", request_id);
    if (more_members) {
        sr_put_char(body, ',');
        sr_put(body, more_members);
    }
    sr_put_char(body, '}');
    sr_answer answer = sr_answer_ok(body);
    answer.status = sr_error_status(error);
    answer.code = error->code;
    answer.request_id = request_id;
    return answer;
}

/* On the way to the client, a compressing filter may add "-gzip" and a proxy "W/". */
static bool tag_names_revision(const char *tag, sr_revision revision, apr_pool_t *pool)
{
    if (strcmp(tag, "*") == 0)
        return true;
    tag += sr_text_starts_with(tag, "W/") ? 2 : 0;
    tag += *tag == '"';
    int64_t named = 0;
    return sr_id_parse(&named, apr_pstrmemdup(pool, tag, strcspn(tag, "\"-"))) &&
           named >= revision.written && named <= revision.current;
}

bool sr_tags_name_revision(const char *tags, sr_revision revision, apr_pool_t *pool)
{
    char *rest = NULL;
    for (const char *tag = apr_strtok(apr_pstrdup(pool, tags), ", \t", &rest); tag;
         tag = apr_strtok(NULL, ", \t", &rest)) {
        if (tag_names_revision(tag, revision, pool))
            return true;
    }
    return false;
}

sr_error *sr_call_check_revision(const sr_call *call, sr_revision revision, apr_pool_t *pool)
{
    if (!call->if_match || sr_tags_name_revision(call->if_match, revision, pool))
        return NULL;
    if (revision.current == 0)
        return sr_fail(pool, SR_REVISION_MISMATCH,
                       "If-Match cannot be used here, because there is no ETag.");
    return sr_fail(pool, SR_REVISION_MISMATCH,
                   "The contract has changed: it is at revision %" APR_INT64_T_FMT
                   ", and If-Match names %s.",
                   revision.current, sr_text_excerpt(call->if_match, pool));
}

sr_error *sr_call_check_priced_revision(const sr_call *call, sr_revision revision, apr_pool_t *pool)
{
    SR_TRY(sr_call_check_revision(call, revision, pool));
    if (!sr_call_check_revision(call, (sr_revision){revision.current, revision.current}, pool))
        return NULL;
    return sr_fail(pool, SR_REVISION_MISMATCH,
                   "The shop's pricing rules have changed, so the price may differ: the contract "
                   "is at revision %" APR_INT64_T_FMT ", and If-Match names %s.",
                   revision.current, sr_text_excerpt(call->if_match, pool));
}
