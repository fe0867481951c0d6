#include "base/transfer.h"

#include <apr_strings.h>
#include <arpa/inet.h>

#include "base/text/text.h"
#include "base/version.h"

void sr_transfers_init(void)
{
    curl_global_init(CURL_GLOBAL_DEFAULT);
}

static const char *url_part(CURLU *parsed, CURLUPart part, apr_pool_t *pool)
{
    char *value = NULL;
    curl_url_get(parsed, part, &value, CURLU_DEFAULT_PORT);
    const char *copy = apr_pstrdup(pool, value);
    curl_free(value);
    return copy;
}

static bool is_loopback(const char *host)
{
    struct in_addr address;
    if (inet_pton(AF_INET, host, &address) == 1)
        return ntohl(address.s_addr) >> 24 == 127;
    return strcasecmp(host, "localhost") == 0 || strcmp(host, "[::1]") == 0;
}

bool sr_url_parse(sr_url *url, const char *text, apr_pool_t *pool)
{
    CURLU *parsed = curl_url();
    *url = (sr_url){.text = text};
    if (curl_url_set(parsed, CURLUPART_URL, text, 0) == CURLUE_OK) {
        url->scheme = url_part(parsed, CURLUPART_SCHEME, pool);
        url->host = url_part(parsed, CURLUPART_HOST, pool);
        url->port = url_part(parsed, CURLUPART_PORT, pool);
        url->has_user = url_part(parsed, CURLUPART_USER, pool) != NULL;
        url->is_loopback = url->host && is_loopback(url->host);
    }
    curl_url_cleanup(parsed);
    return url->scheme && url->host && url->port;
}

/* libcurl's callback type fixes the parameters. */
static size_t discard(const char *data, size_t size, size_t count, void *baton)
{
    (void)data;
    (void)baton;
    return size * count;
}

void sr_transfer_configure(CURL *handle, const sr_url *url, const char *ca_file,
                           apr_interval_time_t timeout)
{
    curl_easy_setopt(handle, CURLOPT_URL, url->text);
    curl_easy_setopt(handle, CURLOPT_PROTOCOLS_STR, url->scheme);
    curl_easy_setopt(handle, CURLOPT_NOSIGNAL, 1L);
    /* Leaves a name look-up that hangs behind, where ending the transfer would wait for it. */
    curl_easy_setopt(handle, CURLOPT_QUICK_EXIT, 1L);
    /* libcurl reads a timeout of 0 as none. */
    curl_easy_setopt(handle, CURLOPT_TIMEOUT_MS, timeout > 1000 ? (long)(timeout / 1000) : 1L);
    curl_easy_setopt(handle, CURLOPT_USERAGENT, "mod_subremove/" SR_VERSION);
    curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, discard);
    if (url->is_loopback)
        curl_easy_setopt(handle, CURLOPT_NOPROXY, "*");
    if (ca_file) {
        curl_easy_setopt(handle, CURLOPT_CAINFO, ca_file);
        curl_easy_setopt(handle, CURLOPT_CAPATH, NULL);
    }
}

CURLM *sr_transfers_make(void)
{
    /* CURLMOPT_QUICK_EXIT, by its number: the library may be newer than the headers were. An older
     * library refuses the option, and does not need it. */
    const CURLMoption quick_exit = (CURLMoption)(CURLOPTTYPE_LONG + 21);
    CURLM *transfers = curl_multi_init();
    curl_multi_setopt(transfers, quick_exit, 1L);
    return transfers;
}

static apr_status_t free_list(void *list)
{
    curl_slist_free_all(list);
    return APR_SUCCESS;
}

struct curl_slist *sr_transfer_list(const char *const *lines, apr_pool_t *pool)
{
    struct curl_slist *list = NULL;
    for (; *lines; lines++)
        list = curl_slist_append(list, *lines);
    apr_pool_cleanup_register(pool, list, free_list, apr_pool_cleanup_null);
    return list;
}
