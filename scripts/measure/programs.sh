# shellcheck shell=bash
# The subcommands that run a set of programs and give a geometric mean.

# Prints the programs that the given files and folders stand for.
list_programs() {
    local path
    for path in "$@"; do
        if [[ -d $path ]]; then
            find "$path/" -maxdepth 1 -name '*.scm' | sort
        else
            echo "$path"
        fi
    done
}

# seconds_of own|process CONTENDER
seconds_of() {
    if [[ $1 == process ]]; then
        echo "${PROCESS[$2]}"
    elif [[ -n ${OWN[$2]} ]]; then
        echo "${OWN[$2]}"
    else
        complain "the program printed no 'seconds: X' line on standard error; try --measure process"
    fi
}

# compare own|process A A-TITLE B B-TITLE PATH...: a table of contender A against contender B.
compare() {
    local timer=$1 a=$2 a_title=$3 b=$4 b_title=$5 programs program name a_time b_time
    mapfile -t programs < <(list_programs "${@:6}")
    ((${#programs[@]})) || fail "There is no .scm file in: ${*:6}"
    for program in "${programs[@]}"; do
        name=$(basename "$program" .scm)
        if contest "$a $b" "$program" &&
            a_time=$(seconds_of "$timer" "$a") && b_time=$(seconds_of "$timer" "$b"); then
            printf '%s\t%s\t%s\t%s\t%s\n' "$name" "$a_time" "$b_time" "${PEAK[$a]}" "${PEAK[$b]}"
        else
            echo "$name"
        fi
    done | tabulate "$a_title" "$b_title"
}

tabulate() {
    # Without this, mawk waits for a full buffer before it prints the first row.
    local prompt=()
    [[ $(awk -W version 2>&1 </dev/null) != mawk* ]] || prompt=(-W interactive)
    awk "${prompt[@]}" -v a="$1" -v b="$2" -f "$ROOT/scripts/measure/table.awk"
}

bench_race() {
    (($#)) || set -- "$BENCHES/small" "$BENCHES/programs"
    local clock="the programs' own timers"
    [[ $MEASURE == own ]] || clock='whole-process time'
    heading "Thence ($MODE) against Chez Scheme, by $clock"
    compare "$MEASURE" "$MODE" Thence chez Chez "$@"
}

bench_tiers() {
    (($#)) || set -- "$BENCHES/programs"
    heading 'An empty cache against a warm one, by whole-process time'
    compare process cold Cold warm Warm "$@"
    heading "A warm cache against --jit=eager, by the programs' own timers"
    compare own warm Warm eager Eager "$@"
}

bench_repl() {
    (($#)) || set -- "$BENCHES/programs"
    heading "At the prompt against as a script, by the programs' own timers"
    compare own repl Prompt eager Script "$@"
}

bench_interpreter() {
    (($#)) || set -- "$BENCHES/small"
    heading "--jit=off against Gambit's interpreter, by whole-process time"
    RUNS=${RUNS:-1} compare process off Thence gsi gsi "$@"
}
