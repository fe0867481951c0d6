/* Inside the import: the records that a large one has left out. Only a short note is kept of each,
 * with what it adds to the report, and where to read it again should it be needed after all. */
#ifndef SR_SERVICE_IMPORT_OMISSIONS_H
#define SR_SERVICE_IMPORT_OMISSIONS_H

#include "service/import/importer.h"

typedef struct sr_omissions {
    const sr_import *import;
    sr_staging *staging;
    sr_rereader *rereaders; /* one for each source */
    int64_t count;
    int64_t push_time_count;
    int64_t imported[SR_RECORD_KINDS];
    int64_t contracts[SR_CONTRACT_OUTCOMES + 1];
    int64_t remarks[SR_REMARK_KINDS];
} sr_omissions;

sr_error *sr_omissions_start(sr_omissions *omissions, const sr_import *import, sr_staging *staging,
                             apr_pool_t *pool);

sr_error *sr_omit(sr_omissions *omissions, const sr_staged_record *record, int64_t subject,
                  const sr_origin *origin, const sr_rehearsal *rehearsal, apr_pool_t *pool);

/* Puts those of the subject, or of SR_WHOLE_SHOP, in the staging's batch until that is full. */
sr_error *sr_omissions_recall(bool *has_more, sr_omissions *omissions, const char *shop,
                              int64_t subject, apr_pool_t *pool);

/* Stages the times of the shop's contracts that are newer and otherwise the same. */
sr_error *sr_omissions_stage_push_times(sr_omissions *omissions, const char *shop,
                                        apr_pool_t *pool);

/* Each adds them to the report. The second puts the sentences that it may list in the staging's
 * batch, so that they come out among those of the staged records. */
sr_error *sr_omissions_report(const sr_omissions *omissions, sr_import *import, apr_pool_t *pool);
sr_error *sr_omissions_stage_report(const sr_omissions *omissions, sr_import *import,
                                    apr_pool_t *pool);

#endif
