# shellcheck shell=bash disable=SC2034  # BARE is read in common.sh.
# The subcommand that measures images and saved objects. PAIRS sets the size.

run_image() { run_cold --image "$SCRATCH/small.image" "$@"; }
run_object() { run_warm "$@" "$SCRATCH/pairs.object"; }
run_fasl() { run_chez_script "$BENCHES/peers/chez-fasl.ss" "${@:2}" "$SCRATCH/pairs.fasl"; }

image_start_up() {
    local RUNS=${RUNS:-20} BARE=1 name='Hello world from a small image, against none'
    if run_cold "$BENCHES/probes/small-image.scm" "$SCRATCH/small.image" &&
        contest 'image cold' "$BENCHES/probes/hello.scm"; then
        figure "$name" ms "${PROCESS[image]}" "${PROCESS[cold]}"
    else
        failed_figure "$name"
    fi
}

# pairs_contest 'CONTENDER...' ACTION SHAPE COUNT
pairs_contest() {
    cp "$BENCHES/probes/pairs.scm" "$SCRATCH/pairs.scm"
    echo "$4" >"$SCRATCH/pairs.out"
    contest "$1" "$SCRATCH/pairs.scm" "${@:2}"
}

# Chez's reader recurs on the C stack, so deep data can be too much for it.
chez_copes() {
    local action
    for action in save load; do
        timeout "$TIMEOUT" chezscheme --script "$BENCHES/peers/chez-fasl.ss" "$action" "$@" \
            "$SCRATCH/pairs.fasl" </dev/null || return
    done &>/dev/null
}

# pairs_figures SHAPE COUNT
pairs_figures() {
    local action name contenders='object fasl'
    local -A seconds megabytes
    chez_copes "$@" || contenders=object
    for action in save load; do
        pairs_contest object "$action" "$1" $(($2 / 10)) || return
        seconds[$action]=${OWN[object]} megabytes[$action]=${PEAK[object]}
    done
    for action in save load; do
        pairs_contest "$contenders" "$action" "$@" || return
        name="${action^} $2 pairs, $1"
        if [[ $contenders == object ]]; then
            echo "| $name, against Chez | | Chez fails | |"
        else
            figure "$name, against Chez" ms "${OWN[object]}" "${OWN[fasl]}"
        fi
        figure "$name, against a tenth as many" ms "${OWN[object]}" "${seconds[$action]}"
        figure "$name, peak memory against a tenth as many" MB "${PEAK[object]}" "${megabytes[$action]}"
    done
}

bench_images() {
    local shape
    figures 'Images and saved objects'
    image_start_up
    for shape in list nested tree; do
        pairs_figures "$shape" "${PAIRS:-10000000}" || failed_figure "Pairs, $shape"
    done
}
