/* Writing CSV that is safe to open in a spreadsheet. */
#ifndef SR_BASE_TEXT_CSV_CELL_H
#define SR_BASE_TEXT_CSV_CELL_H

#include "base/text/buffer.h"

/* A comma and the text, which may be NULL, on one line. What could start a formula gets a ' before
 * it, so a negative number must not be written this way. */
void sr_put_csv_cell(sr_buffer *buffer, const char *text, apr_pool_t *pool);

#endif
