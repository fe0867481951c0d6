#include "service/import/omissions.h"

#include <apr_strings.h>
#include <stdlib.h>

#include "base/crypto.h"
#include "store/tables/omitted.h"

sr_error *sr_omissions_start(sr_omissions *omissions, const sr_import *import, sr_staging *staging,
                             apr_pool_t *pool)
{
    *omissions = (sr_omissions){
        .import = import,
        .staging = staging,
        .rereaders = apr_pcalloc(pool, sizeof(sr_rereader) * (size_t)import->source_count)};
    return sr_omitted_prepare(staging->scratch, pool);
}

static int64_t digest_of(const sr_staged_record *record)
{
    int64_t start = 0;
    sr_digest digest = sr_sha256(record->body, strlen(record->body));
    memcpy(&start, digest.bytes, sizeof start);
    return start;
}

static void count(sr_omissions *omissions, const sr_omitted *note, int sign)
{
    omissions->count += sign;
    omissions->push_time_count += note->pushed_at ? sign : 0;
    omissions->imported[note->kind] += note->is_imported ? sign : 0;
    omissions->contracts[note->outcome] += sign;
}

sr_error *sr_omit(sr_omissions *omissions, const sr_staged_record *record, int64_t subject,
                  const sr_origin *origin, const sr_rehearsal *rehearsal, apr_pool_t *pool)
{
    sr_db *scratch = omissions->staging->scratch;
    size_t size = sizeof(sr_place) * (size_t)origin->place_count;
    sr_omitted note = {.shop = record->shop,
                       .subject = subject,
                       .place = record->place,
                       .kind = record->kind,
                       .is_imported = rehearsal->is_imported,
                       .outcome = (int)rehearsal->outcome,
                       .pushed_at = rehearsal->pushed_at,
                       .given = record->given,
                       .rounds_half_up = origin->rounds_half_up,
                       .source = origin->source,
                       .digest = digest_of(record),
                       .places = {size ? (const char *)origin->places : "", 0, size}};
    if (size)
        omissions->rereaders[origin->source] = origin->rereader;
    else
        SR_TRY(sr_staging_keep_private(omissions->staging, *record, pool));
    count(omissions, &note, 1);
    for (int i = 0; i < rehearsal->remarks->nelts; i++) {
        sr_import_remark said = APR_ARRAY_IDX(rehearsal->remarks, i, sr_import_remark);
        sr_omitted_remark remark = {.kind = said.kind,
                                    .shop = record->shop,
                                    .is_awaited = i >= rehearsal->first_awaited,
                                    .contract_id = record->contract_id,
                                    .place = record->place,
                                    .number = i,
                                    .sentence = said.sentence};
        omissions->remarks[said.kind]++;
        SR_TRY(sr_omitted_remark_add(scratch, &remark, pool));
    }
    return sr_omitted_add(scratch, &note, pool);
}

static sr_error *read_again(sr_staged_record *record, const sr_omissions *omissions,
                            const sr_omitted *note, apr_pool_t *pool)
{
    const sr_rereader *reader = &omissions->rereaders[note->source];
    const sr_place *places = apr_pmemdup(pool, note->places.text, note->places.size);
    json_t *json = NULL;
    sr_error *error =
        reader->read(&json, reader->baton, places, (int)(note->places.size / sizeof *places), pool);
    if (!error && note->kind == SR_RECORD_CONTRACT)
        error = sr_contract_record(record, json, note->rounds_half_up, pool);
    else if (!error)
        record->body = sr_json_dump(json, pool);
    if (error ? sr_error_status(error) >= 500 : digest_of(record) == note->digest)
        return error;
    return sr_fail(pool, SR_INVALID_BODY, "%s changed while it was being read",
                   omissions->import->sources[note->source].name);
}

static sr_error *recall(sr_omissions *omissions, const sr_omitted *note, apr_pool_t *pool)
{
    sr_staging *staging = omissions->staging;
    sr_staged_record record = {.shop = note->shop,
                               .contract_id = note->subject > 0 ? note->subject : 0,
                               .kind = note->kind,
                               .given = note->given,
                               .place = note->place};
    count(omissions, note, -1);
    for (int kind = 0; kind < SR_REMARK_KINDS; kind++) {
        int deleted = 0;
        if (omissions->remarks[kind] > 0)
            SR_TRY(sr_omitted_remarks_delete(&deleted, staging->scratch, note, kind, pool));
        omissions->remarks[kind] -= deleted;
    }
    SR_TRY(note->places.size ? read_again(&record, omissions, note, pool)
                             : sr_staged_record_take(&record, staging->scratch, staging->row.id,
                                                     SR_TAKE_OF_CONTRACT, pool));
    return sr_staging_put(staging, record, pool);
}

sr_error *sr_omissions_recall(bool *has_more, sr_omissions *omissions, const char *shop,
                              int64_t subject, apr_pool_t *pool)
{
    apr_pool_t *iterpool = NULL;
    sr_error *error = NULL;
    apr_pool_create(&iterpool, pool);
    *has_more = true;
    while (!error && *has_more && !sr_staging_is_full(omissions->staging)) {
        sr_omitted note;
        apr_pool_clear(iterpool);
        error = sr_omitted_take(&note, omissions->staging->scratch, shop, subject, iterpool);
        *has_more = note.shop != NULL;
        if (!error && note.shop)
            error = recall(omissions, &note, iterpool);
    }
    error = sr_error_copy(error, pool);
    apr_pool_destroy(iterpool);
    return error;
}

sr_error *sr_omissions_stage_push_times(sr_omissions *omissions, const char *shop, apr_pool_t *pool)
{
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (int64_t last = 0; omissions->push_time_count > 0;) {
        sr_rows rows;
        apr_pool_clear(iterpool);
        SR_TRY(sr_omitted_push_times(&rows, omissions->staging->scratch, shop, last, iterpool));
        if (rows.count == 0)
            break;
        sr_buffer *text = sr_buffer_make(iterpool, 32767);
        for (int i = 0; i < rows.count; i++) {
            last = sr_row(&rows, i)[0].number;
            sr_put_format(text, "%" APR_INT64_T_FMT " %" APR_INT64_T_FMT " ", last,
                          sr_row(&rows, i)[1].number);
        }
        sr_staged_record record = {.shop = shop,
                                   .contract_id = SR_OF_PUSH_TIMES,
                                   .kind = SR_STAGED_PUSH_TIMES,
                                   .body = text->data};
        SR_TRY(sr_staging_put(omissions->staging, record, iterpool));
        SR_TRY(sr_staging_flush_if_due(omissions->staging, iterpool));
    }
    return NULL;
}

static int in_order(const void *left_remark, const void *right_remark)
{
    const sr_omitted_remark *left = left_remark;
    const sr_omitted_remark *right = right_remark;
    const int64_t keys[][2] = {{strcmp(left->shop, right->shop), 0},
                               {left->is_awaited, right->is_awaited},
                               {left->contract_id, right->contract_id},
                               {left->place, right->place},
                               {left->number, right->number}};
    for (int i = 0; i < SR_COUNT(keys); i++) {
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    }
    return 0;
}

/* Counts all but the remarks that a report may have room for, and returns those in order. */
static sr_error *count_unlisted(apr_array_header_t **listed, const sr_omissions *omissions,
                                sr_import *import, apr_pool_t *pool)
{
    apr_array_header_t *first = apr_array_make(pool, 0, sizeof(sr_omitted_remark));
    int taken[SR_REMARK_KINDS] = {0};
    int warnings = 0;
    for (int kind = 0; kind < SR_REMARK_KINDS; kind++)
        SR_TRY(sr_omitted_remarks_load(first, omissions->staging->scratch, kind, SR_MAX_REMARKS,
                                       pool));
    qsort(first->elts, (size_t)first->nelts, sizeof(sr_omitted_remark), in_order);
    *listed = apr_array_make(pool, 0, sizeof(sr_omitted_remark));
    for (int i = 0; i < first->nelts; i++) {
        sr_omitted_remark remark = APR_ARRAY_IDX(first, i, sr_omitted_remark);
        if (remark.kind != SR_REMARK_OF_SKIPPED && warnings++ >= SR_MAX_REMARKS &&
            taken[remark.kind] >= SR_MAX_EXAMPLES)
            continue;
        taken[remark.kind]++;
        APR_ARRAY_PUSH(*listed, sr_omitted_remark) = remark;
    }
    for (int kind = 0; kind < SR_WARNING_KINDS; kind++) {
        import->warnings.count += omissions->remarks[kind] - taken[kind];
        import->warnings_by_kind[kind].count += omissions->remarks[kind] - taken[kind];
    }
    import->skipped.count += omissions->remarks[SR_REMARK_OF_SKIPPED] - taken[SR_REMARK_OF_SKIPPED];
    for (int kind = 0; kind < SR_RECORD_KINDS; kind++)
        import->imported[kind] += omissions->imported[kind];
    for (int outcome = 0; outcome < SR_CONTRACT_OUTCOMES; outcome++)
        import->contracts[outcome] += omissions->contracts[outcome];
    return NULL;
}

sr_error *sr_omissions_report(const sr_omissions *omissions, sr_import *import, apr_pool_t *pool)
{
    apr_array_header_t *listed = NULL;
    SR_TRY(count_unlisted(&listed, omissions, import, pool));
    for (int i = 0; i < listed->nelts; i++) {
        const sr_omitted_remark *remark = &APR_ARRAY_IDX(listed, i, sr_omitted_remark);
        sr_import_remark_add(import, (sr_import_remark){remark->kind, remark->sentence});
    }
    return NULL;
}

sr_error *sr_omissions_stage_report(const sr_omissions *omissions, sr_import *import,
                                    apr_pool_t *pool)
{
    apr_array_header_t *listed = NULL;
    SR_TRY(count_unlisted(&listed, omissions, import, pool));
    for (int i = 0; i < listed->nelts; i++) {
        const sr_omitted_remark *remark = &APR_ARRAY_IDX(listed, i, sr_omitted_remark);
        sr_staged_record record = {.shop = remark->shop,
                                   .contract_id =
                                       remark->is_awaited ? INT64_MAX : remark->contract_id,
                                   .place = remark->is_awaited ? INT64_MAX : remark->place,
                                   .kind = SR_STAGED_REMARK,
                                   .given = (uint64_t)remark->kind,
                                   .body = remark->sentence};
        SR_TRY(sr_staging_put(omissions->staging, record, pool));
    }
    return NULL;
}
