#!/bin/sh
# Builds the example against the libraries that installed.sh put in the local Maven repository, and
# has Bowfin use its protocol.
set -eu
CDPATH='' cd -- "$(dirname -- "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for library in dissectors stacks; do
    jar --list --file "$library"/target/quick/*-sources.jar | grep -q '\.java$'
    jar --list --file "$library"/target/quick/*-javadoc.jar | grep -q 'package-summary\.html$'
done
mvn --batch-mode --no-transfer-progress --file example/pom.xml -Pchecks clean verify

export BOWFIN_PLUGINS="$PWD/example/target/knock.jar"
./bowfin connect knock --link sim,loss=10%,seed=7 --send README.md -w "$work/knock.pcapng"
./bowfin read "$work/knock.pcapng" -Y 'knock.type == BYE' | grep 'Knock .* BYE'
./bowfin conversations "$work/knock.pcapng" | grep "$(sha256sum <README.md | cut -d' ' -f1)"
./bowfin diagram "$work/knock.pcapng" -o "$work/knock.svg"
grep -q KNOCK "$work/knock.svg"
echo 'library.sh: passed'
