/* Made-up contracts and requests, the same for the same seed. */
#ifndef SR_TESTS_SCENARIO_H
#define SR_TESTS_SCENARIO_H

#include "support.h"

typedef struct scenario {
    sr_contract contract;
    const sr_rules *rules;
    sr_edit edit; /* sequential */
} scenario;

scenario scenario_make(uint64_t seed);

#endif
