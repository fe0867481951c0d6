/* The event types of the outbox rows that are background tasks. */
#ifndef SR_BACKENDS_SHOPIFY_TASK_TYPES_H
#define SR_BACKENDS_SHOPIFY_TASK_TYPES_H

#define SR_TASK_SHIPPING "shopify.refresh-shipping"
#define SR_TASK_CONTRACT "shopify.refresh-contract"
#define SR_TASK_ERASE "shopify.erase"
#define SR_TASK_GROUP "shopify.refresh-group"

#endif
