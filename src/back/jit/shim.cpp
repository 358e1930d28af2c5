// What inkwell cannot do: run clang, and give an object file to an execution engine.
// shim.rs is the other side of this interface.
#include "clang/Basic/TargetInfo.h"
#include "clang/CodeGen/ModuleBuilder.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendAction.h"
#include "clang/Frontend/TextDiagnosticPrinter.h"
#include "llvm/ExecutionEngine/ExecutionEngine.h"
#include "llvm/IR/Module.h"
#include "llvm/Object/ObjectFile.h"
#include "llvm/Support/VirtualFileSystem.h"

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

} // namespace

extern "C" {

// From constructors.ld. A program linked without it has run the constructors at start-up.
using Constructor = void (*)();
extern __attribute__((weak)) Constructor thence_constructors_start[], thence_constructors_end[];

void thence_construct_llvm() {
    for (Constructor *next = thence_constructors_start; next != thence_constructors_end; next++)
        (*next)();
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
