/* Members of staff: users whom httpd has authenticated, with the scopes of SubRemoveStaff. */
#ifndef SR_HTTPD_REQUEST_STAFF_H
#define SR_HTTPD_REQUEST_STAFF_H

#include "httpd/request/exchange.h"

/* NULL unless httpd has authenticated someone whose name we can store. */
const char *sr_staff_user(const sr_exchange *exchange);

/* Of sr_credential: one for each shop in which the user has a scope. */
apr_array_header_t *sr_staff_credentials(const sr_exchange *exchange);

/* Sets the exchange's credential, unless another site's page may have sent the request. */
sr_error *sr_identify_staff(sr_exchange *exchange);

/* FORBIDDEN if httpd would not let this client through to the route's usual address. */
sr_error *sr_check_usual_address(const sr_exchange *exchange);

#endif
