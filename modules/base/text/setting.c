#include "base/text/setting.h"

#include <apr_file_io.h>
#include <apr_strings.h>

#include "base/id.h"
#include "base/text/text.h"

#define FILE_PREFIX "file:"

enum {
    MAX_SECRET_BYTES = 8192,
    MAX_DURATION_SECONDS = 10 * 365 * 86400
};

const char *sr_path_resolve(const char *path, const char *base_folder, apr_pool_t *pool)
{
    return *path == '/' || !base_folder ? path : apr_pstrcat(pool, base_folder, "/", path, NULL);
}

sr_error *sr_file_read(const char **content, const char *path, size_t max_bytes, apr_pool_t *pool)
{
    apr_file_t *file = NULL;
    apr_size_t length = 0;
    char *data = apr_palloc(pool, max_bytes + 1);
    apr_status_t status = apr_file_open(&file, path, APR_FOPEN_READ, APR_OS_DEFAULT, pool);
    if (status == APR_SUCCESS) {
        status = apr_file_read_full(file, data, max_bytes + 1, &length);
        apr_file_close(file);
    }
    if (status == APR_SUCCESS)
        return sr_fail(pool, SR_INVALID_PARAMETER, "%s is larger than %" APR_SIZE_T_FMT " bytes",
                       path, max_bytes);
    if (!APR_STATUS_IS_EOF(status))
        return sr_fail(pool, SR_INVALID_PARAMETER, "cannot read %s: %pm", path, (void *)&status);
    data[length] = '\0';
    if (strlen(data) != length || !sr_utf8_is_valid(data))
        return sr_fail(pool, SR_INVALID_PARAMETER, "%s is not UTF-8 text", path);
    *content =
        sr_text_starts_with(data, SR_BYTE_ORDER_MARK) ? data + strlen(SR_BYTE_ORDER_MARK) : data;
    return NULL;
}

sr_error *sr_secret_read(const char **secret, const char *text, const char *base_folder,
                         apr_pool_t *pool)
{
    *secret = text;
    if (!sr_text_starts_with(text, FILE_PREFIX))
        return NULL;
    const char *path = sr_path_resolve(text + strlen(FILE_PREFIX), base_folder, pool);
    SR_TRY(sr_file_read(secret, path, MAX_SECRET_BYTES, pool));
    *secret = sr_text_trim(*secret, pool);
    if (!**secret || strpbrk(*secret, "\r\n"))
        return sr_fail(pool, SR_INVALID_PARAMETER, "%s must hold exactly one line", path);
    return NULL;
}

sr_error *sr_database_spec_read(const char **spec, const char *text, const char *base_folder,
                                apr_pool_t *pool)
{
    static const char *const CONNINFO_STARTS[] = {
        "postgres:", "postgresql:", "host=",     "hostaddr=", "port=",
        "dbname=",   "user=",       "password=", "service=",  "sslmode="};
    SR_TRY(sr_secret_read(spec, text, base_folder, pool));
    for (int i = 0; i < SR_COUNT(CONNINFO_STARTS); i++) {
        if (sr_text_starts_with(*spec, CONNINFO_STARTS[i]))
            return sr_fail(pool, SR_INVALID_PARAMETER,
                           "a PostgreSQL connection string starts with pgsql:");
    }
    return NULL;
}

bool sr_duration_parse(apr_interval_time_t *duration, const char *text, apr_pool_t *pool)
{
    static const struct {
        const char *unit;
        int seconds;
    } UNITS[] = {{"", 1}, {"s", 1}, {"m", 60}, {"h", 3600}, {"d", 86400}};
    size_t digits = strspn(text, "0123456789");
    int64_t count = 0;
    if (!sr_count_parse(&count, apr_pstrmemdup(pool, text, digits)))
        return false;
    for (int i = 0; i < SR_COUNT(UNITS); i++) {
        if (strcasecmp(text + digits, UNITS[i].unit) == 0 &&
            count <= MAX_DURATION_SECONDS / UNITS[i].seconds) {
            *duration = apr_time_from_sec(count * UNITS[i].seconds);
            return true;
        }
    }
    return false;
}

const char *sr_option_value(const char *option, const char *name)
{
    size_t length = strlen(name);
    return strncasecmp(option, name, length) == 0 && option[length] == '=' ? option + length + 1
                                                                           : NULL;
}
