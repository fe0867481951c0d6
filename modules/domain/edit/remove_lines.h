/* The rules for taking lines off a contract. */
#ifndef SR_DOMAIN_EDIT_REMOVE_LINES_H
#define SR_DOMAIN_EDIT_REMOVE_LINES_H

#include "domain/edit/planning.h"

void sr_plan_line_removal(sr_planning *work);

#endif
