# shellcheck shell=bash disable=SC2034  # BARE and ELAPSED are read in common.sh.
# The subcommand that compares this build with another, whose path is in OTHER.

run_other_warm() { THENCE_CACHE_DIR=$SCRATCH/other_warm timed "$OTHER" "$@"; }
run_other_cold() { THENCE=$OTHER run_cold "$@"; }
run_other_repl() { THENCE=$OTHER run_repl "$@"; }
run_other_talk() { THENCE=$OTHER run_talk "$@"; }

# Sends the prompt one line of a file at a time, and waits for a line in answer to each. ELAPSED is
# the mean for a line after the first, which pays for the start.
run_talk() {
    local lines line answer start='' answers=() micros
    mapfile -t lines <"$1"
    empty_cache
    coproc PROMPT { timeout "$TIMEOUT" "$THENCE" 2>"$SCRATCH/err"; }
    local pid=$! to=${PROMPT[1]} from=${PROMPT[0]}
    # A prompt that has died must not take this shell with it.
    trap '' PIPE
    for line in "${lines[@]}"; do
        { echo "$line" >&"$to" && read -r answer <&"$from"; } || break
        answers+=("$answer")
        start=${start:-${EPOCHREALTIME/./}}
    done
    trap - PIPE
    micros=$(((${EPOCHREALTIME/./} - ${start:-0}) / (${#lines[@]} - 1)))
    printf -v ELAPSED '%d.%06d' $((micros / 1000000)) $((micros % 1000000))
    MEGABYTES=0
    printf '%s\n' "${answers[@]}" >"$SCRATCH/out"
    exec {to}>&-
    wait "$pid" || complain "the prompt of $THENCE ended with status $?"
}

# build_figure NAME CONTENDER PROGRAM
build_figure() {
    if contest "$2 other_$2" "$3"; then
        figure "$1" ms "${PROCESS[$2]}" "${PROCESS[other_$2]}"
    else
        failed_figure "$1"
    fi
}

builds_starting() {
    local RUNS=${RUNS:-100} BARE=1
    build_figure 'Hello world, start to exit' cold "$BENCHES/probes/hello.scm"
    build_figure 'A 300-line script, start to exit' cold "$BENCHES/probes/script.scm"
    echo '(+ 1 2)' >"$SCRATCH/sum.scm"
    echo 3 >"$SCRATCH/sum.out"
    build_figure 'One sum piped to the prompt, start to exit' repl "$SCRATCH/sum.scm"
}

builds_answering() {
    local RUNS=${RUNS:-10} line
    seq 0 100 | tee "$SCRATCH/sums.out" >"$SCRATCH/calls.out"
    for line in {0..100}; do echo "(+ $line 0)"; done >"$SCRATCH/sums.scm"
    for line in {0..100}; do echo "$(definition "$line") (- (f$line $line) $line)"; done >"$SCRATCH/calls.scm"
    build_figure 'A sum, from the line sent to the answer read' talk "$SCRATCH/sums.scm"
    build_figure 'A definition and its call, likewise' talk "$SCRATCH/calls.scm"
}

bench_against() {
    (($#)) || set -- "$BENCHES/programs"
    figures "$THENCE against $OTHER: start-up and the prompt"
    builds_starting
    builds_answering
    heading 'With a warm cache, by whole-process time'
    compare process warm This other_warm Other "$@"
    heading 'With an empty cache, by whole-process time'
    compare process cold This other_cold Other "$@"
}
