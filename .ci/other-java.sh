#!/bin/sh
# Runs the launcher and the smoke tests in a fresh clone with nothing beside it, and fails on any warning. It takes
# Java 25, or Java 17 where the full run had another.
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
    echo "other-java.sh: no JDK $1 was found; install one, or name it in JAVA$1_HOME" >&2
    return 1
}

version=17
! mvn --batch-mode --version | grep -q '^Java version: 17[.,]' || version=25
JAVA_HOME=$(jdk "$version")
export JAVA_HOME
log=$work/log
git clone --quiet "file://$project" "$work/bowfin"
cd "$work/bowfin"
# Format, lint and Javadoc do not depend on the Java, and the full run has checked them.
if ! { env -u DISPLAY ./bowfin samples/tour.pcapng >/dev/null &&
    mvn --batch-mode --no-transfer-progress -Dbowfin.tests=smoke --projects app --also-make test; } >"$log" 2>&1; then
    tail -n 100 "$log" >&2
    exit 1
fi
if grep -E '^.{0,8}(\[WARN|WARNING|.*VM warning)' "$log" >&2; then
    echo "other-java.sh: Java $version gave the warnings above" >&2
    exit 1
fi
grep -E 'Tests run: [1-9][0-9]*, [^-]*$' "$log"
echo "other-java.sh: passed on Java $version"
