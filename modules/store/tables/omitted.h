/* In the scratch database: what is noted of the records that a large import does not stage, since
 * they change nothing. Subjects are as in rewrites.h. */
#ifndef SR_STORE_TABLES_OMITTED_H
#define SR_STORE_TABLES_OMITTED_H

#include <apr_tables.h>
#include <apr_time.h>

#include "store/engine/db.h"

typedef struct sr_omitted {
    const char *shop;
    int64_t subject;
    int64_t place; /* as in sr_staged_record */
    int kind;
    /* What it comes to. */
    bool is_imported;
    int outcome;
    apr_time_t pushed_at; /* its contract's new time of the last push, or 0 */
    /* How to read it again. */
    uint64_t given;
    bool rounds_half_up;
    int source;
    int64_t digest;
    sr_value places; /* empty if the scratch database has the record itself */
} sr_omitted;

/* A sentence for the report. The members from the shop to the number give their order. */
typedef struct sr_omitted_remark {
    int kind;
    const char *shop;
    bool is_awaited;
    int64_t contract_id;
    int64_t place;
    int number;
    const char *sentence;
} sr_omitted_remark;

sr_error *sr_omitted_prepare(sr_db *scratch, apr_pool_t *pool);

sr_error *sr_omitted_add(sr_db *scratch, const sr_omitted *record, apr_pool_t *pool);

/* Removes the first of that subject, or of the whole shop. Its shop is NULL if there is none. */
sr_error *sr_omitted_take(sr_omitted *record, sr_db *scratch, const char *shop, int64_t subject,
                          apr_pool_t *pool);

/* The next few rows of a contract's id and its pushed_at. */
sr_error *sr_omitted_push_times(sr_rows *rows, sr_db *scratch, const char *shop, int64_t after_id,
                                apr_pool_t *pool);

sr_error *sr_omitted_remark_add(sr_db *scratch, const sr_omitted_remark *remark, apr_pool_t *pool);
sr_error *sr_omitted_remarks_delete(int *count, sr_db *scratch, const sr_omitted *record, int kind,
                                    apr_pool_t *pool);
/* Appends the first of that kind, as sr_omitted_remark. */
sr_error *sr_omitted_remarks_load(apr_array_header_t *remarks, sr_db *scratch, int kind, int limit,
                                  apr_pool_t *pool);

/* Bits of the caller's for each subject; 0 until they are put. */
sr_error *sr_subject_marks(unsigned *marks, sr_db *scratch, const char *shop, int64_t subject,
                           apr_pool_t *pool);
sr_error *sr_subject_marks_put(sr_db *scratch, const char *shop, int64_t subject, unsigned marks,
                               apr_pool_t *pool);

#endif
