#include "outbox/mail/mailer.h"

#include <apr_file_io.h>
#include <apr_strings.h>
#include <libgen.h>
#include <unistd.h>

#include "base/id.h"
#include "base/text/setting.h"
#include "base/text/text.h"

#define MAILDIR_PREFIX "maildir:"

enum {
    DEFAULT_CONNECTIONS = 8,
    MAX_CONNECTIONS = 64
};

static const char *unquoted(const char *name, apr_pool_t *pool)
{
    name = sr_text_trim(name, pool);
    size_t length = strlen(name);
    bool is_quoted = length >= 2 && name[0] == '"' && name[length - 1] == '"';
    return is_quoted ? apr_pstrmemdup(pool, name + 1, length - 2) : name;
}

static sr_error *read_sender(sr_mailbox *from, const char *text, apr_pool_t *pool)
{
    const char *bracket = strrchr(text, '<');
    *from = (sr_mailbox){"", text};
    if (bracket && text[strlen(text) - 1] == '>') {
        from->name = unquoted(apr_pstrmemdup(pool, text, (size_t)(bracket - text)), pool);
        from->address = apr_pstrmemdup(pool, bracket + 1, strlen(bracket) - 2);
    }
    if (!sr_address_is_valid(from->address))
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "the sender must be an address, or \"Name <address>\"");
    return NULL;
}

static sr_error *read_connections(sr_mailer *mailer, const char *text, apr_pool_t *pool)
{
    int64_t count = 0;
    if (!sr_id_parse(&count, text) || count > MAX_CONNECTIONS)
        return sr_fail(pool, SR_INVALID_PARAMETER, "connections= must be from 1 to %d",
                       MAX_CONNECTIONS);
    mailer->connections = (int)count;
    return NULL;
}

static sr_error *read_options(sr_mailer *mailer, int count, char *const options[],
                              const char *base_folder, apr_pool_t *pool)
{
    const char *starttls = NULL;
    const char *connections = NULL;
    for (int i = 0; i < count; i++) {
        const char *password = sr_option_value(options[i], "password");
        if (password)
            SR_TRY(sr_secret_read(&mailer->password, password, base_folder, pool));
        else if (sr_option_value(options[i], "user"))
            mailer->user = sr_option_value(options[i], "user");
        else if (sr_option_value(options[i], "starttls"))
            starttls = sr_option_value(options[i], "starttls");
        else if (sr_option_value(options[i], "connections"))
            connections = sr_option_value(options[i], "connections");
        else
            return sr_fail(
                pool, SR_INVALID_PARAMETER,
                "only user=, password=, starttls= and connections= may follow the sender");
    }
    SR_TRY(connections ? read_connections(mailer, connections, pool) : NULL);
    bool logs_in = mailer->user || mailer->url.has_user;
    bool is_smtps = strcmp(mailer->url.scheme, "smtps") == 0;
    if (mailer->password && !logs_in)
        return sr_fail(pool, SR_INVALID_PARAMETER, "password= needs user=");
    if (starttls && strcasecmp(starttls, "on") != 0 && strcasecmp(starttls, "off") != 0)
        return sr_fail(pool, SR_INVALID_PARAMETER, "starttls= must be on or off");
    /* A local relay seldom has a certificate that would verify. */
    mailer->uses_starttls =
        starttls ? strcasecmp(starttls, "on") == 0 : logs_in || !mailer->url.is_loopback;
    if (logs_in && !is_smtps && !mailer->uses_starttls && !mailer->url.is_loopback)
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "starttls=off would send the password unencrypted");
    return NULL;
}

sr_error *sr_mailer_configure(sr_mailer *mailer, int word_count, char *const words[],
                              const char *base_folder, apr_pool_t *pool)
{
    const char *url = NULL;
    *mailer = (sr_mailer){.connections = DEFAULT_CONNECTIONS};
    if (word_count < 2)
        return sr_fail(pool, SR_INVALID_PARAMETER, "takes a URL and the sender's address");
    SR_TRY(sr_secret_read(&url, words[0], base_folder, pool));
    SR_TRY(read_sender(&mailer->from, words[1], pool));
    if (sr_text_starts_with(url, MAILDIR_PREFIX) && url[strlen(MAILDIR_PREFIX)]) {
        mailer->maildir = sr_path_resolve(url + strlen(MAILDIR_PREFIX), base_folder, pool);
        return word_count == 2 ? NULL
                               : sr_fail(pool, SR_INVALID_PARAMETER, "a Maildir takes no options");
    }
    if (!sr_url_parse(&mailer->url, url, pool) ||
        (strcmp(mailer->url.scheme, "smtp") != 0 && strcmp(mailer->url.scheme, "smtps") != 0))
        return sr_fail(pool, SR_INVALID_PARAMETER,
                       "the URL must be smtp://HOST, smtps://HOST or maildir:PATH");
    return read_options(mailer, word_count - 2, words + 2, base_folder, pool);
}

/* Writes the content, if there is any, and syncs. A folder is opened only to be synced. */
static apr_status_t write_and_sync(const char *path, const char *content, apr_pool_t *pool)
{
    apr_file_t *file = NULL;
    apr_int32_t flags =
        content ? APR_FOPEN_WRITE | APR_FOPEN_CREATE | APR_FOPEN_TRUNCATE : APR_FOPEN_READ;
    apr_status_t status = apr_file_open(&file, path, flags,
                                        APR_FPROT_UREAD | APR_FPROT_UWRITE | APR_FPROT_GREAD, pool);
    if (status != APR_SUCCESS)
        return status;
    if (content)
        status = apr_file_write_full(file, content, strlen(content), NULL);
    if (status == APR_SUCCESS)
        status = apr_file_sync(file);
    apr_file_close(file);
    return status;
}

static sr_error *maildir_error(apr_status_t status, apr_pool_t *pool)
{
    if (status == APR_SUCCESS)
        return NULL;
    return sr_fail(pool, SR_INTERNAL_ERROR, "cannot write to the Maildir: %pm", (void *)&status);
}

sr_error *sr_maildir_deliver(const char *maildir, const sr_mail *mail, apr_pool_t *pool)
{
    static const char *const FOLDERS[] = {"/tmp", "/new", "/cur"};
    const char *name =
        apr_psprintf(pool, "%" APR_TIME_T_FMT ".%s.subremove", apr_time_sec(mail->date), mail->id);
    const char *draft = apr_pstrcat(pool, maildir, "/tmp/", name, NULL);
    apr_status_t status = APR_SUCCESS;
    for (int i = 0; i < SR_COUNT(FOLDERS) && status == APR_SUCCESS; i++)
        status = apr_dir_make_recursive(apr_pstrcat(pool, maildir, FOLDERS[i], NULL),
                                        APR_FPROT_OS_DEFAULT, pool);
    if (status == APR_SUCCESS)
        status = write_and_sync(draft, sr_mail_encode(mail, "\n", pool), pool);
    if (status == APR_SUCCESS)
        status = apr_file_rename(draft, apr_pstrcat(pool, maildir, "/new/", name, NULL), pool);
    if (status == APR_SUCCESS)
        status = write_and_sync(apr_pstrcat(pool, maildir, "/new", NULL), NULL, pool);
    return maildir_error(status, pool);
}

/* A missing folder would be made, so the nearest one above it decides. */
static apr_status_t check_folder(char *path)
{
    while (access(path, W_OK | X_OK) != 0) {
        if (errno != ENOENT || strlen(path) <= 1)
            return APR_FROM_OS_ERROR(errno);
        path = dirname(path);
    }
    return APR_SUCCESS;
}

sr_error *sr_maildir_check(const char *maildir, apr_pool_t *pool)
{
    SR_TRY(maildir_error(check_folder(apr_pstrcat(pool, maildir, "/tmp", NULL)), pool));
    return maildir_error(check_folder(apr_pstrcat(pool, maildir, "/new", NULL)), pool);
}
