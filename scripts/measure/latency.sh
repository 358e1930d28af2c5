# shellcheck shell=bash disable=SC2034  # BARE is read in common.sh.
# The subcommands that measure how long a user waits: at the prompt, at start-up, on long sources.

definition() { echo "(define (f$1 x) (if (< x $1) (* x x) (+ x $1)))"; }

# 5,025 definitions, with the clock read around the fifty nearest line 50 and line 5,000.
prompt_session() {
    local line
    echo '(jiffies-per-second)'
    for ((line = 1; line <= 5025; line++)); do
        definition "$line"
        case $line in 25 | 75 | 4975 | 5025) echo '(current-jiffy)' ;; esac
    done
}

# Sets EARLY, LATE and CLANG, each the least seconds for one definition.
measure_prompt() {
    local round spawn early late
    prompt_session >"$SCRATCH/session.scm"
    timed "$THENCE" --print-c-header </dev/null || return
    cp "$SCRATCH/out" "$SCRATCH/thence.h"
    { definition 50 && echo ':dump-c f50'; } >"$SCRATCH/dump.scm"
    run_repl "$SCRATCH/dump.scm" || return
    cp "$SCRATCH/out" "$SCRATCH/f50.c"

    EARLY='' LATE='' CLANG=''
    for ((round = 0; round < ${RUNS:-3}; round++)); do
        run_repl "$SCRATCH/session.scm" || return
        read -r early late < <(awk '{ t[NR] = $1 }
            END { if (NR == 5) print (t[3] - t[2]) / t[1] / 50, (t[5] - t[4]) / t[1] / 50 }' "$SCRATCH/out") ||
            complain 'the prompt should have printed five numbers' || return
        EARLY=$(least "$EARLY" "$early") LATE=$(least "$LATE" "$late")
        for ((spawn = 0; spawn < 5; spawn++)); do
            BARE=1 timed clang-19 -O2 -c "$SCRATCH/f50.c" -o "$SCRATCH/f50.o" || return
            CLANG=$(least "$CLANG" "$ELAPSED")
        done
    done
}

bench_prompt() {
    figures 'The prompt'
    if measure_prompt; then
        figure 'A one-line definition, against clang-19 -O2 -c on its C' ms "$EARLY" "$CLANG"
        figure 'Line 5,000, against line 50' ms "$LATE" "$EARLY"
    else
        failed_figure 'A one-line definition'
    fi
}

bench_startup() {
    local RUNS=${RUNS:-20} BARE=1 chez
    figures 'Start-up from an empty cache'
    if ! contest 'cold guile chez_script' "$BENCHES/probes/hello.scm"; then
        failed_figure 'Hello world'
        return
    fi
    chez=${PROCESS[chez_script]}
    figure 'Hello world, against Guile' ms "${PROCESS[cold]}" "${PROCESS[guile]}"
    if contest cold "$BENCHES/probes/script.scm"; then
        figure "A 300-line script, against Chez's hello world" ms "${PROCESS[cold]}" "$chez"
    else
        failed_figure 'A 300-line script'
    fi
}

# Generates a program of $1 KB, with Chez's output beside it, and prints its path.
long_source() {
    local path=$SCRATCH/source-$1.scm
    awk -v bytes=$(($1 * 1000)) -f "$ROOT/scripts/measure/source.awk" >"$path"
    chezscheme --script "$path" >"${path%.scm}.out"
    echo "$path"
}

bench_frontend() {
    local short
    figures 'Long sources, from an empty cache'
    if contest cold "$(long_source 100)" && short=${PROCESS[cold]} &&
        contest cold "$(long_source 1000)"; then
        figure '1 MB, against 100 KB' ms "${PROCESS[cold]}" "$short"
    else
        failed_figure '1 MB, against 100 KB'
    fi
    if contest 'cold chez_script' "$(long_source 500)"; then
        figure '500 KB, against Chez' ms "${PROCESS[cold]}" "${PROCESS[chez_script]}"
    else
        failed_figure '500 KB, against Chez'
    fi
}
