#include "base/time/time_zone.h"

#include <apr_strings.h>
#include <unicode/ucal.h>
#include <unicode/ustring.h>

#include "base/time/timestamp.h"

enum {
    MAX_NAME = 64
};

/* ICU would take a name that it does not know for UTC. */
static bool find_zone(UChar zone[MAX_NAME], const char *name)
{
    UChar given[MAX_NAME];
    int32_t length = 0;
    UBool is_iana = false;
    UErrorCode status = U_ZERO_ERROR;
    u_strFromUTF8(given, MAX_NAME, &length, name, -1, &status);
    ucal_getCanonicalTimeZoneID(given, length, zone, MAX_NAME, &is_iana, &status);
    return status == U_ZERO_ERROR && is_iana;
}

bool sr_time_zone_is_known(const char *name)
{
    UChar zone[MAX_NAME];
    return find_zone(zone, name);
}

const char *sr_date_in_zone(apr_time_t time, const char *name, apr_pool_t *pool)
{
    UChar zone[MAX_NAME];
    UErrorCode status = U_ZERO_ERROR;
    if (!find_zone(zone, name))
        return NULL;
    UCalendar *calendar = ucal_open(zone, -1, "", UCAL_GREGORIAN, &status);
    apr_time_t milliseconds = apr_time_as_msec(time);
    ucal_setMillis(calendar, (UDate)milliseconds, &status);
    int32_t offset = ucal_get(calendar, UCAL_ZONE_OFFSET, &status);
    offset += ucal_get(calendar, UCAL_DST_OFFSET, &status);
    ucal_close(calendar);
    if (U_FAILURE(status))
        return NULL;
    return apr_pstrndup(pool, sr_time_text(time + apr_time_from_msec(offset), pool),
                        SR_DATE_LENGTH);
}
