#include "base/time/time_zone.h"

#include <apr_lib.h>
#include <apr_strings.h>
#include <fcntl.h>
#include <unicode/ucal.h>
#include <unicode/ustring.h>
#include <unistd.h>

#include "base/time/timestamp.h"
#include "base/time/tzif.h"

#define FOLDER "/usr/share/zoneinfo/"

enum {
    MAX_NAME = 64,
    MAX_FILE_BYTES = 16384 /* four times the largest */
};

/* Each part starts with a capital. That keeps out .. and the folder's own localtime and right/. */
static bool is_zone_name(const char *name)
{
    for (const char *at = name; *at; at++) {
        bool starts_part = at == name || at[-1] == '/';
        if (starts_part ? !apr_isupper(*at) : !apr_isalnum(*at) && !strchr("/_+-", *at))
            return false;
    }
    return *name && strlen(name) < MAX_NAME;
}

static bool offset_from_file(int *offset, const char *name, apr_time_t time)
{
    char path[sizeof FOLDER + MAX_NAME];
    unsigned char file[MAX_FILE_BYTES];
    if (!is_zone_name(name))
        return false;
    apr_snprintf(path, sizeof path, FOLDER "%s", name);
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return false;
    ssize_t length = read(fd, file, sizeof file);
    close(fd);
    return length > 0 && sr_tzif_offset(offset, file, (size_t)length, apr_time_sec(time));
}

/* ICU would take a name that it does not know for UTC. */
static bool find_in_icu(UChar zone[MAX_NAME], const char *name)
{
    UChar given[MAX_NAME];
    int32_t length = 0;
    UBool is_iana = false;
    UErrorCode status = U_ZERO_ERROR;
    u_strFromUTF8(given, MAX_NAME, &length, name, -1, &status);
    ucal_getCanonicalTimeZoneID(given, length, zone, MAX_NAME, &is_iana, &status);
    return status == U_ZERO_ERROR && is_iana;
}

static bool offset_from_icu(int *offset, const UChar *zone, apr_time_t time)
{
    UErrorCode status = U_ZERO_ERROR;
    UCalendar *calendar = ucal_open(zone, -1, "", UCAL_GREGORIAN, &status);
    apr_time_t milliseconds = apr_time_as_msec(time);
    ucal_setMillis(calendar, (UDate)milliseconds, &status);
    *offset = (ucal_get(calendar, UCAL_ZONE_OFFSET, &status) +
               ucal_get(calendar, UCAL_DST_OFFSET, &status)) /
              1000;
    ucal_close(calendar);
    return U_SUCCESS(status);
}

/* ICU is asked first, so that reading a shop's rules rarely depends on opening a file. */
bool sr_time_zone_is_known(const char *name)
{
    UChar zone[MAX_NAME];
    return find_in_icu(zone, name) || offset_from_file(&(int){0}, name, 0);
}

bool sr_time_zone_offset(int *offset, const char *name, apr_time_t time)
{
    UChar zone[MAX_NAME];
    char usual_name[MAX_NAME];
    if (offset_from_file(offset, name, time))
        return true;
    if (!find_in_icu(zone, name))
        return false;
    UErrorCode status = U_ZERO_ERROR;
    u_strToUTF8(usual_name, MAX_NAME, NULL, zone, -1, &status);
    return (status == U_ZERO_ERROR && offset_from_file(offset, usual_name, time)) ||
           offset_from_icu(offset, zone, time);
}

const char *sr_date_in_zone(apr_time_t time, const char *name, apr_pool_t *pool)
{
    int offset = 0;
    if (!sr_time_zone_offset(&offset, name, time))
        return NULL;
    return apr_pstrndup(pool, sr_time_text(time + apr_time_from_sec(offset), pool), SR_DATE_LENGTH);
}

/* Of the offsets around a change of clocks, the one that puts it in that day. */
apr_time_t sr_day_start_in_zone(apr_time_t midnight, const char *name)
{
    int before = 0;
    int then = 0;
    if (!sr_time_zone_offset(&before, name, midnight - apr_time_from_sec(86400)) ||
        !sr_time_zone_offset(&then, name, midnight - apr_time_from_sec(before)))
        return midnight;
    apr_time_t start = midnight - apr_time_from_sec(then);
    int at_start = then;
    sr_time_zone_offset(&at_start, name, start);
    return at_start == then ? start : midnight - apr_time_from_sec(before);
}
