#!/bin/sh
# Runs every test and check. On Debian and its relatives it first installs the tools that are missing.
#
#   ./test.sh [--require-tools] [MAVEN OPTION...]
#
# With --require-tools, a tool that is still missing fails the run instead of skipping the tests that need it.
set -eu
CDPATH='' cd -- "$(dirname -- "$0")"
PATH=$PATH:/usr/sbin:/sbin

say() {
    printf 'test.sh: %s\n' "$1" >&2
}

fail() {
    say "$1"
    exit 1
}

# One line a tool: its Debian package, what is skipped without it, and a command that finds it.
each_tool() {
    "$1" fonts-dejavu-core 'the window tests' has_font
    "$1" libpangoft2-1.0-0 'the window tests' has_library libpangoft2-1.0.so
    "$1" tshark 'the comparisons with tshark and the editcap conversions' command -v tshark
    "$1" libpcap0.8 'the live capture tests' has_library libpcap.so
    "$1" iproute2 'the tests on virtual Ethernet links' command -v ip
    "$1" shellcheck 'the lint of the shell scripts' command -v shellcheck
}

# macOS and Windows have their own fonts and text layout; the capture tests look for libpcap there themselves.
is_linux() {
    [ "$(uname -s)" = Linux ]
}

has_font() {
    ! is_linux || find /usr/share/fonts /usr/local/share/fonts -name DejaVuSans.ttf | grep -q .
}

has_library() {
    ! is_linux || ldconfig -p | grep -qF "$1"
}

note_if_missing() {
    package=$1
    needed_by=$2
    shift 2
    if ! "$@" >/dev/null 2>&1; then
        missing="$missing $package"
        consequences="$consequences
  $package is missing: $needed_by cannot run"
    fi
}

find_missing() {
    missing=
    consequences=
    each_tool note_if_missing
}

is_missing() {
    case "$missing " in
        *" $1 "*) return 0 ;;
        *) return 1 ;;
    esac
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then
        "$@"
    elif ! command -v sudo >/dev/null; then
        return 1
    elif [ -t 0 ]; then
        sudo "$@"
    else
        sudo -n "$@"
    fi
}

install_missing() {
    say "installing$missing"
    # An unreachable extra source fails the update, yet the lists may still serve.
    as_root apt-get update -qq || true
    # shellcheck disable=SC2086 # a list of packages
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $missing >/dev/null ||
        say "could not install them; as root, run: apt-get install$missing"
}

# The diagram tests parse their exports with it.
install_mermaid() {
    if ! command -v npm >/dev/null; then
        say "npm is missing, so diagrams are not checked with Mermaid"
        return
    fi
    say "installing Mermaid into target/mermaid"
    npm install --prefix target/mermaid --no-audit --no-fund --ignore-scripts --loglevel=error \
        mermaid@11.17.2 jsdom@26.1.0 >/dev/null ||
        say "could not install Mermaid, so diagrams are not checked with it"
}

lint_scripts() {
    find . -name target -prune -o -name .git -prune -o -type f -name '*.sh' \
        -exec shellcheck --external-sources bowfin .ci/run installer/src/main/files/bin/bowfin \
        installer/src/main/files/debian/postinst installer/src/main/files/debian/prerm {} +
}

report_skipped() {
    skipped=$(sed -n 's/.*Skipped: \([1-9][0-9]*\),.* in \(.*\)/  \1 in \2/p' ./*/target/surefire-reports/*.txt 2>/dev/null) || true
    [ -z "$skipped" ] || say "tests skipped:
$skipped"
    [ -z "$missing" ] || say "not everything ran (the names are Debian's packages):$consequences"
}

require_tools=false
if [ "${1:-}" = --require-tools ]; then
    require_tools=true
    shift
fi

# shellcheck source=config/toolchain.sh
. config/toolchain.sh
require_toolchain

find_missing
if [ -n "$missing" ] && [ -f /etc/debian_version ]; then
    install_missing
    find_missing
fi
if [ -n "$missing" ]; then
    ! "$require_tools" || fail "every tool is required in this run:$consequences"
    say "going on without$missing"
fi
if is_missing fonts-dejavu-core || is_missing libpangoft2-1.0-0; then
    set -- '-Dsurefire.excludes=**/app/ui/**,**/*$*' "$@"
fi

is_missing shellcheck || lint_scripts
mvn --batch-mode --quiet clean
install_mermaid
# Tests read bowfin.requireTools to choose between skipping and failing when their tool is missing.
mvn --batch-mode --no-transfer-progress "-Dbowfin.requireTools=$require_tools" "$@" verify
# The launcher makes a build of its own, which no test covers.
./bowfin --version

report_skipped
say passed
