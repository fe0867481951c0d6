#!/bin/sh
# Installs whichever Debian packages are missing for the named purposes: packages.sh build test
set -eu

packages_for() {
    case $1 in
    # apache2-bin and not apache2, so that no system service starts.
    build) echo gcc make libc6-dev pkgconf apache2-bin apache2-dev libaprutil1-dbd-sqlite3 libjansson-dev \
        libsqlite3-dev libpq-dev libcurl4-openssl-dev libssl-dev libicu-dev libzstd-dev \
        libutf8proc-dev ca-certificates curl tzdata ;;
    test) echo libcmocka-dev python3-pytest python3-pytest-xdist python3-aiosmtpd \
        python3-jsonschema openssl chromium fonts-dejavu-core libapache2-mod-security2 modsecurity-crs \
        firefox-esr php-cli php-sqlite3 sqlite3 apache2-utils libapache2-mod-auth-openidc jq
        command -v npm >/dev/null || echo nodejs npm ;;
    demo) echo sqlite3 ;;
    fuzz) echo clang libclang-rt-dev ;;
    postgres) echo libaprutil1-dbd-pgsql
        ls /usr/lib/postgresql/*/bin/initdb >/dev/null 2>&1 || echo postgresql ;;
    lint) echo clang-format clang-tidy flake8 shellcheck ;;
    bench) echo wrk jq python3 ;;
    deb) echo build-essential debhelper dpkg-dev lintian ;;
    *) echo "$0: no packages are known for $1" >&2 && exit 2 ;;
    esac
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# The tests start PostgreSQL servers of their own, so its package is told, for this one
# installation, not to create and start the system's cluster.
hold_back_system_cluster() {
    settings=/etc/postgresql-common/createcluster.d/subremove-no-cluster.conf
    trap 'as_root rm -f "$settings"' EXIT
    trap 'exit 1' HUP INT TERM
    as_root install -d -m 755 /etc/postgresql-common "${settings%/*}"
    echo 'create_main_cluster = false' | as_root tee "$settings" >/dev/null
    as_root chmod 644 "$settings"
}

wanted=
for purpose; do
    wanted="$wanted $(packages_for "$purpose")"
done

if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed for you; $0 lists what is needed." >&2
    exit 0
fi

missing=
for package in $wanted; do
    case "$missing " in *" $package "*) continue ;; esac
    dpkg-query -Wf '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing the missing Debian packages:$missing"
if ! as_root true; then
    echo "That needs root, and sudo is missing or refused. As root, run:" >&2
    echo "  apt-get update && apt-get install --no-install-recommends$missing" >&2
    exit 1
fi
case "$missing " in *" postgresql "*) hold_back_system_cluster ;; esac
# One unreachable source should not stop packages that come from the others.
as_root apt-get update -qq || echo "apt-get update failed; trying with the lists at hand." >&2
# shellcheck disable=SC2086 # one word for each package
as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends --no-remove $missing
