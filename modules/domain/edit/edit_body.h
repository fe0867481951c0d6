/* The JSON body that asks for lower quantities. */
#ifndef SR_DOMAIN_EDIT_EDIT_BODY_H
#define SR_DOMAIN_EDIT_EDIT_BODY_H

#include "domain/edit/edit.h"

typedef struct sr_edit_body {
    sr_edit edit; /* of the kind SR_EDIT_LOWER */
    bool is_once;
    bool mails;
    const char *reason; /* these two may be NULL */
    const char *note;
} sr_edit_body;

/* Fails with INVALID_BODY or TOO_MANY_LINES. To a shopper, overrideRules and mail are unknown. */
sr_error *sr_edit_body_read(sr_edit_body *body, const json_t *json, int64_t max_lines,
                            bool is_shoppers, apr_pool_t *pool);

#endif
