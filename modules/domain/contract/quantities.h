/* A document with other quantities. */
#ifndef SR_DOMAIN_CONTRACT_QUANTITIES_H
#define SR_DOMAIN_CONTRACT_QUANTITIES_H

#include "base/json/json.h"
#include "domain/contract/contract.h"

/* One for each of the document's lines, which the caller may change. */
int64_t *sr_quantities_of(const sr_document *document, apr_pool_t *pool);

/* Everything keeps its place, so a state fits both documents. The imported prices stay too, since
 * states refer to them: it is for the state to hold a changed line's price. */
sr_document *sr_document_with_quantities(const sr_document *document, const int64_t *quantities,
                                         apr_pool_t *pool);

/* `written` is the quantity as the line's JSON is to have it. With NULL it keeps its form. */
void sr_line_set_quantity(sr_line *line, int64_t quantity, json_t *written, apr_pool_t *pool);

#endif
