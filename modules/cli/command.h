/* What every subremovectl command is given. */
#ifndef SR_CLI_COMMAND_H
#define SR_CLI_COMMAND_H

#include "service/call.h"

/* Options that were not given are NULL or false. */
typedef struct sr_invocation {
    const char *shop;
    const char *status;
    const char *ca_file;
    const char *backup_path;
    const char *customer;
    const char *email;
    const char *max_vacuum_bytes;
    const apr_array_header_t *maps; /* of const char *: the one option that can be repeated */
    const char *as_of;
    const char *due_before;
    const char *format;
    const char *changes_through;
    bool is_dry_run;
    bool selects_all;
    bool assumes_yes;
    bool is_forced;
    bool selects_failed;
    bool selects_changed;
    bool is_long;
    int word_count; /* after the command's name */
    char **words;
    sr_store *store;
    apr_pool_t *pool;
} sr_invocation;

typedef sr_error *sr_command(const sr_invocation *invocation);

/* data_commands.c */
sr_command sr_command_import;
sr_command sr_command_export;
sr_command sr_command_sync;

/* maintenance_commands.c */
sr_command sr_command_check;
sr_command sr_command_migrate;
sr_command sr_command_backup;
sr_command sr_command_vacuum;
sr_command sr_command_shops;
sr_command sr_command_keygen;

/* erase_command.c */
sr_command sr_command_erase;

/* bulk_command.c */
sr_command sr_command_bulk;

/* orders_command.c */
sr_command sr_command_orders;

/* outbox_command.c */
sr_command sr_command_outbox;

#endif
