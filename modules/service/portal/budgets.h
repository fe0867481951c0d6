/* Budgets for any number of customers, in a table of fixed size that all children share. A budget
 * has a place only while its window is open. If there is none left, the budget that has spent least
 * gives way, so a crowd neither shuts a customer out nor frees one who is at the limit. */
#ifndef SR_SERVICE_PORTAL_BUDGETS_H
#define SR_SERVICE_PORTAL_BUDGETS_H

#include <stdatomic.h>
#include <stdint.h>

#define SR_MAX_CUSTOMER_BUDGET 4000
#define SR_BUDGET_ROWS 16384
#define SR_BUDGETS_IN_A_ROW 16

/* Starts as zeros. */
typedef struct sr_customer_budgets {
    _Atomic uint64_t rows[SR_BUDGET_ROWS][SR_BUDGETS_IN_A_ROW];
} sr_customer_budgets;

typedef struct sr_customer_budget {
    sr_customer_budgets *table;
    const char *name; /* says whose it is, and of what */
    int64_t limit;
    int64_t seconds;
} sr_customer_budget;

/* Spends one of the window that opened with the budget's first. Returns 0, or the seconds until
 * that window ends. */
int sr_customer_budget_spend(const sr_customer_budget *budget);

void sr_customer_budget_refund(const sr_customer_budget *budget);

#endif
