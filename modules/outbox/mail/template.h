/* Mail templates: {{name}} inserts a value, and {{#name}}...{{/name}} repeats for each element of
 * a list, or appears once if a value is not empty. */
#ifndef SR_OUTBOX_MAIL_TEMPLATE_H
#define SR_OUTBOX_MAIL_TEMPLATE_H

#include "base/json/json.h"

/* `values` is an object of strings, and of arrays of such objects. A value always stays on one
 * line, and is escaped if `is_html`. An unknown name or an unclosed section is INVALID_PARAMETER.
 */
sr_error *sr_template_render(const char **text, const char *source, const json_t *values,
                             bool is_html, apr_pool_t *pool);

#endif
