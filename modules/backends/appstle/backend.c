#include "backends/appstle/backend.h"

#include "backends/appstle/bulk.h"
#include "backends/appstle/changes.h"
#include "backends/appstle/check.h"
#include "backends/appstle/estimate.h"
#include "backends/appstle/forward.h"
#include "backends/appstle/guard.h"
#include "backends/appstle/in_turn.h"
#include "backends/appstle/known_reads.h"
#include "backends/appstle/put_back.h"
#include "backends/appstle/shoppers.h"

static const sr_gateway GATEWAY = {
    .is_change = sr_appstle_is_change,
    .reads_option = "reads= of SubRemoveAppstle",
    .check_change = sr_appstle_check_change,
    .forward = sr_appstle_forward,
    .summarise = sr_appstle_summarise,
    .portal = &SR_APPSTLE_PORTAL,
};

const sr_backend SR_APPSTLE_BACKEND = {
    .name = "Appstle",
    .configure = sr_appstle_configure,
    .edit_kinds = SR_ALL_EDITS,
    .apply_edit = sr_appstle_apply_edit,
    .put_back = sr_appstle_put_back,
    .remove_one_off = sr_appstle_remove_one_off,
    .remove_group_products = sr_appstle_remove_group_products,
    .remove_from_all_groups = sr_appstle_remove_from_all_groups,
    .bulk = &SR_APPSTLE_BULK,
    .gateway = &GATEWAY,
    .check_access = sr_appstle_check_access,
    .recover = sr_appstle_recover,
};
