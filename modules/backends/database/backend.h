/* Contracts that live in our own database. A shop has this back end unless a directive names
 * another. */
#ifndef SR_BACKENDS_DATABASE_BACKEND_H
#define SR_BACKENDS_DATABASE_BACKEND_H

#include "service/backend.h"

extern const sr_backend SR_DATABASE_BACKEND;

#endif
