#include "service/import/importer.h"
#include "store/tables/owners.h"

const char *const SR_RECORD_SECTIONS[SR_RECORD_KINDS] = {"contracts", "billingAttempts", "oneOffs",
                                                         "groups",    "collections",     "skips"};

const char *const SR_CONTRACT_OUTCOME_NAMES[SR_CONTRACT_OUTCOMES] = {"new", "changed", "unchanged",
                                                                     "skipped"};

static void put_remarks(sr_buffer *body, const char *name, const char *count_name,
                        const sr_remarks *remarks)
{
    sr_put_int_member(body, count_name, remarks->count);
    sr_put_raw_member(body, name, "[");
    for (int i = 0; i < remarks->first->nelts; i++) {
        sr_put_separator(body);
        sr_put_quoted(body, APR_ARRAY_IDX(remarks->first, i, const char *));
    }
    sr_put_char(body, ']');
}

static void put_warning_groups(sr_buffer *body, const sr_import *import)
{
    sr_put_raw_member(body, "warningGroups", "[");
    for (int kind = 0; kind < SR_WARNING_KINDS; kind++) {
        if (import->warnings_by_kind[kind].count == 0)
            continue;
        sr_put_separator(body);
        sr_put_char(body, '{');
        sr_put_text_member(body, "kind", SR_WARNING_NAMES[kind]);
        put_remarks(body, "examples", "count", &import->warnings_by_kind[kind]);
        sr_put_char(body, '}');
    }
    sr_put_char(body, ']');
}

sr_buffer *sr_import_report(const sr_import *import, apr_pool_t *pool)
{
    sr_buffer *body = sr_buffer_make(pool, 1023);
    sr_put_char(body, '{');
    sr_put_text_member(body, "shop", import->shop);
    sr_put_raw_member(body, "imported", "{");
    for (int kind = 0; kind < SR_RECORD_KINDS; kind++) {
        if (kind != SR_RECORD_SKIPS || import->imported[kind])
            sr_put_int_member(body, SR_RECORD_SECTIONS[kind], import->imported[kind]);
    }
    sr_put_char(body, '}');
    sr_put_raw_member(body, "contracts", "{");
    for (int outcome = 0; outcome < SR_CONTRACT_OUTCOMES; outcome++)
        sr_put_int_member(body, SR_CONTRACT_OUTCOME_NAMES[outcome], import->contracts[outcome]);
    sr_put_char(body, '}');
    put_remarks(body, "skipped", "skippedCount", &import->skipped);
    put_remarks(body, "warnings", "warningCount", &import->warnings);
    put_warning_groups(body, import);
    sr_put_char(body, '}');
    return body;
}

sr_answer sr_import_answer(const sr_import *import, apr_pool_t *pool)
{
    sr_answer answer = sr_answer_ok(sr_import_report(import, pool));
    answer.customer_id = import->skipped.count + import->warnings.count ? 0 : SR_NO_CUSTOMER;
    return answer;
}

static sr_remarks read_remarks(const json_t *report, const char *name, const char *count_name,
                               apr_pool_t *pool)
{
    sr_remarks remarks = {json_integer_value(json_object_get(report, count_name)),
                          apr_array_make(pool, 4, sizeof(const char *))};
    const json_t *sentence = NULL;
    size_t i = 0;
    json_array_foreach (json_object_get(report, name), i, sentence)
        APR_ARRAY_PUSH(remarks.first, const char *) = sr_json_text(sentence, "");
    return remarks;
}

static const json_t *find_warning_group(const json_t *report, sr_warning_kind kind)
{
    const json_t *group = NULL;
    size_t i = 0;
    json_array_foreach (json_object_get(report, "warningGroups"), i, group) {
        if (sr_text_equal(sr_json_text(group, "kind"), SR_WARNING_NAMES[kind]))
            return group;
    }
    return NULL;
}

sr_error *sr_import_report_read(sr_import *import, const char *text, apr_pool_t *pool)
{
    json_t *report = NULL;
    if (*text)
        SR_TRY(sr_json_parse(&report, text, strlen(text), pool));
    for (int kind = 0; kind < SR_RECORD_KINDS; kind++)
        import->imported[kind] = json_integer_value(
            json_object_get(json_object_get(report, "imported"), SR_RECORD_SECTIONS[kind]));
    for (int outcome = 0; outcome < SR_CONTRACT_OUTCOMES; outcome++)
        import->contracts[outcome] = json_integer_value(json_object_get(
            json_object_get(report, "contracts"), SR_CONTRACT_OUTCOME_NAMES[outcome]));
    import->skipped = read_remarks(report, "skipped", "skippedCount", pool);
    import->warnings = read_remarks(report, "warnings", "warningCount", pool);
    for (sr_warning_kind kind = 0; kind < SR_WARNING_KINDS; kind++)
        import->warnings_by_kind[kind] =
            read_remarks(find_warning_group(report, kind), "examples", "count", pool);
    return NULL;
}
