/* Inside the import: one pushed contract, on its way into the store. */
#ifndef SR_SERVICE_IMPORT_ARRIVAL_H
#define SR_SERVICE_IMPORT_ARRIVAL_H

#include "service/import/importer.h"
#include "service/privacy/copies.h"

typedef struct sr_arrival {
    sr_importer *importer;
    const sr_document *document; /* as it was pushed */
    sr_predecessor stored;
    sr_push_terms terms;
    sr_copy copy;
    sr_push push;
    const sr_bulk_request *pausing; /* of the job for whose last line it is paused, or NULL */
    apr_pool_t *pool;
} sr_arrival;

/* Whether it takes back any of our edits. */
bool sr_arrival_reverses_edit(const sr_arrival *work);

/* Warns of what the merge kept and what it did not. */
void sr_arrival_warn(const sr_arrival *work);

/* Logs what it took back, and its pause. */
sr_error *sr_arrival_log(const sr_arrival *work, const sr_call *call);

#endif
