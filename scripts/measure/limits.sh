# shellcheck shell=bash
# The subcommands that measure what must stay bounded.

bench_memory() {
    local name='100 million allocating rounds'
    figures 'Peak memory'
    if contest 'cold chez' "$BENCHES/probes/tail-loop.scm"; then
        figure "$name, against Chez" MB "${PEAK[cold]}" "${PEAK[chez]}"
    else
        failed_figure "$name"
    fi
    name='Recursion 10 million deep'
    if contest 'cold chez' "$BENCHES/probes/deep-recursion.scm"; then
        figure "$name, against Chez" MB "${PEAK[cold]}" "${PEAK[chez]}"
        figure "$name, its time against Chez" s "${PROCESS[cold]}" "${PROCESS[chez]}"
    else
        failed_figure "$name"
    fi
}

# eval_contest 'CONTENDER...' COUNT, where COUNT is a multiple of four.
eval_contest() {
    cp "$BENCHES/probes/eval.scm" "$SCRATCH/eval.scm"
    # Expression n yields n, except that in each four, one yields 6 more and one 1 less.
    echo $(($2 * ($2 - 1) / 2 + $2 * 5 / 4)) >"$SCRATCH/eval.out"
    contest "$1" "$SCRATCH/eval.scm" "$2"
}

bench_eval() {
    local fewer
    figures 'Small, different expressions through eval'
    if eval_contest 'cold guile_r7rs' 10000; then
        figure '10,000, against Guile' ms "${PROCESS[cold]}" "${PROCESS[guile_r7rs]}"
    else
        failed_figure '10,000, against Guile'
    fi
    if RUNS=1 eval_contest cold 100000 && fewer=${PEAK[cold]} && RUNS=1 eval_contest cold 1000000; then
        figure 'Peak memory for a million, against 100,000' MB "${PEAK[cold]}" "$fewer"
    else
        failed_figure 'A million'
    fi
}

bench_soak() {
    local forms=${FORMS:-100000} sizes
    [[ $forms =~ ^[1-9][0-9]*00$ ]] || usage_error "FORMS takes a multiple of 100, but is '$forms'"
    figures "$forms forms at the prompt, with redefinitions"
    awk -v forms="$forms" -f "$ROOT/scripts/measure/soak.awk" >"$SCRATCH/soak.scm"
    if TIMEOUT=$((TIMEOUT + forms / 20)) run_repl "$SCRATCH/soak.scm"; then
        mapfile -t sizes < <(grep -x '[0-9]*' "$SCRATCH/out")
        figure 'Resident at the end, against after a tenth' MB $((sizes[1] / 1024)) $((sizes[0] / 1024))
        echo "| Kept for each form | $(((sizes[1] - sizes[0]) * 1024 / (forms - forms / 10))) bytes | | |"
    else
        failed_figure 'The session'
    fi
}
