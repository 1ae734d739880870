
# Other projects have a weave too, and one may have taken its place. That would have no git-weave.
[ -f "$weave_program" ] && [ -x "$weave_program" ] && [ -e "$weave_twin" ] &&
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
weave_find git-weave && exec "$weave_found" git "$@"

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
        [ -n "${WEAVE_GIT-}" ] && exec "$WEAVE_GIT" "$@"
        weave_find git && exec "$weave_found" "$@"
        ;;
esac
for weave_found in "$weave_git" /usr/local/bin/git /opt/homebrew/bin/git /usr/bin/git; do
    [ -x "$weave_found" ] && ! [ "$weave_found" -ef "$0" ] && exec "$weave_found" "$@"
done
weave_fail
