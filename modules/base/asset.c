#include "base/asset.h"

#include <string.h>

const sr_asset *sr_asset_find(const char *folder, const char *name)
{
    size_t length = strlen(folder);
    for (const sr_asset *asset = SR_ASSETS; asset->path; asset++) {
        if (strncmp(asset->path, folder, length) == 0 && asset->path[length] == '/' &&
            strcmp(asset->path + length + 1, name) == 0)
            return asset;
    }
    return NULL;
}
