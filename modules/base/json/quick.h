/* Inside the JSON code: builds jansson's values several times faster than its parser, which reads
 * byte by byte through a callback and copies each string twice. */
#ifndef SR_BASE_JSON_QUICK_H
#define SR_BASE_JSON_QUICK_H

#include <apr_pools.h>
#include <jansson.h>

/* A new reference, with numbers marked as json.h says. NULL for whatever is wrong or unusual:
 * jansson then decides, and words the complaint. */
json_t *sr_json_parse_quickly(const char *text, size_t length, int max_depth, apr_pool_t *pool);

/* The same for the value with which the text starts. *length becomes that of the value. */
json_t *sr_json_parse_start_quickly(const char *text, size_t *length, int max_depth,
                                    apr_pool_t *pool);

#endif
