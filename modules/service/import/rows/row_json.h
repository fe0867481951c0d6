/* From cells to the JSON of the usual records. Each `cells` has one for every column. */
#ifndef SR_SERVICE_IMPORT_ROWS_ROW_JSON_H
#define SR_SERVICE_IMPORT_ROWS_ROW_JSON_H

#include "domain/shop/rules.h"
#include "service/import/rows/cells.h"

/* Leaves the contract and its lines open, for `]}` to close. */
void sr_put_contract_cells(sr_buffer *json, const sr_cell *cells);
void sr_put_line_cells(sr_buffer *json, const sr_cell *cells, const sr_rules *rules);

void sr_put_attempt_cells(sr_buffer *json, const sr_cell *cells);

#endif
