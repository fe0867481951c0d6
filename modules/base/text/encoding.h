/* Getting any input into a seekable file of UTF-8. */
#ifndef SR_BASE_TEXT_ENCODING_H
#define SR_BASE_TEXT_ENCODING_H

#include <apr_file_io.h>

#include "base/error.h"

/* An unnamed file that goes with the pool. */
sr_error *sr_temp_file(apr_file_t **file, apr_pool_t *pool);
sr_error *sr_temp_file_write(apr_file_t *file, const char *data, size_t length, apr_pool_t *pool);

/* *file may be a pipe, and UTF-8, UTF-16 or UTF-32 with or without a byte-order mark. Unless it is
 * a regular file of UTF-8, it is replaced by a temporary copy that is. */
sr_error *sr_file_to_utf8(apr_file_t **file, apr_pool_t *pool);

/* NULL if the text has a byte that Windows-1252 does not use. */
const char *sr_text_from_windows_1252(const char *text, apr_pool_t *pool);

#endif
