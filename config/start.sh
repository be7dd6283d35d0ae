# shellcheck shell=sh disable=SC2154
# The end of every launcher: starts the JVM. The launcher sets root, java, jar and archive.

# The window and live links need short pauses. The other commands need only to end soon.
batch=
collector=
case ${1:-} in
    read | -r | -nr | check | conversations | reports | extract | diagram | fields)
        batch=@$root/config/batch.options
        # The JVM refuses to start if two collectors are named.
        case "${JAVA_OPTS:-} ${JDK_JAVA_OPTIONS:-} ${JAVA_TOOL_OPTIONS:-} ${_JAVA_OPTIONS:-}" in
            *-XX:+Use*GC*) ;;
            *) collector=-XX:+UseParallelGC ;;
        esac
        ;;
esac

if [ -n "${BOWFIN_PLUGINS:-}" ]; then
    set -- -cp "$jar:$BOWFIN_PLUGINS" dev.bowfin.app.Main "$@"
else
    set -- -Dbowfin.builtInOnly=true -cp "$jar" dev.bowfin.app.Main "$@"
fi
[ -n "$batch" ] || set -- --enable-native-access=ALL-UNNAMED "$@"

set -f
# shellcheck disable=SC2086 # JAVA_OPTS is a list of words
exec "$java" \
    "@$root/config/jvm.options" ${batch:+"$batch"} $collector \
    "-XX:SharedArchiveFile=$archive" \
    "-Djava.util.logging.config.file=$root/config/logging.properties" \
    "-Dbowfin.root=$root" \
    ${JAVA_OPTS:-} "$@"
