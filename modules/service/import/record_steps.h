/* Inside the import: the steps that records other than contracts share. */
#ifndef SR_SERVICE_IMPORT_RECORD_STEPS_H
#define SR_SERVICE_IMPORT_RECORD_STEPS_H

#include "service/import/importer.h"

sr_error *sr_check_record_owner(const sr_billing_head *stored, int64_t contract_id,
                                apr_pool_t *pool);
sr_error *sr_import_head(sr_billing_head *head, const sr_importer *importer, sr_record_kind kind,
                         int64_t id, apr_pool_t *pool);
sr_error *sr_import_contract_head(sr_billing_head *head, const sr_importer *importer, int64_t id,
                                  apr_pool_t *pool);
sr_error *sr_import_stage(const sr_importer *importer, sr_record_kind kind, int64_t id,
                          int64_t contract_id, const json_t *json, apr_pool_t *pool);
sr_error *sr_strip_if_erased(const char **members, sr_importer *importer, const char *name,
                             int64_t id, bool is_erased, apr_pool_t *pool);
bool sr_stays_erased(const sr_billing_head *parent, const sr_billing_head *stored,
                     apr_time_t updated_at);

#endif
