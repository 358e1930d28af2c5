// What inkwell cannot do: run clang, give an object file to an execution engine, and outlive a
// fatal error.
// shim.rs is the other side of this interface.
#include "clang/Basic/TargetInfo.h"
#include "clang/CodeGen/ModuleBuilder.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendAction.h"
#include "clang/Frontend/TextDiagnosticPrinter.h"
#include "llvm/ExecutionEngine/ExecutionEngine.h"
#include "llvm/IR/Module.h"
#include "llvm/Object/ObjectFile.h"
#include "llvm/Support/PrettyStackTrace.h"
#include "llvm/Support/TargetSelect.h"
#include "llvm/Support/VirtualFileSystem.h"

#include <csetjmp>

using namespace llvm;

namespace {

struct Bytes {
    const char *start;
    size_t size;
    std::unique_ptr<MemoryBuffer> copy() const {
        return MemoryBuffer::getMemBufferCopy(StringRef(start, size));
    }
};

// Stops at IR. Clang's own actions would go on to set up a target machine and a pass manager.
struct EmitModule : clang::ASTFrontendAction {
    LLVMContext &context;
    clang::CodeGenerator *generator = nullptr;
    Module *module = nullptr;

    explicit EmitModule(LLVMContext &context) : context(context) {}

    std::unique_ptr<clang::ASTConsumer> CreateASTConsumer(clang::CompilerInstance &clang,
                                                          StringRef name) override {
        generator = clang::CreateLLVMCodeGen(
            clang.getDiagnostics(), name, &clang.getVirtualFileSystem(), clang.getHeaderSearchOpts(),
            clang.getPreprocessorOpts(), clang.getCodeGenOpts(), context);
        return std::unique_ptr<clang::ASTConsumer>(generator);
    }

    void EndSourceFileAction() override {
        if (!getCompilerInstance().getDiagnostics().hasErrorOccurred())
            module = generator->ReleaseModule();
    }
};

thread_local std::jmp_buf *way_out;
thread_local char *last_words;

// If this returns, LLVM ends the process.
void on_fatal_error(void *, const char *reason, bool) {
    if (way_out) {
        last_words = strdup(reason);
        std::longjmp(*way_out, 1);
    }
    fprintf(stderr, "error: a fault in LLVM: %s\n", reason);
}

} // namespace

extern "C" {

// From constructors.ld. A program linked without it has run the constructors at start-up.
using Constructor = void (*)();
extern __attribute__((weak)) Constructor thence_constructors_start[], thence_constructors_end[];

void thence_construct_llvm() {
    for (Constructor *next = thence_constructors_start; next != thence_constructors_end; next++)
        (*next)();
    install_fatal_error_handler(on_fatal_error);
    InitializeNativeTarget();
    InitializeNativeTargetAsmPrinter();
    InitializeNativeTargetAsmParser();
}

// Returns null, or a message for LLVMDisposeMessage if LLVM gave up the work midway.
char *thence_guard(void (*work)(void *), void *state) {
    std::jmp_buf here, *const outer = way_out;
    const void *const trace = SavePrettyStackState();
    if (setjmp(here)) {
        way_out = outer;
        RestorePrettyStackState(trace);
        return last_words;
    }
    way_out = &here;
    work(state);
    way_out = outer;
    return nullptr;
}

// Returns a message for LLVMDisposeMessage with a symbol on each line, and `?` before a weak one.
char *thence_undefined_symbols(Bytes object) {
    std::string lines;
    auto buffer = object.copy();
    if (auto file = expectedToStdOptional(object::ObjectFile::createObjectFile(*buffer)))
        for (const object::SymbolRef &symbol : (*file)->symbols()) {
            uint32_t flags = expectedToStdOptional(symbol.getFlags()).value_or(0);
            StringRef name = expectedToStdOptional(symbol.getName()).value_or("");
            if (flags & object::SymbolRef::SF_Undefined && !name.empty())
                lines += (flags & object::SymbolRef::SF_Weak ? "?" : "") + name.str() + "\n";
        }
    return strdup(lines.c_str());
}

// Turns C into an unoptimised module, or returns null and a message for LLVMDisposeMessage.
// The source and the header are the only files that clang can see.
LLVMModuleRef thence_compile_c(LLVMContextRef context, const char *const *arguments, size_t count,
                               Bytes header, Bytes source, char **error) {
    std::string diagnostics;
    raw_string_ostream stream(diagnostics);
    clang::CompilerInstance clang;
    clang.createDiagnostics(new clang::TextDiagnosticPrinter(stream, &clang.getDiagnosticOpts()));
    clang.setVerboseOutputStream(stream);

    auto files = makeIntrusiveRefCnt<vfs::InMemoryFileSystem>();
    files->setCurrentWorkingDirectory("/");
    files->addFile("thence.h", 0, header.copy());
    files->addFile("unit.c", 0, source.copy());

    EmitModule action(*unwrap(context));
    if (clang::CompilerInvocation::CreateFromArgs(clang.getInvocation(), {arguments, count},
                                                  clang.getDiagnostics())) {
        clang::ProcessWarningOptions(clang.getDiagnostics(), clang.getDiagnosticOpts());
        clang.createFileManager(files);
        clang.ExecuteAction(action);
    }
    if (!action.module)
        *error = strdup(diagnostics.c_str());
    return wrap(action.module);
}

// Copies an object file's sections into the engine's memory and relocates them. Returns null, or
// a message for LLVMDisposeMessage.
char *thence_link_object(LLVMExecutionEngineRef reference, Bytes object, const char *symbol) {
    auto buffer = object.copy();
    auto file = object::ObjectFile::createObjectFile(buffer->getMemBufferRef());
    if (!file)
        return strdup(toString(file.takeError()).c_str());
    ExecutionEngine *engine = unwrap(reference);
    engine->addObjectFile({std::move(*file), std::move(buffer)});
    // The first look-up links. Unlike finalizeObject, it leaves the engine's empty module alone.
    engine->getGlobalValueAddress(symbol);
    return engine->hasError() ? strdup(engine->getErrorMessage().c_str()) : nullptr;
}

} // extern "C"
