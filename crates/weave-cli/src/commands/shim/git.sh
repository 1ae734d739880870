
# Only what may be a blame goes to weave, so that whatever has become of that, the rest of git works.
weave_answers=false
for weave_word; do
    case $weave_word in blame | annotate) weave_answers=true ;; esac
done

# Other projects have a weave too, and one may have taken its place. That would have no git-weave.
$weave_answers && [ -f "$weave_program" ] && [ -s "$weave_program" ] && [ -x "$weave_program" ] &&
    [ -e "$weave_twin" ] &&
    exec "$weave_program" git "$@"

# weave has moved or is gone. It may be on PATH under the name that no other program has.
weave_find() {
    weave_rest=$PATH:
    while [ -n "$weave_rest" ]; do
        weave_found=${weave_rest%%:*}/$1
        case $weave_rest in
            /*) [ -f "$weave_found" ] && [ -x "$weave_found" ] && ! [ "$weave_found" -ef "$0" ] && return ;;
        esac
        weave_rest=${weave_rest#*:}
    done
    return 1
}
$weave_answers && weave_find git-weave && exec "$weave_found" git "$@"

weave_fail() {
    echo "fatal: $0 stands in for git, and finds no real one on PATH; set WEAVE_GIT" >&2
    exit 127
}

# The next git may be another shim or a wrapper, and lead back here. So the rounds are counted.
export WEAVE_SHIM_ROUNDS="${WEAVE_SHIM_ROUNDS-}x"
case $WEAVE_SHIM_ROUNDS in
    xxxxxxxxxxxxxxxxxxxxxxxx*) weave_fail ;;
    xxxxxxxxxxxxxxxx*) weave_git= ;;
    xxxxxxxx*) ;;
    *)
        if [ -n "${WEAVE_GIT-}" ]; then
            command -v "$WEAVE_GIT" >/dev/null && exec "$WEAVE_GIT" "$@"
            echo "fatal: cannot run git as $WEAVE_GIT, which WEAVE_GIT names" >&2
            exit 127
        fi
        weave_find git && exec "$weave_found" "$@"
        ;;
esac
for weave_found in "$weave_git" /usr/local/bin/git /opt/homebrew/bin/git /usr/bin/git; do
    [ -x "$weave_found" ] && ! [ "$weave_found" -ef "$0" ] && exec "$weave_found" "$@"
done
weave_fail
