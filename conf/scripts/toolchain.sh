#!/bin/sh
# Names whatever the build needs and cannot find: toolchain.sh APXS COMPILER [FLAG...]
set -eu

apxs=$1
shift
missing=

lacks() {
    missing="$missing  $1 (Debian: $2)\n"
}

command -v "$apxs" >/dev/null || lacks "$apxs; APXS=PATH names another" apache2-dev
if command -v "$1" >/dev/null; then
    for need in jansson.h:libjansson-dev sqlite3.h:libsqlite3-dev \
        curl/curlver.h:libcurl4-openssl-dev openssl/opensslv.h:libssl-dev \
        unicode/uvernum.h:libicu-dev libpq-fe.h:libpq-dev zstd.h:libzstd-dev \
        utf8proc.h:libutf8proc-dev; do
        echo "#include <${need%:*}>" | "$@" -E -x c - >/dev/null 2>&1 ||
            lacks "the header ${need%:*}" "${need#*:}"
    done
else
    lacks "the C compiler $1" gcc
fi
[ -n "$missing" ] || exit 0

printf 'The build cannot find:\n%b' "$missing" >&2
echo 'On Debian, "conf/scripts/packages.sh build" installs all that it needs.' >&2
exit 1
