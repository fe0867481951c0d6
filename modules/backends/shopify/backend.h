/* Contracts that live in Shopify, with the store as their mirror. */
#ifndef SR_BACKENDS_SHOPIFY_BACKEND_H
#define SR_BACKENDS_SHOPIFY_BACKEND_H

#include "service/backend.h"

extern const sr_backend SR_SHOPIFY_BACKEND;

#endif
