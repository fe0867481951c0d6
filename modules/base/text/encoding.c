#include "base/text/encoding.h"

#include <apr_strings.h>
#include <errno.h>
#include <iconv.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum {
    CHUNK = 16384
};

sr_error *sr_temp_file(apr_file_t **file, apr_pool_t *pool)
{
    const char *folder = NULL;
    char *path = NULL;
    apr_status_t status = apr_temp_dir_get(&folder, pool);
    if (status == APR_SUCCESS) {
        path = apr_pstrcat(pool, folder, "/subremove-XXXXXX", NULL);
        status = apr_file_mktemp(
            file, path, APR_FOPEN_CREATE | APR_FOPEN_READ | APR_FOPEN_WRITE | APR_FOPEN_EXCL, pool);
    }
    /* Unnamed at once, so that not even a killed process leaves customers' data behind. */
    if (status == APR_SUCCESS)
        status = apr_file_remove(path, pool);
    if (status != APR_SUCCESS)
        return sr_fail_store(pool, "cannot create a temporary file: %pm", (void *)&status);
    return NULL;
}

sr_error *sr_temp_file_write(apr_file_t *file, const char *data, size_t length, apr_pool_t *pool)
{
    apr_status_t status = length ? apr_file_write_full(file, data, length, NULL) : APR_SUCCESS;
    if (status != APR_SUCCESS)
        return sr_fail_store(pool, "cannot write a temporary file: %pm", (void *)&status);
    return NULL;
}

/* *length is 0 at the end of the file. */
static sr_error *read_chunk(char *chunk, apr_size_t *length, apr_file_t *file, apr_pool_t *pool)
{
    apr_status_t status = apr_file_read_full(file, chunk, *length, length);
    if (status != APR_SUCCESS && !APR_STATUS_IS_EOF(status))
        return sr_fail(pool, SR_INVALID_BODY, "cannot be read: %pm", (void *)&status);
    return NULL;
}

static sr_error *make_seekable(apr_file_t **file, apr_pool_t *pool)
{
    apr_finfo_t info;
    if (apr_file_info_get(&info, APR_FINFO_TYPE, *file) == APR_SUCCESS && info.filetype == APR_REG)
        return NULL;
    apr_file_t *source = *file;
    char chunk[CHUNK];
    SR_TRY(sr_temp_file(file, pool));
    for (apr_size_t length = sizeof chunk; length > 0;) {
        SR_TRY(read_chunk(chunk, &length, source, pool));
        SR_TRY(sr_temp_file_write(*file, chunk, length, pool));
    }
    return NULL;
}

/* JSON starts with an ASCII character, so the zero bytes give the encoding away even without a
 * mark. NULL for UTF-8. */
static const char *detect_encoding(const unsigned char *start, size_t length)
{
    if (length >= 4 && start[0] == 0 && start[1] == 0)
        return "UTF-32BE";
    if (length >= 4 && start[2] == 0 && start[3] == 0)
        return "UTF-32LE";
    if (length >= 2 && (start[0] == 0 || (start[0] == 0xfe && start[1] == 0xff)))
        return "UTF-16BE";
    if (length >= 2 && (start[1] == 0 || (start[0] == 0xff && start[1] == 0xfe)))
        return "UTF-16LE";
    return NULL;
}

/* The first `pending` bytes of `input` have already been read from the source. */
static sr_error *convert(apr_file_t *target, apr_file_t *source, char *input, size_t pending,
                         iconv_t converter, const char *encoding, apr_pool_t *pool)
{
    char output[2 * CHUNK];
    for (;;) {
        apr_size_t length = CHUNK - pending;
        SR_TRY(read_chunk(input + pending, &length, source, pool));
        pending += length;
        char *in = input;
        char *out = output;
        size_t room = sizeof output;
        bool failed = iconv(converter, &in, &pending, &out, &room) == (size_t)-1;
        if (failed && (errno != EINVAL || length == 0))
            return sr_fail(pool, SR_INVALID_BODY, "starts as %s text, but is not valid %s",
                           encoding, encoding);
        SR_TRY(sr_temp_file_write(target, output, sizeof output - room, pool));
        if (length == 0)
            return NULL;
        memmove(input, in, pending);
    }
}

sr_error *sr_file_to_utf8(apr_file_t **file, apr_pool_t *pool)
{
    SR_TRY(make_seekable(file, pool));
    char input[CHUNK];
    apr_size_t length = 4;
    apr_off_t start = 0;
    apr_file_seek(*file, APR_SET, &start);
    SR_TRY(read_chunk(input, &length, *file, pool));
    const char *encoding = detect_encoding((const unsigned char *)input, length);
    if (!encoding)
        return NULL;

    apr_file_t *source = *file;
    SR_TRY(sr_temp_file(file, pool));
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return sr_fail(pool, SR_INVALID_BODY, "is %s, which this system cannot convert", encoding);
    sr_error *error = convert(*file, source, input, length, converter, encoding, pool);
    iconv_close(converter);
    return error;
}

const char *sr_text_from_windows_1252(const char *text, apr_pool_t *pool)
{
    char *in = (char *)text;
    size_t left = strlen(text) + 1;
    size_t room = 3 * left;
    char *converted = apr_palloc(pool, room);
    char *out = converted;
    iconv_t converter = iconv_open("UTF-8", "WINDOWS-1252");
    if ((intptr_t)converter == -1)
        return NULL;
    bool failed = iconv(converter, &in, &left, &out, &room) == (size_t)-1;
    iconv_close(converter);
    return failed ? NULL : converted;
}
