#include "backends/database/backend.h"

#include "backends/database/bulk.h"
#include "backends/database/changes.h"
#include "service/one_offs.h"

const sr_backend SR_DATABASE_BACKEND = {
    .name = "database",
    .features = SR_FEATURE_ATOMIC | SR_FEATURE_UNDO | SR_FEATURE_OWN_RULES | SR_FEATURE_OWN_MAIL |
                SR_FEATURE_SKIPS,
    .edit_kinds = SR_ALL_EDITS,
    .apply_edit = sr_database_apply_edit,
    .put_back = sr_database_put_back,
    .remove_one_off = sr_stored_one_off_remove,
    .add_one_off = sr_stored_one_off_add,
    .remove_group_products = sr_database_remove_group_products,
    .remove_from_all_groups = sr_database_remove_from_all_groups,
    .bulk = &SR_DATABASE_BULK,
};
