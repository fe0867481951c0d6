/* Our reading of time zones against the C library's, which a test may steer with TZ. */
#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/time/time_zone.h"
#include "base/time/zone_rule.h"

enum {
    DAY = 86400
};

static const time_t YEAR_2024 = 1704067200;
static const time_t YEAR_2100 = 4102444800;

static void set_libc_zone(const char *zone)
{
    setenv("TZ", zone, 1);
    tzset();
}

static long libc_offset(time_t time)
{
    struct tm parts;
    return localtime_r(&time, &parts)->tm_gmtoff;
}

static bool named_offset(int *offset, const char *name, int64_t time)
{
    return sr_time_zone_offset(offset, name, apr_time_from_sec(time));
}

/* Over two years, on both sides of each change. */
static void assert_as_libc(bool (*find)(int *, const char *, int64_t), const char *zone,
                           time_t from)
{
    const time_t step = 20L * DAY;
    set_libc_zone(zone);
    for (time_t start = from; start < from + 2L * 365 * DAY; start += step) {
        time_t times[] = {start, start + step};
        while (libc_offset(times[0]) != libc_offset(times[1]) && times[1] - times[0] > 1) {
            time_t middle = (times[0] + times[1]) / 2;
            times[libc_offset(middle) != libc_offset(times[0])] = middle;
        }
        for (int i = 0; i < SR_COUNT(times); i++) {
            int offset = 0;
            if (!find(&offset, zone, times[i]) || offset != libc_offset(times[i]))
                fail_msg("%s is %d at %ld", zone, offset, (long)times[i]);
        }
    }
}

TEST(every_zone_is_read_as_by_libc)
{
    FILE *table = fopen("/usr/share/zoneinfo/zone1970.tab", "r");
    char line[512];
    char zone[64];
    int count = 0;
    assert_non_null(table);
    while (fgets(line, sizeof line, table)) {
        if (*line == '#' || sscanf(line, "%*s %*s %63s", zone) != 1)
            continue;
        assert_true(sr_time_zone_is_known(zone));
        assert_as_libc(named_offset, zone, YEAR_2024);
        assert_as_libc(named_offset, zone, YEAR_2100);
        count++;
    }
    assert_int_equal(fclose(table), 0);
    assert_true(count > 300);
}

TEST(rules_that_no_zone_has_today)
{
    static const char *const RULES[] = {"AAA3BBB,J59,J60/5", "AAA-3:30BBB-5,59/0,300/-100:30:15",
                                        "<+01>-1<+02>,M11.5.6/1,M2.5.4/167"};
    static const char *const MALFORMED[] = {
        "", "AAA", "<A3", "AAA25", "AAA3BB", "AAA3BB,J0,1", "AAA3BB,1,2,3", "A3B,M13.1.0,1"};
    int offset = 0;
    for (int i = 0; i < SR_COUNT(RULES); i++)
        assert_as_libc(sr_zone_rule_offset, RULES[i], YEAR_2024);
    for (int i = 0; i < SR_COUNT(MALFORMED); i++)
        assert_false(sr_zone_rule_offset(&offset, MALFORMED[i], 0));
    for (time_t time = YEAR_2024 - DAY; time < YEAR_2024 + DAY; time += 1800) {
        assert_true(sr_zone_rule_offset(&offset, "EST5EDT,0/0,J365/25", time));
        assert_int_equal(offset, -4 * 3600);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {CASE(every_zone_is_read_as_by_libc),
                                       CASE(rules_that_no_zone_has_today)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
