/* Appstle's records as JSON, which the removals go by: they must work on a contract that our own
 * reader would refuse. */
#ifndef SR_BACKENDS_APPSTLE_VIEWS_H
#define SR_BACKENDS_APPSTLE_VIEWS_H

#include "domain/shop/group.h"

/* A kind of record that something can be removed from. A view is the part of one that we keep, with
 * no address or card in it. A target names what is to go. */
typedef struct sr_view_kind {
    const char *name;
    /* NULL if the JSON is no such record. */
    json_t *(*view_of)(const json_t *record, const json_t *target, apr_pool_t *pool);
    /* Takes a record too. */
    bool (*shows)(const json_t *view, const json_t *target, apr_pool_t *pool);
} sr_view_kind;

/* The target is {"list": "lines" or "discounts", "id": gid}. With "quantity", only a line's units
 * above that are to go. With "from" as well, the line is to rise from just that many. */
extern const sr_view_kind SR_CONTRACT_VIEW;
/* Of a contract's status, for a pause: what is to go is any other status than the target's. */
extern const sr_view_kind SR_STATUS_VIEW;
/* Of a contract's list of one-offs; {"billingAttemptId", "variantId"}. */
extern const sr_view_kind SR_ONE_OFFS_VIEW;
/* Of one group, and of the list of all; the target is from sr_selector_json(). */
extern const sr_view_kind SR_GROUP_VIEW;
extern const sr_view_kind SR_ALL_GROUPS_VIEW;

/* Whether it is such a record, and shows what a change of the target would leave. */
bool sr_record_lacks(const sr_view_kind *kind, const json_t *record, const json_t *target,
                     apr_pool_t *pool);

/* The line or discount with that id, or NULL. */
json_t *sr_view_find(const json_t *contract, const char *list, const char *id, apr_pool_t *pool);

bool sr_one_off_is_target(const json_t *one_off, const json_t *target, apr_pool_t *pool);

json_t *sr_selector_json(const sr_group_selector *selector, apr_pool_t *pool);
sr_group_selector sr_selector_from_json(const json_t *target, apr_pool_t *pool);

/* A contract's ETag: a hash that the order of its members does not change. */
int64_t sr_contract_tag(const json_t *contract);

/* The ETag of a record of any kind, or 0 if the JSON is no such record. */
int64_t sr_record_tag(const sr_view_kind *kind, const json_t *record, apr_pool_t *pool);

#endif
