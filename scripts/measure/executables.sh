# shellcheck shell=bash disable=SC2034  # BARE is read in common.sh.
# The subcommand that measures what `thence build` makes.

# build_and_run CACHE PROGRAM [ARG...]. The program is built only the first time.
build_and_run() {
    local executable
    executable=$SCRATCH/built-$1-$(cksum <"$2" | tr ' ' -)
    [[ -e $executable ]] ||
        THENCE_CACHE_DIR=$SCRATCH/$1 timed "$THENCE" build "$2" -o "$executable" </dev/null || return
    BUILT_BYTES=$(stat -c %s "$executable")
    timed "$executable" "${@:3}"
}

run_profiled() { build_and_run warm "$@"; }
run_built() { build_and_run empty "$@"; }

bench_executables() {
    (($#)) || set -- "$BENCHES/programs"
    heading 'An executable built after one run, against a warm cache, by whole-process time'
    compare process profiled Built warm Warm "$@"
    heading 'The same, built with no run'
    compare process built Built warm Warm "$@"

    local RUNS=${RUNS:-20} BARE=1
    figures 'Hello world as an executable'
    if contest 'built guile' "$BENCHES/probes/hello.scm"; then
        figure 'Start to exit, against Guile' ms "${PROCESS[built]}" "${PROCESS[guile]}"
        echo "| Its size | $((BUILT_BYTES / 1000)) KB | | |"
    else
        failed_figure 'Hello world'
    fi
}
