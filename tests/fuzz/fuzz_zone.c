/* Time zone files, and the rules that end them. */
#include "fuzz.h"

#include "base/time/tzif.h"
#include "base/time/zone_rule.h"

void fuzz_one(const char *text, size_t length, apr_pool_t *pool)
{
    static const int64_t TIMES[] = {0, 1800000000, 253402300799};
    (void)pool;
    for (int i = 0; i < SR_COUNT(TIMES); i++) {
        int offset = 0;
        if (sr_tzif_offset(&offset, (const unsigned char *)text, length, TIMES[i]) ||
            sr_zone_rule_offset(&offset, text, TIMES[i]))
            REQUIRE(abs(offset) < 26 * 3600);
    }
}
