#include "base/id.h"

#include <apr_lib.h>
#include <apr_strings.h>
#include <apr_time.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

bool sr_count_parse(int64_t *count, const char *text)
{
    int64_t number = 0;
    do {
        int digit = *text - '0';
        if (digit < 0 || digit > 9 || number > (INT64_MAX - digit) / 10)
            return false;
        number = number * 10 + digit;
    } while (*++text);
    *count = number;
    return true;
}

bool sr_id_parse(int64_t *id, const char *text)
{
    return sr_count_parse(id, text) && *id > 0;
}

const char *sr_gid_tail(const char *gid, const char *type)
{
    size_t prefix_length = strlen(SR_GID_PREFIX);
    size_t type_length = strlen(type);
    if (strncmp(gid, SR_GID_PREFIX, prefix_length) != 0 ||
        strncmp(gid + prefix_length, type, type_length) != 0 ||
        gid[prefix_length + type_length] != '/')
        return NULL;
    return gid + prefix_length + type_length + 1;
}

bool sr_gid_is_valid(const char *gid, const char *type)
{
    const char *tail = sr_gid_tail(gid, type);
    if (!tail || !*tail || strlen(tail) > SR_MAX_OPAQUE_ID)
        return false;
    for (; *tail; tail++) {
        unsigned char byte = (unsigned char)*tail;
        if (byte <= ' ' || byte > '~' || byte == '"' || byte == '\\')
            return false;
    }
    return true;
}

const char *sr_gid_make(const char *type, int64_t id, apr_pool_t *pool)
{
    return apr_psprintf(pool, SR_GID_PREFIX "%s/%" APR_INT64_T_FMT, type, id);
}

const char *sr_uuid_make(apr_pool_t *pool)
{
    static const char HEX[] = "0123456789abcdef";
    enum {
        TIME_BYTES = 6
    };
    unsigned char bytes[16];
    /* Requests this small are never cut short, and without randomness no id can be trusted. */
    if (getrandom(bytes + TIME_BYTES, sizeof bytes - TIME_BYTES, 0) < 0)
        abort();
    uint64_t milliseconds = (uint64_t)apr_time_as_msec(apr_time_now());
    for (int i = TIME_BYTES - 1; i >= 0; i--, milliseconds >>= 8)
        bytes[i] = (unsigned char)milliseconds;
    bytes[6] = 0x70 | (bytes[6] & 0x0f);
    bytes[8] = 0x80 | (bytes[8] & 0x3f);

    char *text = apr_palloc(pool, 37);
    char *next = text;
    for (int i = 0; i < 16; i++) {
        if (i == 4 || i == 6 || i == 8 || i == 10)
            *next++ = '-';
        *next++ = HEX[bytes[i] >> 4];
        *next++ = HEX[bytes[i] & 0x0f];
    }
    *next = '\0';
    return text;
}

bool sr_shop_domain_is_valid(const char *domain)
{
    size_t length = strlen(domain);
    return length > 0 && length <= 255 && apr_isalnum(domain[0]) &&
           strspn(domain, "abcdefghijklmnopqrstuvwxyz0123456789.-") == length;
}

bool sr_key_name_is_valid(const char *name)
{
    size_t length = 0;
    for (; name[length]; length++) {
        if (!apr_isalnum(name[length]) && !strchr("._-@", name[length]))
            return false;
    }
    return length > 0 && length <= 64;
}

static int by_value(const void *left, const void *right)
{
    int64_t one = *(const int64_t *)left;
    int64_t other = *(const int64_t *)right;
    return (one > other) - (one < other);
}

void sr_ids_sort(apr_array_header_t *list)
{
    int64_t *ids = (int64_t *)list->elts;
    int count = 0;
    qsort(ids, (size_t)list->nelts, sizeof *ids, by_value);
    for (int i = 0; i < list->nelts; i++) {
        if (ids[i] > 0 && (count == 0 || ids[i] != ids[count - 1]))
            ids[count++] = ids[i];
    }
    list->nelts = count;
}

bool sr_ids_have(const apr_array_header_t *ids, int64_t id)
{
    return bsearch(&id, ids->elts, (size_t)ids->nelts, sizeof id, by_value) != NULL;
}
