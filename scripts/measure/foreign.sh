# shellcheck shell=bash
# The subcommand that measures calls of C.

run_chez_cbrt() { run_chez_script "$BENCHES/peers/chez-cbrt.ss"; }

bench_ffi() {
    local name="20 million calls of cbrt, against Chez's foreign-procedure"
    figures 'Calling C'
    if contest 'warm chez_cbrt' "$BENCHES/probes/cbrt.scm"; then
        figure "$name" ms "${OWN[warm]}" "${OWN[chez_cbrt]}"
    else
        failed_figure "$name"
    fi
}
