/* Takes the static constructors of clang and LLVM out of process start-up, so that a program that
 * compiles nothing does not pay for them. thence_construct_llvm in shim.cpp runs them.
 * With PROVIDE, a program that has no LLVM in it gets no empty section, which lld refuses. */
SECTIONS {
    .llvm_constructors : {
        PROVIDE(thence_constructors_start = .);
        KEEP(*libLLVM*.a:*(.init_array))
        KEEP(*libclang*.a:*(.init_array))
        PROVIDE(thence_constructors_end = .);
    }
} INSERT AFTER .init_array;
