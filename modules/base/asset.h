/* Files that the build embeds: the console, mail templates, migrations and GraphQL operations. */
#ifndef SR_BASE_ASSET_H
#define SR_BASE_ASSET_H

#include <stddef.h>

typedef struct sr_asset {
    const char *path; /* from the top of the source tree */
    const char *data; /* NUL-terminated */
    size_t length;
} sr_asset;

/* Generated; ends with a NULL path. */
extern const sr_asset SR_ASSETS[];

/* NULL if there is none. */
const sr_asset *sr_asset_find(const char *folder, const char *name);

#endif
