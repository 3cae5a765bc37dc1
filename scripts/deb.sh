#!/usr/bin/env bash
# usage: scripts/deb.sh NFPM COMMAND...
#
# Packs the commands in dist/bin into dist/proxproj_VERSION_ARCH.deb, for the
# release of Debian or Ubuntu that they were built on.
set -euo pipefail
umask 022

nfpm=$1
shift
root=dist/root
doc=$root/usr/share/doc/proxproj

# Go's v1.2.4-0.20260102-abc comes before v1.2.4, as does Debian's 1.2.4~0.20260102.abc.
debian_version() {
	local version
	version=$("dist/bin/$1" --version | awk 'NR == 1 { print $2 }')
	[[ $version == v* ]] || version=v0.0.0-devel
	version=${version/-/\~}
	echo "${version#v}" | tr - .
}

# dpkg-shlibdeps finds the packages of the linked libraries, in their least
# versions that have the symbols used. It insists on a source package's layout.
dependencies() (
	cd "$root"
	mkdir debian DEBIAN
	touch debian/control
	dpkg-shlibdeps --warnings=1 -O "${@/#/$PWD/usr/bin/}" | sed -n 's/^shlibs:Depends=//p'
)

# The commands contain Go's library and other modules, whose licences go with them.
copyright() {
	cat LICENSE
	printf '\n\nThe Go standard library\n\n'
	cat "$(go env GOROOT)/LICENSE" 2>/dev/null || echo "See https://go.dev/LICENSE."
	go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' "${@/#/./cmd/}" | sort -u |
		while read -r module dir; do
			printf '\n\n%s\n\n' "$module"
			(cd "$dir" && find . -type f -regextype posix-extended -iregex '\./(licen[cs]e|copying|notice).*' -exec cat {} +)
		done
}

rm -rf "$root" dist/*.deb
trap 'rm -rf "$root"' EXIT
scripts/install.sh install dist/bin "$root/usr" "$@" >/dev/null
gzip -9n "$root"/usr/share/man/man1/*
mkdir -p "$doc"
cp -R README.md docs "$doc"
copyright "$@" >"$doc/copyright"

DEB_VERSION=$(debian_version "$1")
DEB_ARCH=$(dpkg --print-architecture)
DEB_DEPENDS=$(dependencies "$@")
DEB_MAINTAINER="${DEBFULLNAME:-The proxproj authors} <${DEBEMAIL:-root@localhost}>"
export DEB_VERSION DEB_ARCH DEB_DEPENDS DEB_MAINTAINER
"$nfpm" package --config scripts/nfpm.yaml --packager deb --target dist/
