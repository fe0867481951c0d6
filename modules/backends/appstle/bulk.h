/* Bulk removals at Appstle. A contract takes several calls, so its row is marked before the first.
 * Whoever finds that mark reads what became of the contract, and finishes it. */
#ifndef SR_BACKENDS_APPSTLE_BULK_H
#define SR_BACKENDS_APPSTLE_BULK_H

#include "service/bulk/backend.h"

extern const sr_bulk_backend SR_APPSTLE_BULK;

#endif
