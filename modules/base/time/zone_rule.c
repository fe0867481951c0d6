#include "base/time/zone_rule.h"

#include <apr_lib.h>
#include <string.h>
#include <time.h>

enum {
    HOUR = 3600,
    DAY = 24 * HOUR,
    MAX_OFFSET_HOURS = 24,
    MAX_CHANGE_HOURS = 167
};

/* When in a year the clocks change. */
typedef struct change {
    int month; /* from 1 */
    int day;   /* of that month, and may pass its end; the first candidate if there is a weekday */
    int weekday; /* from 0 for Sunday, or -1 */
    int seconds; /* after that day's midnight, by the clock before the change */
} change;

static bool take(const char **at, char wanted)
{
    bool is_there = **at == wanted;
    *at += is_there;
    return is_there;
}

static bool take_number(int *number, const char **at, int min, int max)
{
    const char *start = *at;
    for (*number = 0; apr_isdigit(**at) && *number <= max; ++*at)
        *number = *number * 10 + (**at - '0');
    return *at > start && *number >= min && *number <= max;
}

static bool take_name(const char **at)
{
    const char *start = *at;
    if (take(at, '<')) {
        *at += strcspn(*at, ">");
        return take(at, '>');
    }
    while (apr_isalpha(**at))
        ++*at;
    return *at > start;
}

static bool take_duration(int *total, const char **at, int max_hours)
{
    int hours = 0;
    int minutes = 0;
    int seconds = 0;
    bool is_negative = !take(at, '+') && take(at, '-');
    if (!take_number(&hours, at, 0, max_hours) ||
        (take(at, ':') && !take_number(&minutes, at, 0, 59)) ||
        (take(at, ':') && !take_number(&seconds, at, 0, 59)))
        return false;
    *total = (is_negative ? -1 : 1) * (hours * HOUR + minutes * 60 + seconds);
    return true;
}

static bool take_day(change *when, const char **at)
{
    int number = 0;
    if (take(at, 'M')) {
        if (!take_number(&when->month, at, 1, 12) || !take(at, '.') ||
            !take_number(&number, at, 1, 5) || !take(at, '.') ||
            !take_number(&when->weekday, at, 0, 6))
            return false;
        /* Week 5 is the last: the seven days before the next month. */
        when->month += number == 5;
        when->day = number == 5 ? -6 : 7 * number - 6;
    } else if (take(at, 'J')) {
        /* 29 February is not counted. */
        if (!take_number(&number, at, 1, 365))
            return false;
        when->month = number < 60 ? 1 : 3;
        when->day = number < 60 ? number : number - 59;
    } else {
        if (!take_number(&number, at, 0, 365))
            return false;
        when->day = number + 1;
    }
    return true;
}

static bool take_change(change *when, const char **at)
{
    *when = (change){.month = 1, .weekday = -1, .seconds = 2 * HOUR};
    return take(at, ',') && take_day(when, at) &&
           (!take(at, '/') || take_duration(&when->seconds, at, MAX_CHANGE_HOURS));
}

/* `year` counts from 1900. */
static int64_t moment_of(const change *when, int year, int offset_before)
{
    struct tm date = {.tm_year = year, .tm_mon = when->month - 1, .tm_mday = when->day};
    int64_t midnight = timegm(&date);
    int64_t days_to_go = when->weekday < 0 ? 0 : (when->weekday - date.tm_wday + 7) % 7;
    return midnight + days_to_go * DAY + when->seconds - offset_before;
}

/* A change may fall in the year next to its own. Where summer time ends just as it starts again,
 * it lasts all year. */
static bool is_summer(const change *start, const change *end, int standard, int summer,
                      int64_t time)
{
    struct tm date = {0};
    gmtime_r(&(time_t){time}, &date);
    int64_t last_start = INT64_MIN;
    int64_t last_end = INT64_MIN;
    for (int year = date.tm_year - 2; year <= date.tm_year + 1; year++) {
        int64_t starts_at = moment_of(start, year, standard);
        int64_t ends_at = moment_of(end, year, summer);
        last_start = starts_at <= time ? starts_at : last_start;
        last_end = ends_at <= time ? ends_at : last_end;
    }
    return last_start >= last_end;
}

bool sr_zone_rule_offset(int *offset, const char *rule, int64_t time)
{
    /* The rule counts westwards. */
    int west = 0;
    if (!take_name(&rule) || !take_duration(&west, &rule, MAX_OFFSET_HOURS))
        return false;
    *offset = -west;
    if (!*rule)
        return true;
    int summer_west = west - HOUR;
    change start;
    change end;
    if (!take_name(&rule) ||
        (*rule != ',' && !take_duration(&summer_west, &rule, MAX_OFFSET_HOURS)) ||
        !take_change(&start, &rule) || !take_change(&end, &rule) || *rule)
        return false;
    if (is_summer(&start, &end, -west, -summer_west, time))
        *offset = -summer_west;
    return true;
}
