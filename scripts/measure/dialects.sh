# shellcheck shell=bash
# pLisp against Scheme. NAME.lisp is the same program as NAME.scm beside it.

# Only pLisp's prompt shows a value for a definition.
run_plisp() {
    empty_cache && timed "$THENCE" --dialect plisp <"${1%.scm}.lisp" &&
        sed -i '/^#<FUNCTION /d' "$SCRATCH/out"
}

bench_dialects() {
    (($#)) || set -- "$BENCHES/dialects"
    heading 'pLisp against Scheme, both piped to the prompt, by whole-process time'
    compare process plisp pLisp repl Scheme "$@"
}
