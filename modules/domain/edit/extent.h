/* What a caller says about how far a removal reaches. It must never reach further. */
#ifndef SR_DOMAIN_EDIT_EXTENT_H
#define SR_DOMAIN_EDIT_EXTENT_H

#include "base/error.h"
#include "domain/contract/contract.h"

typedef struct sr_extent {
    int64_t customer_id; /* whose contract it must be, or 0 */
    bool has_quantity;
    int64_t quantity; /* of each line or one-off that goes */
} sr_extent;

/* Each failure is INVALID_PARAMETER, and names the parameter. */
sr_error *sr_extent_check_customer(const sr_extent *extent, int64_t customer_id, apr_pool_t *pool);
sr_error *sr_extent_check_quantity(const sr_extent *extent, int64_t quantity, apr_pool_t *pool);

/* All of them at once, so that a batch is not left half done. A missing line passes. */
sr_error *sr_extent_check_lines(const sr_extent *extent, const sr_contract *contract,
                                const char *const *line_ids, int count, apr_pool_t *pool);

#endif
