/* The rules for taking a discount off a contract. */
#ifndef SR_DOMAIN_EDIT_REMOVE_DISCOUNT_H
#define SR_DOMAIN_EDIT_REMOVE_DISCOUNT_H

#include "domain/edit/planning.h"

void sr_plan_discount_removal(sr_planning *work);

#endif
