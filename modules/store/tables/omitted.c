#include "store/tables/omitted.h"

#include "statements.h"
#include "store/tables/rewrites.h"

sr_error *sr_omitted_prepare(sr_db *scratch, apr_pool_t *pool)
{
    SR_TRY(sr_db_run(NULL, scratch, SQL_SCRATCH_OMITTED_PREPARE, SR_NO_ARGS, pool));
    SR_TRY(sr_db_run(NULL, scratch, SQL_SCRATCH_REMARKS_PREPARE, SR_NO_ARGS, pool));
    return sr_db_run(NULL, scratch, SQL_SCRATCH_MARKS_PREPARE, SR_NO_ARGS, pool);
}

sr_error *sr_omitted_add(sr_db *scratch, const sr_omitted *record, apr_pool_t *pool)
{
    return sr_db_run(NULL, scratch, SQL_SCRATCH_OMITTED_ADD,
                     SR_ARGS(SR_TEXT(record->shop), SR_INT(record->subject), SR_INT(record->place),
                             SR_INT(record->kind), SR_INT(record->is_imported),
                             SR_INT(record->outcome), SR_INT(record->pushed_at),
                             SR_INT((int64_t)record->given), SR_INT(record->rounds_half_up),
                             SR_INT(record->source), SR_INT(record->digest), record->places),
                     pool);
}

sr_error *sr_omitted_take(sr_omitted *record, sr_db *scratch, const char *shop, int64_t subject,
                          apr_pool_t *pool)
{
    const sr_value *row = NULL;
    bool is_any = subject == SR_WHOLE_SHOP;
    *record = (sr_omitted){0};
    SR_TRY(sr_db_select_one(&row, scratch, SQL_SCRATCH_OMITTED_FIRST,
                            SR_ARGS(SR_TEXT(shop), SR_INT(is_any ? INT64_MIN : subject),
                                    SR_INT(is_any ? INT64_MAX : subject)),
                            pool));
    if (!row)
        return NULL;
    *record = (sr_omitted){.shop = shop,
                           .subject = row[0].number,
                           .place = row[1].number,
                           .kind = (int)row[2].number,
                           .is_imported = row[3].number != 0,
                           .outcome = (int)row[4].number,
                           .pushed_at = row[5].number,
                           .given = (uint64_t)row[6].number,
                           .rounds_half_up = row[7].number != 0,
                           .source = (int)row[8].number,
                           .digest = row[9].number,
                           .places = row[10]};
    return sr_db_run(NULL, scratch, SQL_SCRATCH_OMITTED_DELETE,
                     SR_ARGS(SR_TEXT(shop), SR_INT(record->subject), SR_INT(record->place)), pool);
}

sr_error *sr_omitted_push_times(sr_rows *rows, sr_db *scratch, const char *shop, int64_t after_id,
                                apr_pool_t *pool)
{
    return sr_db_select(rows, scratch, SQL_SCRATCH_PUSH_TIMES,
                        SR_ARGS(SR_TEXT(shop), SR_INT(after_id)), pool);
}

sr_error *sr_omitted_remark_add(sr_db *scratch, const sr_omitted_remark *remark, apr_pool_t *pool)
{
    return sr_db_run(NULL, scratch, SQL_SCRATCH_REMARK_ADD,
                     SR_ARGS(SR_INT(remark->kind), SR_TEXT(remark->shop),
                             SR_INT(remark->is_awaited), SR_INT(remark->contract_id),
                             SR_INT(remark->place), SR_INT(remark->number),
                             SR_TEXT(remark->sentence)),
                     pool);
}

sr_error *sr_omitted_remarks_delete(int *count, sr_db *scratch, const sr_omitted *record, int kind,
                                    apr_pool_t *pool)
{
    return sr_db_run(count, scratch, SQL_SCRATCH_REMARKS_DELETE,
                     SR_ARGS(SR_INT(kind), SR_TEXT(record->shop),
                             SR_INT(record->subject > 0 ? record->subject : 0),
                             SR_INT(record->place)),
                     pool);
}

sr_error *sr_omitted_remarks_load(apr_array_header_t *remarks, sr_db *scratch, int kind, int limit,
                                  apr_pool_t *pool)
{
    sr_rows rows;
    SR_TRY(sr_db_select(&rows, scratch, SQL_SCRATCH_REMARKS_FIRST,
                        SR_ARGS(SR_INT(kind), SR_INT(limit)), pool));
    for (int i = 0; i < rows.count; i++) {
        const sr_value *row = sr_row(&rows, i);
        APR_ARRAY_PUSH(remarks, sr_omitted_remark) =
            (sr_omitted_remark){.kind = kind,
                                .shop = row[0].text,
                                .is_awaited = row[1].number != 0,
                                .contract_id = row[2].number,
                                .place = row[3].number,
                                .number = (int)row[4].number,
                                .sentence = row[5].text};
    }
    return NULL;
}

sr_error *sr_subject_marks(unsigned *marks, sr_db *scratch, const char *shop, int64_t subject,
                           apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, scratch, SQL_SCRATCH_MARKS,
                            SR_ARGS(SR_TEXT(shop), SR_INT(subject)), pool));
    *marks = row ? (unsigned)row[0].number : 0;
    return NULL;
}

sr_error *sr_subject_marks_put(sr_db *scratch, const char *shop, int64_t subject, unsigned marks,
                               apr_pool_t *pool)
{
    return sr_db_run(NULL, scratch, SQL_SCRATCH_MARKS_PUT,
                     SR_ARGS(SR_TEXT(shop), SR_INT(subject), SR_INT(marks)), pool);
}
