/* Contracts that Appstle owns and bills. We are its gateway, and hold no copy of them. */
#ifndef SR_BACKENDS_APPSTLE_BACKEND_H
#define SR_BACKENDS_APPSTLE_BACKEND_H

#include "service/backend.h"

extern const sr_backend SR_APPSTLE_BACKEND;

#endif
