/* Recognising a line by what it is. Shopify does not promise that ids survive a commit. */
#ifndef SR_DOMAIN_CONTRACT_LINE_IDENTITY_H
#define SR_DOMAIN_CONTRACT_LINE_IDENTITY_H

#include "domain/contract/contract.h"

/* Equal for lines of the same product, variant and attributes: twins. */
const char *sr_line_match_key(const sr_line *line, apr_pool_t *pool);

int sr_count_twins(const sr_contract *contract, const char *match_key, apr_pool_t *pool);

/* True if `other` has that line's variant or, if it has none, its SKU or else its title. */
bool sr_is_same_variant(const sr_line *line, const sr_line *other);
/* The remaining lines of which that is true. */
int sr_count_variant(const sr_contract *contract, const sr_line *line);
bool sr_has_variant_of(const sr_line *other, const sr_line *line);

/* The same as the first two for discounts, which are alike in title and value. */
const char *sr_discount_match_key(const sr_discount *discount, apr_pool_t *pool);
int sr_count_discount_twins(const sr_contract *contract, const char *match_key, apr_pool_t *pool);

bool sr_shares_an_id(const sr_contract *older, const sr_contract *newer);

/* If `newer` has none of the ids of `older`, rewrites each of `line_ids` to the id of the same
 * line there. An id whose line cannot be told for certain is left, and so will not be found. */
void sr_follow_line_ids(const char **line_ids, int count, const sr_contract *older,
                        const sr_contract *newer, apr_pool_t *result_pool,
                        apr_pool_t *scratch_pool);

#endif
