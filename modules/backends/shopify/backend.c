#include "backends/shopify/backend.h"

#include "backends/shopify/bulk.h"
#include "backends/shopify/check.h"
#include "backends/shopify/edit.h"
#include "backends/shopify/groups.h"
#include "backends/shopify/mirror.h"
#include "backends/shopify/settle.h"
#include "backends/shopify/tasks.h"
#include "backends/shopify/undo.h"
#include "backends/shopify/webhook.h"
#include "service/one_offs.h"

const sr_backend SR_SHOPIFY_BACKEND = {
    .name = "Shopify",
    .features = SR_FEATURE_ATOMIC | SR_FEATURE_UNDO | SR_FEATURE_OWN_RULES | SR_FEATURE_OWN_MAIL,
    .configure = sr_shopify_configure,
    .edit_kinds = SR_ALL_EDITS,
    .apply_edit = sr_shopify_apply_edit,
    .put_back = sr_shopify_put_back,
    /* Shopify has no one-offs, so they stay in the store. */
    .remove_one_off = sr_stored_one_off_remove,
    .add_one_off = sr_stored_one_off_add,
    .remove_group_products = sr_shopify_remove_group_products,
    .remove_from_all_groups = sr_shopify_remove_from_all_groups,
    .bulk = &SR_SHOPIFY_BULK,
    .check_access = sr_shopify_check_access,
    .fetch_contract = sr_mirror_ensure_contract,
    .fetch_group = sr_mirror_ensure_group,
    .refresh_contract = sr_mirror_refresh_for,
    .put_unknown_outcomes = sr_shopify_put_unknown_outcomes,
    .receive_webhook = sr_shopify_receive_webhook,
    .recover = sr_shopify_recover,
    .run_task = sr_shopify_run_task,
    .task_destination = SR_SHOPIFY_DESTINATION,
};
