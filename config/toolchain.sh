# shellcheck shell=sh
# Sourced by ./bowfin and ./test.sh, which define fail MESSAGE.

# Fails, naming the package to install, unless Maven and a JDK of version 17 or later are present.
require_toolchain() {
    javac=${JAVA_HOME:+$JAVA_HOME/bin/}javac
    jdk_remedy="install default-jdk (Debian, Ubuntu), java-latest-openjdk-devel (Fedora) or openjdk (Homebrew)"

    if ! javac_version=$("$javac" -version 2>&1 </dev/null); then
        [ -z "${JAVA_HOME:-}" ] || fail "JAVA_HOME ($JAVA_HOME) holds no JDK; correct or unset it, or $jdk_remedy"
        fail "no JDK found; $jdk_remedy"
    fi
    javac_version=${javac_version##*javac }
    [ "${javac_version%%[!0-9]*}" -ge 17 ] ||
        fail "JDK $javac_version is older than 17; set JAVA_HOME to a newer one, or $jdk_remedy"

    command -v mvn >/dev/null ||
        fail "Maven not found; install the package maven (Debian, Ubuntu, Fedora, Homebrew), version 3.8 or later"
}
