#include <apr_encode.h>
#include <apr_general.h>
#include <apr_strings.h>

#include "base/crypto.h"
#include "base/id.h"
#include "cli/command.h"
#include "cli/terminal.h"
#include "service/check.h"
#include "store/engine/schema.h"
#include "store/maintenance.h"

sr_error *sr_command_check(const sr_invocation *invocation)
{
    sr_check_report report;
    SR_TRY(sr_check(&report, invocation->store, invocation->pool));
    for (int i = 0; i < report.problems->nelts; i++)
        sr_say("%s", APR_ARRAY_IDX(report.problems, i, const char *));
    if (report.awaits_vacuum)
        sr_say("note: " SR_AWAITS_VACUUM);
    if (report.problems->nelts > 0)
        return sr_fail(invocation->pool, SR_INTERNAL_ERROR, "the check found %d problem%s",
                       report.problems->nelts, report.problems->nelts == 1 ? "" : "s");
    if (report.unexplained_count > 0)
        sr_say(
            "note: contracts with stated prices that the rules cannot reproduce: %" APR_INT64_T_FMT,
            report.unexplained_count);
    sr_say("ok: schema version %d, %d shop%s, %" APR_INT64_T_FMT " contracts", SR_SCHEMA_VERSION,
           report.shop_count, report.shop_count == 1 ? "" : "s", report.contract_count);
    return NULL;
}

static void show_migration_progress(int64_t done, int64_t total)
{
    if (sr_progress_is_due())
        sr_show_progress("Migrating: %" APR_INT64_T_FMT " of %" APR_INT64_T_FMT " records, %d%%",
                         done, total, (int)(100 * done / total));
}

sr_error *sr_command_migrate(const sr_invocation *invocation)
{
    sr_migration migration = {.may_upgrade = true,
                              .backup_path = invocation->backup_path,
                              .show_progress = show_migration_progress};
    SR_TRY(sr_store_migrate(&migration, invocation->store, invocation->pool));
    int64_t before = migration.version_before;
    if (before > 0 && before < SR_SCHEMA_VERSION && migration.backup_path)
        sr_say("Wrote %s.", migration.backup_path);
    if (before == SR_SCHEMA_VERSION)
        sr_say("The database is already at schema version %d.", SR_SCHEMA_VERSION);
    else
        sr_say("%s schema version %d.",
               before ? "Migrated the database to" : "Created a database at", SR_SCHEMA_VERSION);
    return NULL;
}

sr_error *sr_command_backup(const sr_invocation *invocation)
{
    SR_TRY(sr_store_backup(invocation->store, invocation->words[0], invocation->pool));
    sr_say("Wrote %s.", invocation->words[0]);
    return NULL;
}

sr_error *sr_command_vacuum(const sr_invocation *invocation)
{
    SR_TRY(sr_store_vacuum_now(invocation->store, invocation->pool));
    sr_say("Vacuumed the database. Its files hold no erased data.");
    return NULL;
}

sr_error *sr_command_keygen(const sr_invocation *invocation)
{
    apr_pool_t *pool = invocation->pool;
    const char *name = invocation->words[0];
    const char *shop = sr_text_fold(invocation->words[1], pool);
    unsigned char random[24];
    if (!sr_key_name_is_valid(name))
        return sr_fail(pool, SR_INVALID_PARAMETER, "NAME must be " SR_KEY_NAME_RULE);
    if (!sr_shop_domain_is_valid(shop))
        return sr_fail(pool, SR_INVALID_PARAMETER, "SHOP must be " SR_SHOP_DOMAIN_RULE);
    if (apr_generate_random_bytes(random, sizeof random) != APR_SUCCESS)
        return sr_fail(pool, SR_INTERNAL_ERROR, "the system gave no random bytes");
    const char *key = apr_pstrcat(
        pool, "srk_",
        apr_pencode_base16_binary(pool, random, sizeof random, APR_ENCODE_LOWER, NULL), NULL);
    sr_digest digest = sr_sha256(key, strlen(key));
    sr_say("Key: %s", key);
    sr_say("Give the key to the client now; it is not stored. Add this to httpd's configuration:");
    sr_say("SubRemoveAPIKey %s %s sha256:%s read write", name, shop, sr_digest_hex(&digest, pool));
    return NULL;
}
