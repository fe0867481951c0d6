/* Amounts, and the JSON reader that must hand numbers on digit for digit. */
#include "fuzz.h"

#include "base/decimal.h"

void fuzz_one(const char *text, size_t length, apr_pool_t *pool)
{
    sr_decimal value = 0;
    sr_decimal again = 0;
    if (sr_decimal_parse(&value, text)) {
        sr_decimal cent = sr_decimal_unit(2);
        REQUIRE(value >= 0 && value < SR_DECIMAL_LIMIT);
        REQUIRE(sr_decimal_parse(&again, sr_decimal_text(value, 2, pool)) && again == value);
        REQUIRE(sr_decimal_share(value, SR_DECIMAL_HUNDRED, cent) == value - value % cent);
        REQUIRE(sr_decimal_share(value, value % SR_DECIMAL_HUNDRED, cent) <= value);
    }

    json_t *json = NULL;
    json_t *reread = NULL;
    if (sr_json_parse(&json, text, length, pool))
        return;
    const char *written = sr_json_dump(json, pool);
    REQUIRE(!json_is_real(json));
    REQUIRE(!sr_json_parse(&reread, written, strlen(written), pool) && json_equal(json, reread));
}
