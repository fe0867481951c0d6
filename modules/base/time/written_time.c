#include "base/time/written_time.h"

#include <apr_lib.h>
#include <apr_strings.h>
#include <stdlib.h>

#include "base/time/time_zone.h"
#include "base/time/timestamp.h"

#define NO_TIME "is not a date or time; write it as 2030-03-04 or 2030-03-04T09:00:00Z"

static const apr_interval_time_t DAY = apr_time_from_sec(86400);

enum {
    REMEMBERED_DAYS = 2048,
    SERIAL_DIGITS = 5
};

/* A day with no change of clocks near it. */
typedef struct steady_day {
    int32_t number; /* from 1 */
    int offset;
} steady_day;

struct sr_local_zone {
    const char *name;
    steady_day days[REMEMBERED_DAYS];
};

sr_local_zone *sr_local_zone_make(const char *name, apr_pool_t *pool)
{
    sr_local_zone *zone = name ? apr_pcalloc(pool, sizeof *zone) : NULL;
    if (zone)
        zone->name = apr_pstrdup(pool, name);
    return zone;
}

/* Returns how many digits it took, which is at most four. */
static int take_number(int *number, const char **text)
{
    int count = 0;
    for (*number = 0; count < 4 && apr_isdigit(**text); count++)
        *number = *number * 10 + (*(*text)++ - '0');
    return count;
}

static bool take(const char **text, const char *word)
{
    bool is_there = strncasecmp(*text, word, strlen(word)) == 0;
    *text += is_there ? strlen(word) : 0;
    return is_there;
}

static void put_padded(sr_buffer *iso, const char *before, int number)
{
    sr_put(iso, before);
    if (number < 10)
        sr_put_char(iso, '0');
    sr_put_int(iso, number);
}

/* By its English name or the first three letters of that; 0 if there is none. */
static int take_month(const char **text)
{
    static const char *const NAMES[] = {"January",   "February", "March",    "April",
                                        "May",       "June",     "July",     "August",
                                        "September", "October",  "November", "December"};
    for (int i = 0; apr_isalpha(**text) && i < SR_COUNT(NAMES); i++) {
        if (take(text, NAMES[i]) || take(text, apr_month_snames[i]))
            return i + 1;
    }
    return 0;
}

/* As in 4 Mar 2030, 4-Mar-2030 or March 4, 2030. Leaves *text as it is for any other date. */
static bool put_named_date(sr_buffer *iso, const char **text)
{
    const char *at = *text;
    int day = 0;
    int year = 0;
    int month = take_month(&at);
    at += month && *at == ' ';
    if (!take_number(&day, &at))
        return false;
    if (!month && (take(&at, " ") || take(&at, "-")))
        month = take_month(&at);
    if (!month || !(take(&at, ", ") || take(&at, " ") || take(&at, "-")) ||
        take_number(&year, &at) != 4)
        return false;
    sr_put_int(iso, year);
    put_padded(iso, "-", month);
    put_padded(iso, "-", day);
    *text = at;
    return true;
}

/* With points the day always comes first. With other marks, countries differ. */
static const char *put_date(sr_buffer *iso, const char **text)
{
    int first = 0;
    int second = 0;
    int third = 0;
    int first_digits = take_number(&first, text);
    const char mark[] = {**text, '\0'};
    if (!*mark || !strchr("-/.", *mark) || !take(text, mark) || !take_number(&second, text) ||
        !take(text, mark))
        return NO_TIME;
    int third_digits = take_number(&third, text);
    if (first_digits != 4 && third_digits != 4)
        return first_digits && third_digits ? "needs a four-digit year; write it as 2030-03-04"
                                            : NO_TIME;
    bool has_year_first = first_digits == 4;
    if (!has_year_first && *mark != '.' && first <= 12 && second <= 12 && first != second)
        return "is ambiguous, since the day or the month may come first; write it as 2030-03-04";
    bool has_month_first = !has_year_first && *mark != '.' && second > 12;
    int day = has_month_first ? second : first;
    sr_put_int(iso, has_year_first ? first : third);
    put_padded(iso, "-", has_month_first ? first : second);
    put_padded(iso, "-", has_year_first ? third : day);
    return NULL;
}

static bool put_time_of_day(sr_buffer *iso, const char **text)
{
    int hour = 0;
    int minute = 0;
    int second = 0;
    if (!take(text, "T") && !take(text, ", ") && !take(text, " "))
        return false;
    if (!take_number(&hour, text) || !take(text, ":") || take_number(&minute, text) != 2 ||
        (take(text, ":") && take_number(&second, text) != 2))
        return false;
    const char *fraction = *text;
    if (take(text, "."))
        *text += strspn(*text, "0123456789");
    size_t fraction_length = (size_t)(*text - fraction);
    take(text, " ");
    bool is_afternoon = take(text, "PM");
    if (is_afternoon || take(text, "AM")) {
        if (hour < 1 || hour > 12)
            return false;
        hour = hour % 12 + (is_afternoon ? 12 : 0);
        take(text, " ");
    }
    put_padded(iso, "T", hour);
    put_padded(iso, ":", minute);
    put_padded(iso, ":", second);
    sr_put_bytes(iso, fraction, fraction_length);
    return true;
}

/* PostgreSQL writes +01 for +01:00. */
static void put_zone(sr_buffer *iso, const char *text)
{
    bool is_utc = strcasecmp(text, "UTC") == 0 || strcasecmp(text, "GMT") == 0;
    sr_put(iso, is_utc ? "Z" : text);
    if (!is_utc && strlen(text) == strlen("+01"))
        sr_put(iso, ":00");
}

static int offset_at(const sr_local_zone *zone, apr_time_t time)
{
    int offset = 0;
    sr_time_zone_offset(&offset, zone->name, time);
    return offset;
}

/* `clock` is the local time, taken as if it were UTC. */
static const char *find_offset(int *offset, sr_local_zone *zone, apr_time_t clock, bool is_date)
{
    int32_t number = (int32_t)(clock / DAY) + 1;
    steady_day *day = &zone->days[number % REMEMBERED_DAYS];
    *offset = day->offset;
    if (day->number == number)
        return NULL;
    int before = *offset = offset_at(zone, (number - 2) * DAY);
    int after = offset_at(zone, (number + 1) * DAY);
    if (before == after) {
        *day = (steady_day){number, before};
        return NULL;
    }
    bool fits_before = offset_at(zone, clock - apr_time_from_sec(before)) == before;
    bool fits_after = offset_at(zone, clock - apr_time_from_sec(after)) == after;
    *offset = fits_after && !fits_before ? after : before;
    if (is_date || fits_before != fits_after)
        return NULL;
    return fits_before ? "comes twice in the shop's time zone, as the clocks go back; write it "
                         "with its offset"
                       : "does not exist in the shop's time zone, as the clocks go forward; write "
                         "it with its offset";
}

static const char *put_local_offset(sr_buffer *iso, sr_local_zone *zone, bool is_date)
{
    apr_time_t clock = 0;
    int offset = 0;
    if (!sr_time_parse(&clock, apr_pstrcat(iso->pool, iso->data, "Z", NULL)))
        return NO_TIME;
    if (!zone)
        return "has no time zone; write it with one, or set the shop's settings.timeZone";
    const char *fault = find_offset(&offset, zone, clock, is_date);
    put_padded(iso, offset < 0 ? "-" : "+", abs(offset) / 3600);
    put_padded(iso, ":", abs(offset) / 60 % 60);
    return fault;
}

const char *sr_written_time_read(sr_written_time *result, const char *text, sr_local_zone *zone,
                                 apr_pool_t *pool)
{
    sr_buffer *iso = sr_buffer_make(pool, 39);
    size_t digits = strspn(text, "0123456789");
    if (digits == SERIAL_DIGITS && strchr(".,", text[digits]))
        return "is a spreadsheet's count of days; format that column as dates such as 2030-03-04";
    const char *fault = put_named_date(iso, &text) ? NULL : put_date(iso, &text);
    bool is_date = !*text;
    if (fault)
        return fault;
    if (is_date)
        sr_put(iso, zone ? "T00:00:00" : "T00:00:00Z");
    else if (!put_time_of_day(iso, &text))
        return NO_TIME;
    if (*text)
        put_zone(iso, text);
    else if (zone || !is_date)
        fault = put_local_offset(iso, zone, is_date);
    result->text = iso->data;
    return fault || sr_time_parse(&result->time, iso->data) ? fault : NO_TIME;
}
