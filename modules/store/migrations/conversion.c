#include "store/migrations/conversion.h"

static sr_error *convert_page(sr_conversion *work, const sr_pass *pass, const sr_rows *rows,
                              apr_pool_t *pool)
{
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, pool);
    for (int i = 0; i < rows->count; i++) {
        apr_pool_clear(iterpool);
        SR_TRY(pass->convert(work->db, sr_row(rows, i), pass->baton, iterpool));
        if (work->migration->show_progress)
            work->migration->show_progress(++work->done, work->total);
    }
    return NULL;
}

/* A page needs the last key of the one before, so two pools take it in turns. */
sr_error *sr_convert_rows(sr_conversion *work, const sr_pass *pass, apr_pool_t *pool)
{
    apr_pool_t *pools[2] = {NULL, NULL};
    apr_pool_create(&pools[0], pool);
    apr_pool_create(&pools[1], pool);
    sr_value key[2] = {{.text = pass->text_keys ? "" : NULL}, {.text = ""}};
    int key_count = pass->text_keys ? pass->text_keys : 1;
    for (int turn = 0;; turn++) {
        sr_rows rows;
        apr_pool_t *page_pool = pools[turn % 2];
        apr_pool_clear(page_pool);
        SR_TRY(sr_db_select(&rows, work->db, pass->select_sql, (sr_arguments){key, key_count},
                            page_pool));
        if (rows.count == 0)
            break;
        SR_TRY(convert_page(work, pass, &rows, page_pool));
        const sr_value *last = sr_row(&rows, rows.count - 1);
        for (int i = 0; i < key_count; i++)
            key[i] = (sr_value){pass->text_keys ? last[i].text : NULL, last[i].number, 0};
    }
    apr_pool_destroy(pools[0]);
    apr_pool_destroy(pools[1]);
    return NULL;
}
