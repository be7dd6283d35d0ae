# shellcheck shell=sh disable=SC2154
# The end of every launcher: starts the JVM. The launcher sets root, java, jar and archive.

if [ -n "${BOWFIN_PLUGINS:-}" ]; then
    set -- --enable-native-access=ALL-UNNAMED -cp "$jar:$BOWFIN_PLUGINS" dev.bowfin.app.Main "$@"
else
    set -- -jar "$jar" "$@"
fi

set -f
# shellcheck disable=SC2086 # JAVA_OPTS is a list of words
exec "$java" \
    "@$root/config/jvm.options" \
    "-XX:SharedArchiveFile=$archive" \
    "-Djava.util.logging.config.file=$root/config/logging.properties" \
    "-Dbowfin.root=$root" \
    ${JAVA_OPTS:-} "$@"
