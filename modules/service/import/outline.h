/* The names and places of an object's members, found without reading their values. */
#ifndef SR_SERVICE_IMPORT_OUTLINE_H
#define SR_SERVICE_IMPORT_OUTLINE_H

#include <apr_tables.h>

#include "base/json/scanner.h"

typedef struct sr_outline_member {
    const char *name;
    int64_t offset;
    bool is_used;
} sr_outline_member;

typedef struct sr_outline {
    sr_scanner *scanner;
    apr_array_header_t *members;
    int64_t end;
} sr_outline;

/* Stops early, with no members, at one that only a record has. */
sr_error *sr_outline_skim(sr_outline *object, sr_scanner *scanner, apr_pool_t *pool);

/* These are NULL if there is none. */
sr_outline_member *sr_outline_find(const sr_outline *object, const char *name);
const char *sr_outline_find_any(const sr_outline *object, const char *const *names, int count);

/* Moves the scanner to the member's value, if there is one, and marks it as used. */
bool sr_outline_go_to(const sr_outline *object, const char *name);

#endif
