#!/usr/bin/env bash
# usage: scripts/install.sh install|uninstall BIN PREFIX COMMAND...
#
# Copies the commands from BIN to PREFIX, with the man page and completions that
# each prints from its own flags, or removes them.
set -euo pipefail
umask 022

action=$1 bin=$2 prefix=$3
shift 3

# Only Debian's zsh looks in vendor-completions, and only under /usr.
zsh=site-functions
if [[ $prefix == */usr && -f /etc/debian_version ]]; then zsh=vendor-completions; fi

# place PATH PRINTER... writes what PRINTER prints to PATH under the prefix.
place() {
	local path=$prefix/$1
	rm -f "$path" # and not overwrite, since the command may be running
	if [[ $action == install ]]; then
		mkdir -p "${path%/*}"
		"${@:2}" >"$path"
	fi
}

for name; do
	if [[ $action == install && ! -x $bin/$name ]]; then
		echo "$bin/$name is not built. Run make first, without sudo." >&2
		exit 1
	fi
done
for name; do
	place "bin/$name" cat "$bin/$name"
	place "share/man/man1/$name.1" "$bin/$name" --generate man
	place "share/bash-completion/completions/$name" "$bin/$name" --generate bash
	place "share/zsh/$zsh/_$name" "$bin/$name" --generate zsh
	place "share/fish/vendor_completions.d/$name.fish" "$bin/$name" --generate fish
done
place share/proxproj/bgsub-slurm.sh cat scripts/slurm/bgsub-slurm.sh
if [[ $action == install ]]; then
	(cd "$prefix" && chmod 755 "${@/#/bin/}" share/proxproj/bgsub-slurm.sh)
else
	rmdir "$prefix/share/proxproj" 2>/dev/null || true
fi
echo "${action^}ed $* under $prefix."
