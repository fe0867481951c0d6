/* What a JSON text would cost to parse, found out without allocating anything. Its size is the
 * number of its values, where an object or an array counts as four: in jansson, `{}` takes 224
 * bytes. A unit then stands for at most 160 bytes, besides the text of names and strings. */
#ifndef SR_BASE_JSON_SIZE_H
#define SR_BASE_JSON_SIZE_H

#include <stdint.h>

#include "base/error.h"

/* For the body of a request, and for an imported record or an upstream's reply. What is stored has
 * no limit, since an earlier release may have let it in. */
#define SR_JSON_BODY_SIZE 100000
#define SR_JSON_RECORD_SIZE 2000000
#define SR_JSON_ANY_SIZE INT64_MAX

/* Of the value with which the text starts. Malformed JSON gives some number. */
int64_t sr_json_size(const char *text, size_t length);

/* Fails with INVALID_BODY above the limit. */
sr_error *sr_json_check_size(int64_t size, int64_t limit, apr_pool_t *pool);

/* If *size is large when the pool ends, the memory of what is parsed in it from now on then goes
 * back to the system. */
void sr_json_release_if_large(const int64_t *size, apr_pool_t *pool);

/* Both, ahead of parsing a text. One that is too short to matter is not looked at. */
sr_error *sr_json_admit(const char *text, size_t length, int64_t limit, apr_pool_t *pool);

#endif
