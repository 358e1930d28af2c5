# shellcheck shell=bash
# The naive CPS conversion against the one by partial evaluation.

# Prints the atoms and lists in what a pass makes of a program: count_nodes PASS OPTION... PROGRAM
count_nodes() {
    "$THENCE" --dump "$@" |
        sed -E 's/#\\./c/g; s/"([^"\\]|\\.)*"/s/g; s/\(/ ( /g; s/\)/ /g' | wc -w
}

# Prints nodes, then the best seconds from source to lifted code and the best by the program's own
# timer with a warm cache: conversion_figures PROGRAM OPTION...
conversion_figures() {
    local program=$1 input=${1%.scm}.in round compile='' run=''
    shift
    [[ -f $input ]] || input=/dev/null
    empty_cache
    for ((round = 0; round <= ${RUNS:-3}; round++)); do
        timed "$THENCE" --stats "$@" "$program" <"$input" || return
        cmp -s "${program%.scm}.out" "$SCRATCH/out" ||
            complain "$program ($*) printed the wrong output" || return
        compile=$(least "$compile" "$(awk '
            /^(read|expand|cps|assign|translate|rename|optimize|close|lift) / { sum += $(NF - 1) }
            END { print sum / 1000 }' "$SCRATCH/err")")
        run=$(least "$run" "$(sed -n 's/^seconds: //p' "$SCRATCH/err" | tail -n 1)")
    done
    echo "$(count_nodes optimize "$@" "$program") $compile $run"
}

bench_conversions() {
    (($#)) || set -- "$BENCHES/programs"
    local programs program level partial naive
    mapfile -t programs < <(list_programs "$@")
    ((${#programs[@]})) || fail "There is no .scm file in: $*"
    for level in 0 2; do
        heading "--cps=partial, then --cps=naive, at -O$level"
        echo '| Program | Nodes | Naive | Compile, ms | Naive | Run, s | Naive |'
        echo '| --- | ---: | ---: | ---: | ---: | ---: | ---: |'
        for program in "${programs[@]}"; do
            partial=$(conversion_figures "$program" "-O$level" --cps=partial) &&
                naive=$(conversion_figures "$program" "-O$level" --cps=naive) &&
                echo "$(basename "$program" .scm) $partial $naive"
        done | awk '
            { printf "| %s | %d | %d | %.1f | %.1f | %.3f | %.3f |\n", $1, $2, $5, $3 * 1000, $6 * 1000, $4, $7 }
            { for (i = 2; i <= 4; i++) logs[i] += log($(i + 3) / $i) }
            END {
                if (NR) printf "| Naive ÷ partial, geometric mean | | %.2f | | %.2f | | %.2f |\n",
                    exp(logs[2] / NR), exp(logs[3] / NR), exp(logs[4] / NR)
            }'
    done
}
