#include "backends/appstle/refusal.h"

#include "domain/contract/read_parts.h"

static const char *words_of(const json_t *json, const sr_appstle_reply *reply, apr_pool_t *pool)
{
    const char *words = sr_appstle_words(json);
    if (words)
        return words;
    return sr_fail(pool, SR_APPSTLE_REFUSED, "Appstle refused with HTTP %d: %s", reply->status,
                   sr_text_excerpt(reply->body->data, pool))
        ->message;
}

sr_refusal sr_refusal_read(const sr_appstle_reply *reply, apr_pool_t *pool)
{
    static const struct {
        const char *words;
        sr_code code;
    } KNOWN[] = {{"Atleast one subscription product", SR_LAST_RECURRING_LINE},
                 {"Couldn't find LineId=", SR_LINE_NOT_FOUND},
                 {"billing operation is already in progress", SR_BILLING_IN_PROGRESS}};
    bool may_be_declined = reply->status < 300 && strstr(reply->body->data, "\"errorKey\"");
    json_t *json = reply->status >= 400 || may_be_declined ? sr_appstle_json(reply, pool) : NULL;
    if (reply->status < 400 &&
        !sr_text_or(sr_json_scalar(sr_json_get(json, "errorKey"), pool), NULL))
        return (sr_refusal){0};

    const char *text = json ? sr_json_dump(json, pool) : reply->body->data;
    sr_code code = SR_APPSTLE_REFUSED;
    for (int i = 0; i < SR_COUNT(KNOWN); i++)
        code = strcasestr(text, KNOWN[i].words) ? KNOWN[i].code : code;
    bool is_conflict =
        reply->status >= 400 && strcasestr(text, "The subscription contract has changed");
    return (sr_refusal){.error = sr_fail(pool, code, "%s", words_of(json, reply, pool)),
                        .is_conflict = is_conflict,
                        .is_passing = is_conflict || code == SR_BILLING_IN_PROGRESS,
                        .status = reply->status,
                        .json = json_is_object(json) ? json : NULL};
}

sr_answer sr_refusal_answer(const sr_refusal *refusal, const char *more_members, apr_pool_t *pool)
{
    sr_code code = refusal->error->code;
    /* A decline comes as a 200, which a client would take for success. */
    if (!refusal->json || refusal->status < 400)
        return sr_answer_refusal(refusal->error, more_members, pool);
    bool is_recognised = code != SR_APPSTLE_REFUSED;
    sr_buffer *body = sr_buffer_make(pool, 1023);
    sr_put_char(body, '{');
    sr_put(body,
           sr_json_members(
               sr_object_without(refusal->json, is_recognised ? "code removal" : "removal", pool),
               pool));
    if (is_recognised)
        sr_put_text_member(body, "code", sr_code_name(code));
    if (more_members) {
        sr_put_separator(body);
        sr_put(body, more_members);
    }
    body->length -= body->data[body->length - 1] == ',';
    sr_put_char(body, '}');
    sr_answer answer = sr_answer_ok(body);
    answer.status = refusal->status;
    answer.code = code;
    return answer;
}
