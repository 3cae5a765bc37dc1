#!/usr/bin/env bash
# usage: scripts/fuzz.sh TIME PACKAGE...
#
# Runs each fuzz target of the packages in turn, as go test takes only one at a
# time. It goes on after a failure, and names those that failed at the end.
set -euo pipefail

listing=$(go test -list '^Fuzz' "${@:2}") || { echo "$listing" >&2 && exit 1; }
targets=() failed=()
# A package's targets come first, and then "ok PACKAGE".
while read -r word package _; do
	[[ $word == Fuzz* ]] && targets+=("$word")
	[[ $word == ok ]] || continue
	for target in "${targets[@]}"; do
		echo "== $package $target"
		go test -run '^$' -fuzz "^$target\$" -fuzztime "$1" "$package" </dev/null || failed+=("$package $target")
	done
	targets=()
done <<<"$listing"
((${#failed[@]} == 0)) || { printf 'FAILED: %s\n' "${failed[@]}" >&2 && exit 1; }
