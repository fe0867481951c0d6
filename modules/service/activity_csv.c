#include "service/activity_csv.h"

#include "base/json/json.h"
#include "base/text/csv_cell.h"
#include "base/time/timestamp.h"
#include "service/access.h"

/* What people sort and filter by comes out of additionalInfo, from the first path that is there. */
static const struct {
    const char *name;
    const char *paths[2];
} DETAILS[] = {{"removalId", {"removalId"}},
               {"reason", {"reason"}},
               {"note", {"note"}},
               {"title", {"line.title", "title"}},
               {"variantTitle", {"line.variantTitle"}},
               {"sku", {"line.sku"}},
               {"oldQuantity", {"oldQuantity", "line.quantity"}},
               {"newQuantity", {"newQuantity"}},
               {"currencyCode", {"recurringTotal.currencyCode", "currencyCode"}},
               {"recurringBefore", {"recurringTotal.before"}},
               {"recurringAfter", {"recurringTotal.after"}}};

void sr_put_activity_csv_header(sr_buffer *csv)
{
    sr_put(csv, "id,createAt,entityType,entityId,eventType,eventSource,status,activityBy,clientIp,"
                "bulkRemovalId");
    for (int i = 0; i < SR_COUNT(DETAILS); i++)
        sr_put_format(csv, ",%s", DETAILS[i].name);
    sr_put(csv, ",additionalInfo\r\n");
}

static void put_row(sr_buffer *csv, const sr_value *row, apr_pool_t *pool)
{
    sr_activity activity = sr_activity_from_row(row);
    json_t *info = NULL;
    if (sr_json_parse(&info, activity.info, strlen(activity.info), pool))
        info = NULL;
    sr_put_int(csv, row[0].number);
    sr_put_csv_cell(csv, sr_time_text(activity.created_at, pool), pool);
    sr_put_csv_cell(csv, activity.entity_type, pool);
    sr_put_char(csv, ',');
    if (activity.entity_id)
        sr_put_int(csv, activity.entity_id);
    const char *texts[] = {activity.event_type, row[9].text, row[8].text,
                           sr_principal_of(activity.actor).name, activity.client_ip};
    for (int i = 0; i < SR_COUNT(texts); i++)
        sr_put_csv_cell(csv, texts[i], pool);
    sr_put_char(csv, ',');
    if (activity.job_id)
        sr_put_int(csv, activity.job_id);
    for (int i = 0; i < SR_COUNT(DETAILS); i++) {
        const json_t *value = sr_json_get(info, DETAILS[i].paths[0]);
        if (!value && DETAILS[i].paths[1])
            value = sr_json_get(info, DETAILS[i].paths[1]);
        sr_put_csv_cell(csv, sr_json_scalar(value, pool), pool);
    }
    sr_put_csv_cell(csv, activity.info, pool);
    sr_put(csv, "\r\n");
}

typedef struct reading {
    const char *shop;
    const sr_activity_export *export;
    sr_rows rows;
} reading;

static sr_error *read_rows(sr_db *db, void *baton, apr_pool_t *pool)
{
    reading *work = baton;
    return sr_activity_next(&work->rows, db, work->shop, &work->export->filter, work->export->sort,
                            work->export->last_id, pool);
}

sr_error *sr_activity_next_csv(sr_buffer *csv, const sr_call *call, sr_activity_export *export,
                               apr_pool_t *scratch_pool)
{
    reading work = {.shop = call->shop->domain, .export = export};
    SR_TRY(sr_access_shop(call, scratch_pool));
    SR_TRY(sr_store_snapshot(call->shop->store, read_rows, &work, scratch_pool));
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, scratch_pool);
    for (int i = 0; i < work.rows.count; i++) {
        apr_pool_clear(iterpool);
        put_row(csv, sr_row(&work.rows, i), iterpool);
        export->last_id = sr_row(&work.rows, i)[0].number;
    }
    apr_pool_destroy(iterpool);
    return NULL;
}
