# shellcheck shell=bash disable=SC2034  # The variables set here are read by the other files.
# Running, timing and checking one command, and contests between several.

BENCHES=$ROOT/benches
TIMEOUT=300
MODE=warm
MEASURE=own
RUNS=

# The best figures of the last contest, by contender: seconds, seconds and megabytes.
declare -A OWN PROCESS PEAK

# Reports a failure, which makes the whole run's status 1.
complain() {
    echo "FAILED: $*" >&2
    touch "$SCRATCH/failed"
    return 1
}

# Runs a command with its output in $SCRATCH/{out,err}, and sets ELAPSED (seconds) and MEGABYTES.
# With BARE set it skips the time limit and the memory, whose wrappers cost two milliseconds.
timed() {
    local wrappers=(/usr/bin/time -q -f %M -o "$SCRATCH/peak" timeout --foreground "$TIMEOUT")
    [[ -z ${BARE-} ]] || wrappers=()
    local status=0 kilobytes=0 start=${EPOCHREALTIME/./}
    "${wrappers[@]}" "$@" >"$SCRATCH/out" 2>"$SCRATCH/err" || status=$?
    local micros=$((${EPOCHREALTIME/./} - start))
    printf -v ELAPSED '%d.%06d' $((micros / 1000000)) $((micros % 1000000))
    [[ -n ${BARE-} ]] || kilobytes=$(<"$SCRATCH/peak")
    MEGABYTES=$(((kilobytes + 512) / 1024))
    case $status in
        0) ;;
        124) complain "$* took more than $TIMEOUT s" ;;
        *) complain "$* ended with status $status"$'\n'"$(head -n 10 "$SCRATCH/err")" ;;
    esac
}

empty_cache() { rm -rf "$THENCE_CACHE_DIR"; }

# The contenders. Each takes a program and its arguments.
run_warm() { THENCE_CACHE_DIR=$SCRATCH/warm timed "$THENCE" "$@"; }
run_cold() { empty_cache && timed "$THENCE" "$@"; }
run_eager() { timed "$THENCE" --jit=eager --no-cache "$@"; }
run_off() { timed "$THENCE" --jit=off --no-cache "$@"; }
run_repl() { empty_cache && timed "$THENCE" <"$1"; }
run_chez() { timed chezscheme --script "$BENCHES/peers/chez-r7rs.ss" "$@"; }
run_chez_script() { timed chezscheme --script "$@"; }
run_guile() { timed guile --no-auto-compile "$@"; }
run_guile_r7rs() { timed guile --r7rs --no-auto-compile "$@"; }
run_gsi() { timed gsi "$BENCHES/peers/gambit-r7rs.scm" "$@"; }

# Prints the lesser of two numbers, of which the first may be empty.
least() { awk -v a="$1" -v b="$2" 'BEGIN { print (a == "" || b + 0 < a + 0) ? b : a }'; }

# contest 'CONTENDER...' PROGRAM [ARG...]: the contenders take turns, and each output is checked.
contest() {
    local contenders round who program=$2
    read -ra contenders <<<"$1"
    shift
    local expected=${program%.scm}.out input=${program%.scm}.in
    [[ -f $input ]] || input=/dev/null
    rm -rf "$SCRATCH/warm" "$SCRATCH/other_warm" "$SCRATCH/expected"
    [[ -f $expected ]] || expected=$SCRATCH/expected
    OWN=() PROCESS=() PEAK=()

    for who in "${contenders[@]}"; do
        [[ $who != *warm ]] || "run_$who" "$@" <"$input" || return
    done
    for ((round = 0; round < ${RUNS:-3}; round++)); do
        for who in "${contenders[@]}"; do
            "run_$who" "$@" <"$input" || return
            [[ -f $expected ]] || cp "$SCRATCH/out" "$expected"
            cmp -s "$expected" "$SCRATCH/out" ||
                complain "$program ($who) printed the wrong output"$'\n'"$(diff "$expected" "$SCRATCH/out" | head -n 10)" ||
                return
            OWN[$who]=$(least "${OWN[$who]-}" "$(sed -n 's/^seconds: //p' "$SCRATCH/err" | tail -n 1)")
            PROCESS[$who]=$(least "${PROCESS[$who]-}" "$ELAPSED")
            PEAK[$who]=$((MEGABYTES > ${PEAK[$who]-0} ? MEGABYTES : ${PEAK[$who]-0}))
        done
    done
}

heading() { printf '\n## %s\n\n' "$*"; }

# Starts a table whose rows `figure` prints.
figures() {
    heading "$1"
    echo '| Figure | Thence | Compared with | Ratio |'
    echo '| --- | ---: | ---: | ---: |'
}

# figure NAME UNIT OURS THEIRS. Times come in seconds, whatever unit they are shown in.
figure() {
    awk -v name="$1" -v unit="$2" -v ours="$3" -v theirs="$4" 'BEGIN {
        scale = unit == "ms" ? 1000 : 1
        amount = (unit ~ /B$/ ? "%d " : "%.2f ") unit
        printf "| %s | " amount " | " amount " | %.2f |\n", name, ours * scale, theirs * scale, ours / theirs
    }'
}

failed_figure() { echo "| $1 | failed | | |"; }
