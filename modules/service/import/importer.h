/* Inside the import: the state of one source, and the jobs that share it. */
#ifndef SR_SERVICE_IMPORT_IMPORTER_H
#define SR_SERVICE_IMPORT_IMPORTER_H

#include "domain/contract/push.h"
#include "domain/order/skips_json.h"
#include "service/import/outline.h"
#include "service/import/request.h"
#include "service/import/staging.h"

/* What can be judged only once every source has been read. */
typedef struct sr_import_tally {
    int64_t contracts; /* skipped ones too */
    bool has_known_data;
    apr_array_header_t *awaiting; /* see sr_import_await(); may be NULL */
    sr_error *unknown_data;       /* about the first of it */
    sr_error *mismatch;           /* of If-Match */
    apr_pool_t *pool;
} sr_import_tally;

/* What applying a record would come to. If it is news, nothing else is known. */
typedef struct sr_rehearsal {
    bool is_news;
    bool is_imported;
    sr_contract_outcome outcome; /* SR_CONTRACT_OUTCOMES for another kind of record */
    apr_time_t pushed_at;        /* the contract's new time of its last push, or 0 */
    apr_array_header_t *remarks; /* of sr_import_remark */
    bool awaits;                 /* see sr_import_await() */
    int first_awaited;           /* of the remarks */
} sr_rehearsal;

typedef struct sr_importer {
    sr_import *import;
    sr_import_tally *tally;
    const sr_import_source *source;
    sr_staging *staging;     /* NULL if records are stored as they come */
    sr_rehearsal *rehearsal; /* NULL except in one, which must not write */
    sr_origin origin;        /* of the record that is being read */
    sr_db *db;               /* the staging's scratch database, if there is one */
    const char *shop;        /* NULL until a shop is known to be in the database */
    /* Of the event whose data is being read; NULL outside one, or if it has none. */
    const char *event_shop;
    const char *event_type;
    int64_t records;
    int64_t error_offset; /* where the failing record starts; -1 if the scanner is at the fault */
    bool has_bulk_rows;
    apr_pool_t *pool; /* lasts for the whole source */
} sr_importer;

/* sources.c: reads them all, into `db` or the staging. */
sr_error *sr_import_sources(sr_import *import, sr_staging *staging, sr_db *db, apr_pool_t *pool);

/* report.c: the counts and remarks, as JSON. Reading "" starts them afresh. */
sr_buffer *sr_import_report(const sr_import *import, apr_pool_t *pool);
sr_answer sr_import_answer(const sr_import *import, apr_pool_t *pool);
sr_error *sr_import_report_read(sr_import *import, const char *text, apr_pool_t *pool);

/* remarks.c */
#define SR_MAX_REMARKS 100
#define SR_STRIPPED_WARNING                                                                        \
    "its customer has been erased here, so it is imported without their data "                     \
    "(ERASED_CUSTOMER_STRIPPED)"
bool sr_shops_have(const apr_array_header_t *shops, const char *shop);
/* `earlier` are the shops from before the import. These warnings go first, so they are listed. */
void sr_warn_of_new_shops(sr_import *import, const apr_array_header_t *earlier, apr_pool_t *pool);
void sr_remark(sr_remarks *remarks, const char *sentence);
void sr_warning_add(sr_import *import, sr_warning_kind kind, const char *sentence);
void sr_import_remark_add(sr_import *import, sr_import_remark remark);
void sr_import_warn(sr_importer *importer, sr_warning_kind kind, apr_pool_t *pool,
                    const char *format, ...) SR_PRINTF(4, 5);
/* For data that is ignored. If the import holds no other, this becomes its error. */
void sr_import_note_unknown(sr_importer *importer, const char *what);
/* Counts the record as imported, or reports it as late. `restores`: it has what was removed. */
bool sr_import_admit(sr_importer *importer, sr_record_kind kind, int64_t id, apr_time_t updated_at,
                     apr_time_t stored_at, bool restores, apr_pool_t *pool);

static inline sr_horizon sr_import_horizon(const sr_import *import, apr_time_t updated_at)
{
    return (sr_horizon){import->position, updated_at};
}

/* Whether to write a record that was admitted. A rehearsal only notes that it would. The subject is
 * as in rewrites.h. */
bool sr_import_writes(sr_importer *importer, int64_t subject, bool is_news);

/* shapes.c: finds the records in whatever form the source has. */
sr_error *sr_import_source_read(sr_importer *importer);
/* `named` is what a shop file, an event or a record says, or NULL. */
sr_error *sr_import_choose_shop(sr_importer *importer, const char *named, apr_pool_t *pool);

/* kinds.c: tells what a record outside a shop file's sections is, and refuses what looks like
 * contracts and is not enough of them. */
sr_record_kind sr_record_kind_of(const json_t *json);
sr_error *sr_refuse_list_row(const json_t *json, apr_pool_t *pool);

/* sections.c: a shop file's sections other than its records. */
bool sr_has_sections(const sr_outline *object);
sr_error *sr_import_rules(sr_importer *importer, const sr_outline *file, apr_pool_t *pool);
sr_error *sr_apply_staged_rules(sr_importer *importer, const sr_staged_rules *rules,
                                apr_pool_t *pool);
sr_error *sr_import_report_unused(sr_importer *importer, const sr_outline *file, apr_pool_t *pool);

/* records.c: stores or stages one record of any kind. */
sr_error *sr_import_record(sr_importer *importer, sr_record_kind kind, const json_t *json,
                           apr_pool_t *pool);

/* attempts.c: the same for a billing attempt. */
sr_error *sr_import_attempt(sr_importer *importer, const json_t *json, apr_pool_t *pool);

/* contracts.c: the same for a contract. */
sr_error *sr_import_contract(sr_importer *importer, const json_t *json, apr_pool_t *pool);
/* For one that states only the parts in `given`, which is not 0: see overlay.h. */
sr_error *sr_import_partial_contract(sr_importer *importer, const json_t *json, uint64_t given,
                                     apr_pool_t *pool);
/* Gives the record what the contract says, as when it was first read. */
sr_error *sr_contract_record(sr_staged_record *record, const json_t *json, bool rounds_half_up,
                             apr_pool_t *pool);
sr_error *sr_import_staged_contract(sr_importer *importer, const sr_staged_record *record,
                                    apr_pool_t *pool);
/* REVISION_MISMATCH unless the call's If-Match, if it has one, names the contract. */
sr_error *sr_import_check_if_match(const sr_call *call, const sr_contract_head *head,
                                   apr_pool_t *pool);

/* warnings.c: warns of what a contract may not mean. */
void sr_warn_of_contract(sr_importer *importer, bool has_more_attempts, const sr_document *document,
                         const sr_contract *contract, const sr_rules *rules, apr_pool_t *pool);
void sr_warn_of_missing_method(sr_importer *importer, const sr_document *document,
                               const sr_rules *rules, apr_pool_t *pool);
void sr_warn_of_habits(sr_importer *importer, const json_t *json, const sr_document *document,
                       apr_pool_t *pool);

/* What can be said or done of a contract only once its other records are in. */
typedef enum sr_awaited {
    SR_AWAITS_ATTEMPTS,
    SR_AWAITS_SKIP_REVIEW,
    SR_AWAITS_NOTE /* that it has been rewritten; this one is for any subject */
} sr_awaited;

typedef struct sr_awaiting {
    const char *shop;
    int64_t id;
    sr_awaited what;
} sr_awaiting;

/* remarks.c notes the contract, and awaited.c comes back to all that were noted. */
void sr_import_await(sr_importer *importer, int64_t contract_id, sr_awaited what);
sr_error *sr_import_settle_awaited(sr_import *import, const sr_import_tally *tally, sr_db *db,
                                   apr_pool_t *pool);

/* skips.c: stores a record of skips, and keeps standing ones in step with what has just been
 * stored.
 */
sr_error *sr_import_skips(sr_importer *importer, const sr_skips_record *record, apr_pool_t *pool);
sr_error *sr_import_attempt_for_skips(sr_importer *importer, const sr_attempt *attempt,
                                      const sr_attempt_news *news, apr_pool_t *pool);
sr_error *sr_import_contract_for_skips(sr_importer *importer, const sr_predecessor *replaced,
                                       int64_t id, apr_pool_t *pool);
sr_error *sr_import_rules_for_skips(sr_importer *importer, const sr_rules *rules, apr_pool_t *pool);
sr_error *sr_import_review_skips(sr_import *import, sr_db *db, const char *shop, int64_t id,
                                 apr_pool_t *pool);

/* spellings.c: warns of the names and statuses in a record that we do not understand. */
void sr_warn_of_spellings(sr_importer *importer, sr_record_kind kind, int64_t id,
                          const json_t *json, apr_pool_t *pool);

/* bulk.c: sets aside the rows of a bulk export, and joins them at the end of the source. */
bool sr_is_bulk_row(const json_t *json);
sr_error *sr_import_bulk_row(sr_importer *importer, const json_t *json, int64_t offset,
                             apr_pool_t *pool);
sr_error *sr_import_bulk_finish(sr_importer *importer);

#endif
