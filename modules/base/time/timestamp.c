#include "base/time/timestamp.h"

#include <apr_lib.h>
#include <apr_strings.h>
#include <time.h>

static const int64_t LAST_SECOND = 253402300799; /* of the year 9999 */

/* Takes exactly `width` digits within the bounds, after `separator` if that is not NUL. */
static bool take_number(int *number, const char **text, char separator, int width, int min, int max)
{
    if (separator && *(*text)++ != separator)
        return false;
    *number = 0;
    for (int i = 0; i < width; i++, (*text)++) {
        if (!apr_isdigit(**text))
            return false;
        *number = *number * 10 + (**text - '0');
    }
    return *number >= min && *number <= max;
}

static bool parse_offset(int *seconds, const char *text)
{
    int hours = 0;
    int minutes = 0;
    char sign = *text++;
    if (sign == '+' || sign == '-') {
        if (!take_number(&hours, &text, 0, 2, 0, 23) ||
            !take_number(&minutes, &text, *text == ':' ? ':' : 0, 2, 0, 59))
            return false;
    } else if (sign != 'Z' && sign != 'z') {
        return false;
    }
    *seconds = (sign == '-' ? -60 : 60) * (hours * 60 + minutes);
    return *text == '\0';
}

static bool parse_time_of_day(apr_time_exp_t *parts, const char *text)
{
    if (!strchr("Tt ", *text++) || !take_number(&parts->tm_hour, &text, 0, 2, 0, 23) ||
        !take_number(&parts->tm_min, &text, ':', 2, 0, 59))
        return false;
    if (*text == ':' && !take_number(&parts->tm_sec, &text, ':', 2, 0, 60))
        return false;
    if (*text == '.') {
        for (int weight = 100000; apr_isdigit(*++text); weight /= 10)
            parts->tm_usec += (*text - '0') * weight;
    }
    return parse_offset(&parts->tm_gmtoff, text);
}

static int days_in_month(int year, int month)
{
    if (month == 2)
        return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0) ? 29 : 28;
    return month == 4 || month == 6 || month == 9 || month == 11 ? 30 : 31;
}

bool sr_time_parse(apr_time_t *time, const char *text)
{
    apr_time_exp_t parts = {0};
    int year = 0;
    int month = 0;
    if (!take_number(&year, &text, 0, 4, 1970, 9999) ||
        !take_number(&month, &text, '-', 2, 1, 12) ||
        !take_number(&parts.tm_mday, &text, '-', 2, 1, days_in_month(year, month)) ||
        (*text && !parse_time_of_day(&parts, text)))
        return false;
    parts.tm_year = year - 1900;
    parts.tm_mon = month - 1;
    if (apr_time_exp_gmt_get(time, &parts) != APR_SUCCESS || *time < 0)
        return false;
    /* Some systems write "never" as the last day in their own zone, which in UTC is past it. */
    if (apr_time_sec(*time) > LAST_SECOND)
        *time = apr_time_from_sec(LAST_SECOND);
    return true;
}

bool sr_time_parse_end(apr_time_t *time, const char *text)
{
    if (!sr_time_parse(time, text))
        return false;
    if (!strchr(text, '.'))
        *time += apr_time_from_sec(text[SR_DATE_LENGTH] ? 1 : 86400) - 1;
    return true;
}

void sr_put_time(sr_buffer *buffer, apr_time_t time)
{
    apr_time_exp_t parts;
    apr_time_exp_gmt(&parts, time);
    const int later_parts[] = {parts.tm_mon + 1, parts.tm_mday, parts.tm_hour, parts.tm_min,
                               parts.tm_sec};
    char text[] = "-00-00T00:00:00Z";
    for (int i = 0; i < SR_COUNT(later_parts); i++) {
        text[i * 3 + 1] = (char)('0' + later_parts[i] / 10);
        text[i * 3 + 2] = (char)('0' + later_parts[i] % 10);
    }
    sr_put_int(buffer, parts.tm_year + 1900);
    sr_put(buffer, text);
}

const char *sr_time_text(apr_time_t time, apr_pool_t *pool)
{
    sr_buffer *text = sr_buffer_make(pool, 23);
    sr_put_time(text, time);
    return text->data;
}

const char *sr_precise_time_text(apr_time_t time, apr_pool_t *pool)
{
    const char *whole = sr_time_text(time, pool);
    int fraction = (int)apr_time_usec(time);
    int length = (int)strlen(whole) - 1;
    if (fraction == 0)
        return whole;
    return fraction % 1000 ? apr_psprintf(pool, "%.*s.%06dZ", length, whole, fraction)
                           : apr_psprintf(pool, "%.*s.%03dZ", length, whole, fraction / 1000);
}

apr_time_t sr_time_advance(apr_time_t previous, apr_time_t now)
{
    /* Many clients read no finer than this. */
    const apr_interval_time_t millisecond = apr_time_from_msec(1);
    for (apr_interval_time_t step = APR_USEC_PER_SEC; step > 0; step /= 1000) {
        if (now / step * step > previous)
            return now / step * step;
    }
    return previous + (previous - now < millisecond ? 1 : millisecond);
}

apr_time_t sr_monotonic_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return apr_time_make(now.tv_sec, now.tv_nsec / 1000);
}
