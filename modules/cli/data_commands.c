#include <apr_strings.h>
#include <dirent.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "backends/shopify/backend.h"
#include "backends/shopify/sync.h"
#include "base/crypto.h"
#include "base/text/text.h"
#include "base/transfer.h"
#include "cli/command.h"
#include "cli/json_memory.h"
#include "cli/terminal.h"
#include "service/export.h"
#include "service/import/import.h"
#include "store/engine/driver.h"

static void show_import_progress(const sr_import_source *source, int64_t records)
{
    if (sr_progress_is_due())
        sr_show_progress(
            "%s: %" APR_INT64_T_FMT " records, %d%%", source->name, records,
            (int)(100 * sr_scanner_offset(source->scanner) / sr_scanner_size(source->scanner)));
}

static void show_applying(int64_t done, int64_t total)
{
    if (sr_progress_is_due())
        sr_show_progress("Applying: %" APR_INT64_T_FMT " of %" APR_INT64_T_FMT " records", done,
                         total);
}

static sr_error *open_source(sr_import_source *source, const char *path, apr_pool_t *pool)
{
    apr_file_t *file = NULL;
    bool is_standard_input = strcmp(path, "-") == 0;
    apr_status_t status = is_standard_input
                              ? apr_file_open_stdin(&file, pool)
                              : apr_file_open(&file, path, APR_FOPEN_READ, APR_OS_DEFAULT, pool);
    source->name = is_standard_input ? "standard input" : path;
    if (status != APR_SUCCESS)
        return sr_fail(pool, SR_INVALID_BODY, "cannot open %s: %pm", path, (void *)&status);
    return sr_error_at(sr_scanner_open(&source->scanner, file, pool), pool, "%s ", source->name);
}

/* Every file stays open until the commit, and people keep one for each contract. */
static void allow_many_open_files(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

static void list_remarks(const char *label, const sr_remarks *remarks)
{
    for (int i = 0; i < remarks->first->nelts; i++)
        sr_complain("%s %s", label, APR_ARRAY_IDX(remarks->first, i, const char *));
    if (remarks->count > remarks->first->nelts)
        sr_complain("%s %" APR_INT64_T_FMT " more", label, remarks->count - remarks->first->nelts);
}

/* So that many of one kind cannot hide a few of another. */
static void list_warning_kinds(const sr_import *import, apr_pool_t *pool)
{
    for (int kind = 0; kind < SR_WARNING_KINDS; kind++) {
        const sr_remarks *group = &import->warnings_by_kind[kind];
        if (group->count > 0)
            sr_complain("%s of the kind %s, such as: %s", sr_counted(group->count, "warning", pool),
                        SR_WARNING_NAMES[kind], APR_ARRAY_IDX(group->first, 0, const char *));
    }
}

static void list_outcomes(const sr_import *import, apr_pool_t *pool)
{
    sr_buffer *counts = sr_buffer_make(pool, 127);
    for (int i = 0; i < SR_CONTRACT_OUTCOMES; i++)
        sr_put_format(counts, "%s%" APR_INT64_T_FMT " %s", i ? ", " : "", import->contracts[i],
                      SR_CONTRACT_OUTCOME_NAMES[i]);
    sr_say("Contracts: %s.", counts->data);
}

static void report_import(const sr_import *import, apr_pool_t *pool)
{
    sr_buffer *counts = sr_buffer_make(pool, 127);
    for (int kind = 0; kind < SR_RECORD_KINDS; kind++) {
        int64_t count = import->imported[kind];
        if (kind != SR_RECORD_SKIPS)
            sr_put_format(counts, "%s%s", kind ? ", " : "",
                          sr_counted(count, SR_RECORD_NAMES[kind], pool));
        else if (count > 0)
            sr_put_format(counts, ", the skips of %s", sr_counted(count, "contract", pool));
    }
    list_remarks("warning:", &import->warnings);
    if (import->warnings.count > import->warnings.first->nelts)
        list_warning_kinds(import, pool);
    list_remarks("skipped", &import->skipped);
    sr_say("%s %s.", import->is_dry_run ? "Would import" : "Imported", counts->data);
    if (import->is_dry_run)
        list_outcomes(import, pool);
    for (int i = 0; i < import->shops->nelts; i++)
        sr_say("Shop: %s", APR_ARRAY_IDX(import->shops, i, const char *));
    if (import->skipped.count)
        sr_say("Skipped %s. --force imports old records too, but discards the edits made here.",
               sr_counted(import->skipped.count, "record", pool));
}

static apr_status_t remove_folder(void *path)
{
    DIR *folder = opendir(path);
    for (const struct dirent *entry = NULL; folder && (entry = readdir(folder));)
        unlinkat(dirfd(folder), entry->d_name, 0);
    if (folder)
        closedir(folder);
    return rmdir(path) == 0 ? APR_SUCCESS : APR_EGENERAL;
}

/* A dry run creates no database. In place of a missing one it has an empty one, until it ends. */
static sr_error *prepare_store(sr_store **store, bool is_dry_run, apr_pool_t *pool)
{
    const char *temporary = NULL;
    if (is_dry_run && !sr_store_lacks_file(*store))
        return NULL;
    if (is_dry_run) {
        char *folder = apr_temp_dir_get(&temporary, pool) == APR_SUCCESS
                           ? mkdtemp(apr_pstrcat(pool, temporary, "/subremove-XXXXXX", NULL))
                           : NULL;
        if (!folder)
            return sr_fail(pool, SR_INTERNAL_ERROR, "cannot make a folder in $TMPDIR");
        apr_pool_cleanup_register(pool, folder, remove_folder, apr_pool_cleanup_null);
        SR_TRY(sr_store_create(store, apr_pstrcat(pool, folder, "/dry-run.db", NULL),
                               sr_store_patience(*store), pool));
    }
    return sr_store_migrate(&(sr_migration){0}, *store, pool);
}

sr_error *sr_command_import(const sr_invocation *invocation)
{
    apr_pool_t *pool = invocation->pool;
    sr_import_source *sources = apr_palloc(pool, sizeof *sources * (size_t)invocation->word_count);
    allow_many_open_files();
    sr_sqlite_claim_library();
    sr_crypto_prepare();
    sr_json_memory_reuse();
    for (int i = 0; i < invocation->word_count; i++)
        SR_TRY(open_source(&sources[i], invocation->words[i], pool));
    sr_import import = {.sources = sources,
                        .source_count = invocation->word_count,
                        .shop = invocation->shop,
                        .is_forced = invocation->is_forced,
                        .is_dry_run = invocation->is_dry_run,
                        .changes_through = invocation->changes_through,
                        .maps = invocation->maps,
                        .as_of = invocation->as_of,
                        .show_progress = show_import_progress,
                        .show_applying = show_applying};
    sr_store *store = invocation->store;
    SR_TRY(prepare_store(&store, import.is_dry_run, pool));
    sr_error *error = sr_import_files(&import, store, pool);
    if (error && error->code == SR_INVALID_BODY)
        return sr_fail(pool, error->code, "%s. Nothing was imported.", error->message);
    SR_TRY(error);
    report_import(&import, pool);
    return NULL;
}

sr_error *sr_command_export(const sr_invocation *invocation)
{
    return sr_export(stdout, invocation->store, invocation->shop, invocation->pool);
}

static void show_sync_progress(const sr_sync *sync)
{
    if (sr_progress_is_due())
        sr_show_progress("Contracts: %" APR_INT64_T_FMT ", groups: %" APR_INT64_T_FMT,
                         sync->contracts, sync->groups);
}

sr_error *sr_command_sync(const sr_invocation *invocation)
{
    apr_pool_t *pool = invocation->pool;
    sr_sync sync = {.takes_only_changes = invocation->selects_changed,
                    .show_progress = show_sync_progress};
    sr_shop shop = {.domain = invocation->shop,
                    .store = invocation->store,
                    .backend = &SR_SHOPIFY_BACKEND,
                    .ca_file = invocation->ca_file,
                    .counters = &(sr_shop_counters){0}};
    SR_TRY(shop.backend->configure(&shop.backend_settings, shop.domain, invocation->word_count,
                                   invocation->words, NULL, pool));
    sr_transfers_init();
    SR_TRY(sr_store_migrate(&(sr_migration){0}, invocation->store, pool));
    SR_TRY(sr_shopify_sync(&sync, &shop, pool));
    sr_say("Copied %s and %s of %s.", sr_counted(sync.contracts, "contract", pool),
           sr_counted(sync.groups, "group", pool), shop.domain);
    if (sync.was_resumed)
        sr_say("That includes what an interrupted run had copied.");
    if (sync.bad_contracts > 0)
        return sr_fail(pool, SR_SHOPIFY_UNAVAILABLE,
                       "%s could not be read; httpd will try again in the background",
                       sr_counted(sync.bad_contracts, "contract", pool));
    if (sync.contracts == 0 && !sync.takes_only_changes)
        sr_complain("warning: no contracts were found. Shopify shows an app only the contracts "
                    "that it owns");
    return NULL;
}
