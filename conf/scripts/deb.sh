#!/bin/sh
# Builds the Debian package into $BUILD, from a copy of the sources under $BUILD/deb.
set -eu

build=${BUILD:-build}
package=libapache2-mod-subremove
version=$(sed -n 's/^#define SR_VERSION "\(.*\)"$/\1/p' modules/base/version.h)
tree=$build/deb/$package-$version

umask 022
rm -rf "$build/deb" "$build/$package"_*.deb
mkdir -p "$tree"
cp -R README.md Makefile mod_subremove.c modules conf htdocs docs "$tree"
mv "$tree/conf/debian" "$tree/debian"
cat >"$tree/debian/changelog" <<END
$package ($version) unstable; urgency=medium

  * mod_subremove $version.

 -- $(sed -n 's/^Maintainer: //p' conf/debian/control)  $(date -uR ${SOURCE_DATE_EPOCH:+-d "@$SOURCE_DATE_EPOCH"})
END

# The calling make's variables must not reach the package's own build.
(cd "$tree" && env -u MAKEFLAGS -u MAKELEVEL -u BUILD -u APXS -u DESTDIR -u CFLAGS -u LDFLAGS \
    dpkg-buildpackage --build=binary --no-sign)

file=${package}_${version}_$(dpkg --print-architecture).deb
mv "$build/deb/$file" "$build/$file"
case $build in /*) ;; *) build=./$build ;; esac
echo "Built the package. As root: apt-get install apache2 $build/$file"
