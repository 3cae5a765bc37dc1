#!/usr/bin/env bash
# usage: scripts/chroot.sh SUITE COMMAND...
#
# Runs COMMAND, as root, in a copy of the checkout on a bare Debian: debootstrap's
# smallest system with make and this machine's Go. The system is removed afterwards,
# unless CHROOTS names a folder to keep it in. MIRROR names Debian's archive.
#
# No folder of this machine is mounted in the system: what it needs is copied. Its
# own mounts are in a namespace that has ended before anything is removed.
set -euo pipefail
export PATH=$PATH:/usr/sbin

fail() {
	echo "${0##*/}: $1" >&2
	exit 1
}

# bootstrap ROOT SUITE MIRROR
bootstrap() {
	debootstrap --variant=minbase --include=make "$2" "$1" ${3:+"$3"} >"$1.log" 2>&1 ||
		fail "debootstrap failed: $(tail -n 5 "$1.log")"
	printf '#!/bin/sh\nexit 101\n' >"$1/usr/sbin/policy-rc.d" # packages start no services
	chmod +x "$1/usr/sbin/policy-rc.d"
	echo force-unsafe-io >"$1/etc/dpkg/dpkg.cfg.d/unsafe-io"
	touch "$1/.bootstrapped"
}

# enter ROOT GOROOT SETTING... COMMAND... takes the sources from standard input.
enter() {
	local root=$1
	exec 3<"$root"
	flock 3 # a kept system runs one command at a time
	rm -rf "$root/src" "$root/opt/go"
	mkdir "$root/src"
	tar -x --no-same-owner -C "$root/src"
	cp -RL --preserve=timestamps "$2" "$root/opt/go"
	# The system reaches the network as this machine does.
	cp -L --remove-destination /etc/{hosts,resolv.conf,ssl/certs/ca-certificates.crt} "$root/etc/"
	apt-config dump | sed -n '/^Acquire::https\?::Proxy/Ip' >"$root/etc/apt/apt.conf.d/proxy"
	echo 'Acquire::https::CAInfo "/etc/ca-certificates.crt";' >"$root/etc/apt/apt.conf.d/certificates"
	mount -t proc proc "$root/proc"
	mount -t sysfs -o ro sysfs "$root/sys"
	mount -t tmpfs tmpfs "$root/dev/shm"
	mount -t devpts -o newinstance,ptmxmode=666 devpts "$root/dev/pts"
	chroot "$root" env -i -C /src HOME=/root LANG=C.UTF-8 PATH=/opt/go/bin:/usr/sbin:/usr/bin \
		SSL_CERT_FILE=/etc/ca-certificates.crt "${@:3}" </dev/null 3<&-
}

# isolated, below, calls the two above as the first process of a new tree.
if (($$ == 1)) && [[ ${1-} == bootstrap || ${1-} == enter ]]; then
	trap 'exit 130' INT TERM # which the first process of a tree otherwise ignores
	"$@"
	exit
fi

if (($# < 2)) || [[ ! $1 =~ ^[a-z]+$ ]]; then
	echo "usage: $0 SUITE COMMAND..." >&2
	exit 2
fi
suite=$1
shift
git rev-parse --git-dir >/dev/null || fail "the files to copy are those that Git lists, so this needs a checkout"
settings=("GOPROXY=$(go env GOPROXY)" "GOSUMDB=$(go env GOSUMDB)")
for name in {http,https,no}_proxy {HTTP,HTTPS,NO}_PROXY; do
	[[ -z ${!name-} ]] || settings+=("$name=${!name}")
done
sudo=()
[[ $(id -u) == 0 ]] || sudo=(sudo)
isolated() { "${sudo[@]}" env "${settings[@]}" unshare --mount --propagation private --pid --fork --kill-child "$0" "$@"; }

if [[ -n ${CHROOTS-} ]]; then
	mkdir -p "$CHROOTS"
	folder=$(realpath "$CHROOTS")
else
	folder=$(mktemp -d /var/tmp/proxproj.XXXXXX)
	trap '"${sudo[@]}" rm -rf --one-file-system "$folder"' EXIT
fi
root=$folder/$suite

if [[ ! -e $root/.bootstrapped ]]; then
	[[ ! -e $root ]] || fail "$root is not a whole system of this script's making; remove it, or name another folder in CHROOTS"
	echo "== Making a bare Debian $suite in $root"
	isolated bootstrap "$root" "$suite" "${MIRROR-}"
fi

echo "== $suite: $*"
git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - |
	isolated enter "$root" "$(go env GOROOT)" "${settings[@]}" "$@"
