/* The options of SubRemovePortal. */
#ifndef SR_HTTPD_CONFIG_PORTAL_DIRECTIVE_H
#define SR_HTTPD_CONFIG_PORTAL_DIRECTIVE_H

#include "httpd/config/config.h"

/* Fills all but the shop. No failure quotes a value. */
sr_error *sr_portal_configure(sr_portal_choice *choice, int count, char *const words[],
                              const char *base_folder, apr_pool_t *pool);

#endif
