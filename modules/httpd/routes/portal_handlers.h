/* The routes for shoppers, and the one that gives out their links. */
#ifndef SR_HTTPD_ROUTES_PORTAL_HANDLERS_H
#define SR_HTTPD_ROUTES_PORTAL_HANDLERS_H

#include "httpd/request/exchange.h"
#include "service/receipt.h"

sr_handler sr_handle_portal_subscriptions;
sr_handler sr_handle_portal_edit;
sr_handler sr_handle_portal_one_off;
sr_handler sr_handle_portal_restore;
sr_handler sr_handle_portal_mail_link;
sr_handler sr_handle_portal_link;

/* edits.c: the edit that the path and the body ask for. It also fills in the call. */
sr_error *sr_edit_request_read(sr_edit_request *request, bool *is_once, sr_exchange *exchange);

#endif
