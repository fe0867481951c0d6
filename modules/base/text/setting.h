/* Forms shared by directives and command-line options. Failures are INVALID_PARAMETER, and never
 * quote a value that may be a secret. */
#ifndef SR_BASE_TEXT_SETTING_H
#define SR_BASE_TEXT_SETTING_H

#include <apr_time.h>
#include <stdbool.h>

#include "base/error.h"

/* The text itself or, for "file:PATH", that file's trimmed content. A relative path starts at
 * `base_folder`, or at the working directory if that is NULL. */
sr_error *sr_secret_read(const char **secret, const char *text, const char *base_folder,
                         apr_pool_t *pool);

/* A database's SPEC, read like a secret. A PostgreSQL connection string that lacks its prefix is
 * refused: it would become a file's name, and its password would show in messages. */
sr_error *sr_database_spec_read(const char **spec, const char *text, const char *base_folder,
                                apr_pool_t *pool);

/* A whole text file of at most `max_bytes`. */
sr_error *sr_file_read(const char **content, const char *path, size_t max_bytes, apr_pool_t *pool);

const char *sr_path_resolve(const char *path, const char *base_folder, apr_pool_t *pool);

/* A whole number with s, m, h or d; seconds without a unit. At most ten years. */
bool sr_duration_parse(apr_interval_time_t *duration, const char *text, apr_pool_t *pool);

/* The value if `option` is "<name>=value", else NULL. */
const char *sr_option_value(const char *option, const char *name);

#endif
