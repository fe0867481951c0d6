#include "base/time/tzif.h"

#include <string.h>

#include "base/time/zone_rule.h"

enum {
    HEADER_BYTES = 44,
    TYPE_BYTES = 6,
    MAX_RULE_BYTES = 127,
    MAX_OFFSET = 26 * 3600
};

/* A header, and the data that it counts. */
typedef struct block {
    const unsigned char *times;
    const unsigned char *types_of_times;
    const unsigned char *types;
    const unsigned char *end;
    uint64_t leap_count;
    uint64_t time_count;
    uint64_t type_count;
} block;

static uint64_t big_endian(const unsigned char *bytes, int size)
{
    uint64_t number = 0;
    for (int i = 0; i < size; i++)
        number = number << 8 | bytes[i];
    return number;
}

static bool find_block(block *found, const unsigned char *at, const unsigned char *end,
                       uint64_t time_bytes)
{
    if (end - at < HEADER_BYTES || memcmp(at, "TZif", 4) != 0 || at[4] < '2')
        return false;
    uint64_t flag_count = big_endian(at + 20, 4) + big_endian(at + 24, 4);
    uint64_t name_bytes = big_endian(at + 40, 4);
    *found = (block){.times = at + HEADER_BYTES,
                     .leap_count = big_endian(at + 28, 4),
                     .time_count = big_endian(at + 32, 4),
                     .type_count = big_endian(at + 36, 4)};
    uint64_t size = found->time_count * (time_bytes + 1) + found->type_count * TYPE_BYTES +
                    name_bytes + found->leap_count * (time_bytes + 4) + flag_count;
    if (size > (uint64_t)(end - found->times))
        return false;
    found->types_of_times = found->times + found->time_count * time_bytes;
    found->types = found->types_of_times + found->time_count;
    found->end = found->times + size;
    return true;
}

/* It stands between two line feeds, and may be empty. */
static bool copy_rule(char rule[MAX_RULE_BYTES + 1], const unsigned char *at,
                      const unsigned char *end)
{
    if (at == end || *at++ != '\n')
        return false;
    const unsigned char *rule_end = memchr(at, '\n', (size_t)(end - at));
    if (!rule_end || rule_end - at > MAX_RULE_BYTES)
        return false;
    memcpy(rule, at, (size_t)(rule_end - at));
    rule[rule_end - at] = '\0';
    return true;
}

bool sr_tzif_offset(int *offset, const unsigned char *file, size_t length, int64_t time)
{
    const unsigned char *end = file + length;
    char rule[MAX_RULE_BYTES + 1];
    block narrow; /* for readers of version 1 */
    block data;
    if (!find_block(&narrow, file, end, 4) || !find_block(&data, narrow.end, end, 8) ||
        data.leap_count > 0 || !copy_rule(rule, data.end, end))
        return false;
    uint64_t passed = 0;
    while (passed < data.time_count && (int64_t)big_endian(data.times + passed * 8, 8) <= time)
        passed++;
    if (passed == data.time_count && *rule)
        return sr_zone_rule_offset(offset, rule, time);
    uint64_t type = passed > 0 ? data.types_of_times[passed - 1] : 0;
    if (type >= data.type_count)
        return false;
    *offset = (int32_t)big_endian(data.types + type * TYPE_BYTES, 4);
    return *offset > -MAX_OFFSET && *offset < MAX_OFFSET;
}
