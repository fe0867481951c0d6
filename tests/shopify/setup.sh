#!/bin/sh
# Installs the tests' npm packages and Shopify's published schema under build/node/.
set -eu

SCHEMA_PACKAGE=@shopify/dev-mcp@1.16.0
SCHEMA=admin_2026-07.json.gz
SCHEMA_SHA256=5bcde995c89c59acdb2ee494378d96f45ce7378a16ec829a74b71d696a08ef19

root=$(CDPATH='' cd -- "$(dirname -- "$0")/../.." && pwd)
mkdir -p "$root/build/node"
cd "$root/build/node"

# Parallel test workers may all call this at once.
if command -v flock >/dev/null; then
    exec 9>.lock
    flock 9
fi

# An unprivileged user in a container often has no writable home.
export npm_config_cache="$PWD/.npm" npm_config_update_notifier=false

is_schema() {
    [ -f "$1" ] && [ "$(sha256sum <"$1" | cut -d' ' -f1)" = "$SCHEMA_SHA256" ]
}

# The stamp is written last, so an interrupted install is done again.
stamp=node_modules/.installed
wanted=$(cat "$root/tests/package.json" "$root/tests/package-lock.json" | sha256sum)
if [ ! -f "$stamp" ] || [ "$(cat "$stamp")" != "$wanted" ]; then
    cp -f "$root/tests/package.json" "$root/tests/package-lock.json" .
    npm ci --include=dev --ignore-scripts --no-audit --no-fund >&2
    echo "$wanted" >"$stamp"
fi

# Packed, not installed: only one file is needed, and its dependencies are large.
if ! is_schema "$SCHEMA"; then
    scratch=$(mktemp -d "$PWD/pack.XXXXXX")
    trap 'rm -rf "$scratch"' EXIT
    npm pack --loglevel=error --pack-destination "$scratch" "$SCHEMA_PACKAGE" >/dev/null
    tar -xzOf "$scratch"/*.tgz "package/dist/data/$SCHEMA" >"$scratch/$SCHEMA"
    if ! is_schema "$scratch/$SCHEMA"; then
        echo "$0: $SCHEMA in $SCHEMA_PACKAGE does not have the expected sha256" >&2
        exit 1
    fi
    mv -f "$scratch/$SCHEMA" "$SCHEMA"
fi
