/* Bulk removals of contracts in the store. A step is one transaction: its contracts, their rows and
 * the job. */
#ifndef SR_BACKENDS_DATABASE_BULK_H
#define SR_BACKENDS_DATABASE_BULK_H

#include "service/bulk/backend.h"

extern const sr_bulk_backend SR_DATABASE_BULK;

#endif
