/* Bulk removals in Shopify. Each contract is read live and changed in its turn; whoever records the
 * intent stores its row. */
#ifndef SR_BACKENDS_SHOPIFY_BULK_H
#define SR_BACKENDS_SHOPIFY_BULK_H

#include "service/bulk/backend.h"

extern const sr_bulk_backend SR_SHOPIFY_BULK;

#endif
