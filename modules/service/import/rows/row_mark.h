/* A member by which an attempt that came as a row is known, also after it has been staged. */
#ifndef SR_SERVICE_IMPORT_ROWS_ROW_MARK_H
#define SR_SERVICE_IMPORT_ROWS_ROW_MARK_H

#define SR_ROW_MARK "__isRow"

#endif
