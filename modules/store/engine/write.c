#include "store/engine/write.h"

/* FNV-1a. A collision only makes two writes wait for each other. */
static uint64_t mix(uint64_t hash, const char *text)
{
    do
        hash = (hash ^ (unsigned char)*text) * 0x100000001b3ULL;
    while (*text++);
    return hash;
}

int64_t sr_subject(const char *shop, const char *kind, int64_t id)
{
    uint64_t hash = mix(mix(0xcbf29ce484222325ULL, shop), kind) + (uint64_t)id;
    return (int64_t)(hash & (INT64_MAX >> 1)) + 1;
}

int64_t sr_contract_subject(const char *shop, int64_t contract_id)
{
    return sr_subject(shop, "contract", contract_id);
}
