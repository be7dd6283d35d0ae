#!/bin/sh
# Runs the README's two commands in a fresh clone with nothing beside it, on Java 17 and 25, and fails on any warning.
set -eu
CDPATH='' cd -- "$(dirname -- "$0")/.."
project=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Prints the home of a JDK of this version: the one that JAVA17_HOME or JAVA25_HOME names, or else one of the system's.
jdk() {
    for home in "$(printenv "JAVA$1_HOME" || true)" /usr/lib/jvm/*; do
        if [ -x "$home/bin/javac" ] && grep -qs "^JAVA_VERSION=\"$1[.\"]" "$home/release"; then
            echo "$home"
            return
        fi
    done
    if command -v micromamba >/dev/null; then
        micromamba create --yes --quiet --override-channels --channel conda-forge --prefix "$work/jdk$1" "openjdk=$1" >&2
        echo "$work/jdk$1/lib/jvm"
        return
    fi
    echo "clone.sh: no JDK $1 was found; install one, or name it in JAVA$1_HOME" >&2
    return 1
}

[ $# -gt 0 ] || set -- 17 25
for version; do
    JAVA_HOME=$(jdk "$version")
    export JAVA_HOME
    log=$work/$version.log
    git clone --quiet "file://$project" "$work/$version/bowfin"
    cd "$work/$version/bowfin"
    if ! { env -u DISPLAY ./bowfin samples/tour.pcapng >/dev/null && ./test.sh; } >"$log" 2>&1; then
        tail -n 100 "$log" >&2
        exit 1
    fi
    if grep -E '^.{0,8}(\[WARN|WARNING|.*VM warning|test.sh: (tests skipped|not everything))' "$log" >&2; then
        echo "clone.sh: Java $version gave the warnings above" >&2
        exit 1
    fi
    echo "clone.sh: passed on Java $version"
done
