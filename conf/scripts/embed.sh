#!/bin/sh
# Prints C source that embeds the named files: see modules/base/asset.h.
set -eu

echo '#include "base/asset.h"'
index=0
for file; do
    echo "static const unsigned char DATA_${index}[] = {"
    od -An -v -tu1 "$file" | sed 's/ *\([0-9][0-9]*\)/\1,/g'
    echo '0};'
    index=$((index + 1))
done

echo 'const sr_asset SR_ASSETS[] = {'
index=0
for file; do
    echo "{\"$file\", (const char *)DATA_$index, sizeof DATA_$index - 1},"
    index=$((index + 1))
done
echo '{NULL, NULL, 0}};'
