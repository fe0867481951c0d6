/* subremovectl: the command line's arguments, and which command gets them. */
#include <apr_general.h>
#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/id.h"
#include "base/log.h"
#include "base/text/setting.h"
#include "base/version.h"
#include "cli/command.h"
#include "cli/terminal.h"

enum {
    EXIT_USAGE = 2
};

/* Long enough to wait out another import. */
static const apr_interval_time_t STORE_PATIENCE = apr_time_from_sec(600);

static const char USAGE[] =
    "Usage: subremovectl --db SPEC COMMAND\n"
    "       subremovectl keygen NAME SHOP [SCOPE...]\n"
    "\n"
    "SPEC is a SQLite path, \"pgsql:<conninfo>\", or file:PATH of a file that holds either.\n"
    "\n"
    "  import [--shop DOMAIN] [--force] FILE...  load shop files or contracts; - is standard "
    "input\n"
    "         [--changes-through CURSOR]         the last change that the files already have\n"
    "         [--dry-run]                        report, and change nothing\n"
    "         [--map NAME=COLUMN]...             for CSV: which column holds a field\n"
    "         [--as-of TIME]                     for CSV: the time of rows without updatedAt\n"
    "  orders --shop DOMAIN --due-before TIME [--format json|csv]\n"
    "                                            write the orders that are to be charged\n"
    "  export --shop DOMAIN                      write the shop file to standard output\n"
    "  shops                                     list the shops, with their contracts and outbox\n"
    "  check                                     verify the whole database\n"
    "  migrate [--backup FILE]                   create the database, or upgrade its schema\n"
    "  backup FILE                               copy a SQLite database, also while serving\n"
    "  vacuum                                    clear a SQLite database's files of erased data\n"
    "  outbox [list] [--long] [--shop DOMAIN] [--status pending|failed|delivered|discarded]\n"
    "  outbox retry ID | --failed [--shop DOMAIN]\n"
    "  outbox discard ID | DESTINATION | --failed [--shop DOMAIN]\n"
    "  outbox redirect DESTINATION URL           hand undelivered webhooks to a new URL\n"
    "  sync --shop DOMAIN [--changed] [--ca-file FILE] key=value...\n"
    "                                            copy from Shopify, with SubRemoveShopify's "
    "options\n"
    "  erase --shop DOMAIN --customer ID | --email ADDRESS | --all [--yes] [--max-vacuum-bytes N]\n"
    "                                            erase personal data, after showing it and asking\n"
    "  bulk --shop DOMAIN preview variant=ID | product=ID | sku=SKU [key=value...]\n"
    "                                            preview taking a product off every contract\n"
    "  bulk --shop DOMAIN start ID [limit=N] [at=TIME] | restore ID [limit=N] | stop ID\n"
    "  bulk --shop DOMAIN [list] | show ID | rows ID [outcome=NAME] [mail=failed]\n"
    "  bulk --shop DOMAIN check ID | remaining ID\n"
    "  keygen NAME SHOP [SCOPE...]               print a new key and its directive\n";

static const struct option OPTIONS[] = {
    {"db", required_argument, NULL, 'd'},
    {"shop", required_argument, NULL, 's'},
    {"status", required_argument, NULL, 't'},
    {"ca-file", required_argument, NULL, 'c'},
    {"backup", required_argument, NULL, 'b'},
    {"map", required_argument, NULL, 'M'},
    {"as-of", required_argument, NULL, 'A'},
    {"due-before", required_argument, NULL, 'B'},
    {"format", required_argument, NULL, 'O'},
    {"changes-through", required_argument, NULL, 'T'},
    {"dry-run", no_argument, NULL, 'N'},
    {"force", no_argument, NULL, 'f'},
    {"long", no_argument, NULL, 'L'},
    {"failed", no_argument, NULL, 'l'},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'v'},
    {"changed", no_argument, NULL, 'g'},
    {"customer", required_argument, NULL, 'u'},
    {"email", required_argument, NULL, 'e'},
    {"all", no_argument, NULL, 'a'},
    {"yes", no_argument, NULL, 'y'},
    {"max-vacuum-bytes", required_argument, NULL, 'm'},
    {NULL, 0, NULL, 0},
};

/* Options are named by their letters in the table above. */
typedef struct command {
    const char *name;
    sr_command *run;
    const char *required_options;
    const char *other_options;
    int min_words;
    int max_words;
} command;

static const command COMMANDS[] = {
    {"import", sr_command_import, "d", "sfMATN", 1, INT_MAX},
    {"orders", sr_command_orders, "dsB", "O", 0, 0},
    {"export", sr_command_export, "ds", "", 0, 0},
    {"shops", sr_command_shops, "d", "", 0, 0},
    {"check", sr_command_check, "d", "", 0, 0},
    {"migrate", sr_command_migrate, "d", "b", 0, 0},
    {"backup", sr_command_backup, "d", "", 1, 1},
    {"vacuum", sr_command_vacuum, "d", "", 0, 0},
    {"outbox", sr_command_outbox, "d", "stlL", 0, 3},
    {"sync", sr_command_sync, "ds", "cg", 0, INT_MAX},
    {"erase", sr_command_erase, "ds", "ueaym", 0, 0},
    {"bulk", sr_command_bulk, "ds", "", 0, INT_MAX},
    {"keygen", sr_command_keygen, "", "d", 2, INT_MAX},
};

static void log_to_terminal(sr_log_level level, const char *message)
{
    if (level <= SR_LOG_WARNING)
        sr_complain("%s", message);
}

static sr_error *check_usage(const command *chosen, const char *const given[],
                             const sr_invocation *invocation)
{
    apr_pool_t *pool = invocation->pool;
    for (const struct option *option = OPTIONS; option->name; option++) {
        bool is_required = strchr(chosen->required_options, option->val) != NULL;
        if (is_required && !given[option->val])
            return sr_fail(pool, SR_INVALID_PARAMETER, "%s needs --%s", chosen->name, option->name);
        if (!is_required && given[option->val] && !strchr(chosen->other_options, option->val))
            return sr_fail(pool, SR_INVALID_PARAMETER, "%s does not take --%s", chosen->name,
                           option->name);
    }
    if (invocation->word_count < chosen->min_words || invocation->word_count > chosen->max_words)
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "%s has too %s arguments; see subremovectl --help", chosen->name,
                       invocation->word_count < chosen->min_words ? "few" : "many");
    if (invocation->shop && !sr_shop_domain_is_valid(invocation->shop))
        return sr_fail(pool, SR_INVALID_PARAMETER, "--shop must be " SR_SHOP_DOMAIN_RULE);
    return NULL;
}

static sr_error *run_command(int count, char **words, const char *const given[],
                             const apr_array_header_t *maps, apr_pool_t *pool)
{
    const command *chosen = COMMANDS;
    while (chosen < COMMANDS + SR_COUNT(COMMANDS) && strcmp(chosen->name, words[0]) != 0)
        chosen++;
    if (chosen == COMMANDS + SR_COUNT(COMMANDS))
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "there is no command %s; see subremovectl --help", words[0]);
    sr_invocation invocation = {.shop = given['s'] ? sr_text_fold(given['s'], pool) : NULL,
                                .status = given['t'],
                                .ca_file = given['c'],
                                .backup_path = given['b'],
                                .customer = given['u'],
                                .email = given['e'],
                                .max_vacuum_bytes = given['m'],
                                .maps = maps,
                                .changes_through = given['T'],
                                .is_dry_run = given['N'] != NULL,
                                .as_of = given['A'],
                                .due_before = given['B'],
                                .format = given['O'],
                                .selects_all = given['a'] != NULL,
                                .assumes_yes = given['y'] != NULL,
                                .is_forced = given['f'] != NULL,
                                .selects_failed = given['l'] != NULL,
                                .selects_changed = given['g'] != NULL,
                                .is_long = given['L'] != NULL,
                                .word_count = count - 1,
                                .words = words + 1,
                                .pool = pool};
    SR_TRY(check_usage(chosen, given, &invocation));
    if (strchr(chosen->required_options, 'd')) {
        const char *spec = NULL;
        SR_TRY(sr_database_spec_read(&spec, given['d'], NULL, pool));
        SR_TRY(sr_store_create(&invocation.store, spec, STORE_PATIENCE, pool));
    }
    return chosen->run(&invocation);
}

/* An empty value is usually an unset variable of a script, and a second one a slip. */
static bool read_options(const char *given[], apr_array_header_t *maps, int argc, char **argv)
{
    int index = 0;
    for (int letter = 0; (letter = getopt_long(argc, argv, "h", OPTIONS, &index)) != -1;) {
        if (optarg && ((given[letter] && letter != 'M') || !*optarg)) {
            sr_complain("--%s is %s", OPTIONS[index].name, *optarg ? "given twice" : "empty");
            return false;
        }
        given[letter] = optarg ? optarg : "";
        if (letter == 'M')
            APR_ARRAY_PUSH(maps, const char *) = optarg;
    }
    return true;
}

static int run(int argc, char **argv, apr_pool_t *pool)
{
    const char *given[UCHAR_MAX + 1] = {0};
    apr_array_header_t *maps = apr_array_make(pool, 1, sizeof(const char *));
    if (!read_options(given, maps, argc, argv))
        return EXIT_USAGE;
    if (given['v']) {
        sr_say("subremovectl " SR_VERSION);
        return EXIT_SUCCESS;
    }
    if (given['h'] || given['?'] || optind == argc) {
        (void)fputs(USAGE, given['h'] ? stdout : stderr);
        return given['h'] ? EXIT_SUCCESS : EXIT_USAGE;
    }
    sr_error *error = run_command(argc - optind, argv + optind, given, maps, pool);
    if (!error && (fflush(stdout) != 0 || ferror(stdout)))
        error = sr_fail(pool, SR_INTERNAL_ERROR, "cannot write to standard output");
    if (!error)
        return EXIT_SUCCESS;
    sr_complain("%s", sr_error_detail(error));
    return error->code == SR_INVALID_PARAMETER ? EXIT_USAGE : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    apr_pool_t *pool = NULL;
    if (apr_initialize() != APR_SUCCESS || apr_pool_create(&pool, NULL) != APR_SUCCESS)
        return EXIT_FAILURE;
    sr_log_to(log_to_terminal);
    int status = run(argc, argv, pool);
    apr_pool_destroy(pool);
    apr_terminate();
    return status;
}
