/* The console's files, which are built into the module. */
#ifndef SR_HTTPD_ROUTES_CONSOLE_H
#define SR_HTTPD_ROUTES_CONSOLE_H

#include <httpd.h>
#include <stdbool.h>

bool sr_console_owns(const char *path);
int sr_console_serve(request_rec *request);

#endif
