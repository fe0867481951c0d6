#ifndef SR_DOMAIN_SHOP_RULES_READ_H
#define SR_DOMAIN_SHOP_RULES_READ_H

#include <stdbool.h>

/* Whether sr_rules_read() gives a meaning to that member of a shop's settings. */
bool sr_setting_is_known(const char *name);

#endif
