/* Walks a file of JSON without holding it in memory. It only finds where values start and end;
 * sr_json_parse_input() validates the ones that are read, and failures are as its own. */
#ifndef SR_BASE_JSON_SCANNER_H
#define SR_BASE_JSON_SCANNER_H

#include <apr_file_io.h>

#include "base/json/json.h"

#define SR_MAX_RECORD_BYTES (16 * 1024 * 1024)
#define SR_SCANNER_END (-1)

typedef struct sr_scanner sr_scanner;

/* Takes whatever sr_file_to_utf8() does. */
sr_error *sr_scanner_open(sr_scanner **scanner, apr_file_t *file, apr_pool_t *pool);

/* Moves to the next byte that is not white space, and returns it or SR_SCANNER_END. */
int sr_scanner_peek(sr_scanner *scanner);

/* Up to that many of the next bytes, without moving. */
const char *sr_scanner_glance(sr_scanner *scanner, size_t length, apr_pool_t *pool);

/* For a reader of something other than JSON: takes up to `size` bytes, and returns how many. */
size_t sr_scanner_take(sr_scanner *scanner, char *bytes, size_t size);

int64_t sr_scanner_offset(const sr_scanner *scanner);
int64_t sr_scanner_size(const sr_scanner *scanner);
void sr_scanner_seek(sr_scanner *scanner, int64_t offset);
/* Reads the file up to there, so it is for errors only. */
int64_t sr_scanner_line_at(sr_scanner *scanner, int64_t offset);

sr_error *sr_scanner_skip(sr_scanner *scanner, apr_pool_t *pool);
sr_error *sr_scanner_read(json_t **value, sr_scanner *scanner, apr_pool_t *pool);

/* Steps to element `index` of the array or object that opens here (for index 0) or is under way.
 * *has_element is false once `closer` has been passed. */
sr_error *sr_scanner_next(bool *has_element, sr_scanner *scanner, int64_t index, char closer,
                          apr_pool_t *pool);

/* Reads a member's name and its colon. */
sr_error *sr_scanner_name(const char **name, sr_scanner *scanner, apr_pool_t *pool);

/* INVALID_BODY if reading has failed, which the other calls take for the end of the file. */
sr_error *sr_scanner_check(const sr_scanner *scanner, apr_pool_t *pool);

#endif
