/* The parts of sr_document_read(). */
#ifndef SR_DOMAIN_CONTRACT_READ_PARTS_H
#define SR_DOMAIN_CONTRACT_READ_PARTS_H

#include <apr_hash.h>

#include "base/json/json.h"
#include "domain/contract/contract.h"

typedef struct sr_reading {
    sr_document *document;
    apr_hash_t *lines_by_id;     /* to sr_line */
    apr_hash_t *discounts_by_id; /* to sr_discount */
    bool *is_unstated;           /* for each line: it has neither of the two price members */
    int unstated_count;
    apr_pool_t *pool;
} sr_reading;

/* Discounts' ids are known before lines are read, and lines are read before discounts. */
sr_error *sr_line_read(sr_line *line, const json_t *json, const sr_reading *reading);
sr_error *sr_discount_read(sr_discount *discount, const json_t *json, const sr_reading *reading);

/* A shallow copy of the object (empty for anything else) without the space-separated members. */
json_t *sr_object_without(const json_t *object, const char *names, apr_pool_t *pool);

/* Adds each of the space-separated members that is absent, as null. */
void sr_object_default_to_null(json_t *object, const char *names);

typedef struct sr_member_edit {
    const char *name;
    const json_t *value; /* NULL to leave the member out */
    bool is_default;     /* a member of that name stays as it is */
} sr_member_edit;

/* As sr_json_members(), with up to 32 edits, whose list ends with a NULL name. A new member comes
 * last. Quicker than editing a copy. */
const char *sr_members_edited(const json_t *object, const sr_member_edit *edits, apr_pool_t *pool);

/* What a connection of that many elements holds besides them, with a pageInfo. */
const char *sr_connection_members(const json_t *connection, int count, apr_pool_t *pool);

/* Text that is only searched by, so that what is not text is no error. */
const char *sr_searchable_text(const json_t *record, const char *path, apr_pool_t *pool);

/* The money as it came, except that a bare or numeric amount becomes an object with a string. */
json_t *sr_money_as_imported(const json_t *money, sr_decimal amount, const sr_reading *reading);

#endif
