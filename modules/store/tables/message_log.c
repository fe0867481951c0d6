#include "store/tables/message_log.h"

#include <apr_strings.h>

#include "base/json/json.h"
#include "base/text/text.h"
#include "statements.h"
#include "store/tables/outbox.h"

sr_error *sr_message_log(sr_db *db, const char *shop, int64_t id, const sr_activity *deed,
                         apr_pool_t *pool)
{
    const sr_value *row = NULL;
    SR_TRY(sr_db_select_one(&row, db, SQL_MESSAGE_LOG_SOURCE, SR_ARGS(SR_TEXT(shop), SR_INT(id)),
                            pool));
    if (!row)
        return NULL;
    bool is_webhook = strcmp(row[1].text, SR_MAIL_DESTINATION) != 0 &&
                      strcmp(row[1].text, SR_SHOPIFY_DESTINATION) != 0;
    sr_buffer *info = sr_buffer_make(pool, 255);
    sr_put_char(info, '{');
    sr_put_int_member(info, "outboxId", id);
    sr_put_text_member(info, "kind", is_webhook ? "webhook" : row[1].text);
    sr_put_text_member(info, "eventType", row[2].text);
    sr_put_int_member(info, "queuedAt", row[3].number);
    sr_put_text_member(info, "removalId", sr_text_or(row[4].text, NULL));
    sr_put_char(info, '}');

    int64_t subject = row[0].number;
    sr_activity activity = *deed;
    activity.entity_type = subject > 0   ? SR_ENTITY_CONTRACT
                           : subject < 0 ? SR_ENTITY_GROUP
                                         : SR_ENTITY_SHOP;
    activity.entity_id = subject < 0 ? -subject : subject;
    activity.info = info->data;
    activity.customer_id = row[5].number;
    return sr_activity_insert(db, shop, &activity, pool);
}

sr_error *sr_message_log_many(sr_db *db, const char *shop, const char *destination,
                              const sr_activity *deed, apr_pool_t *pool)
{
    sr_rows ids;
    SR_TRY(sr_db_select(&ids, db, SQL_MESSAGE_LOG_SELECTION,
                        SR_ARGS(SR_TEXT(shop), SR_INT(deed->created_at), SR_TEXT(destination)),
                        pool));
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < ids.count; i++) {
        apr_pool_clear(iterpool);
        SR_TRY(sr_message_log(db, shop, sr_row(&ids, i)[0].number, deed, iterpool));
    }
    return NULL;
}

sr_error *sr_logged_mail_status(const char **status, sr_db *db, const char *shop, int64_t row_id,
                                const sr_activity *row, const char *removal_id, apr_pool_t *pool)
{
    /* The outbox forgets a discarded message after a day, and the log does not. */
    const char *by_time =
        apr_psprintf(pool, "%%\"queuedAt\":%" APR_TIME_T_FMT "%%", row->created_at);
    const char *by_removal = apr_psprintf(pool, "%%\"%s\"%%", removal_id);
    const sr_value *found = NULL;
    SR_TRY(sr_db_select_one(&found, db, SQL_MESSAGE_LOG_MAIL_DISCARDED,
                            SR_ARGS(SR_TEXT(shop), SR_INT(row->entity_id), SR_INT(row_id),
                                    SR_TEXT(by_time), SR_TEXT(by_removal)),
                            pool));
    if (found) {
        *status = "discarded";
        return NULL;
    }
    SR_TRY(sr_db_select_one(&found, db, SQL_MESSAGE_LOG_MAIL_STATUS,
                            SR_ARGS(SR_TEXT(shop), SR_INT(row->entity_id), SR_INT(row->created_at),
                                    SR_TEXT(removal_id)),
                            pool));
    *status = found ? found[0].text : NULL;
    return NULL;
}
