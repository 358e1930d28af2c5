// Runs clang on a user's C, which sees the real file system, and reads types from its AST.
// headers.rs is the other side of this interface.
#include "probes.h"

#include "clang/AST/ASTConsumer.h"
#include "clang/CodeGen/ModuleBuilder.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendAction.h"
#include "clang/Lex/PreprocessorOptions.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/VirtualFileSystem.h"

using namespace clang;

namespace {

enum Topic { PROBE, PATH, FAULT, PLACE, INCLUDED_AT };

struct Listener {
    void *state;
    void (*hear)(void *state, Topic, const char *text, size_t size, unsigned line, unsigned column);

    void tell(Topic topic, StringRef text, unsigned line = 0, unsigned column = 0) const {
        hear(state, topic, text.data(), text.size(), line, column);
    }
};

// Tells of every path that clang tries, since a header that appears later may hide another.
struct WatchedFiles : llvm::vfs::ProxyFileSystem {
    Listener listener;

    explicit WatchedFiles(Listener listener)
        : ProxyFileSystem(llvm::vfs::getRealFileSystem()), listener(listener) {}

    llvm::ErrorOr<llvm::vfs::Status> status(const Twine &path) override {
        listener.tell(PATH, path.str());
        return ProxyFileSystem::status(path);
    }

    llvm::ErrorOr<std::unique_ptr<llvm::vfs::File>> openFileForRead(const Twine &path) override {
        listener.tell(PATH, path.str());
        return ProxyFileSystem::openFileForRead(path);
    }
};

struct FirstError : DiagnosticConsumer {
    Listener listener;

    explicit FirstError(Listener listener) : listener(listener) {}

    void HandleDiagnostic(DiagnosticsEngine::Level level, const Diagnostic &diagnostic) override {
        DiagnosticConsumer::HandleDiagnostic(level, diagnostic);
        if (level < DiagnosticsEngine::Error || NumErrors > 1)
            return;
        SmallString<128> message;
        diagnostic.FormatDiagnostic(message);
        listener.tell(FAULT, message);
        if (!diagnostic.hasSourceManager())
            return;
        SourceManager &sources = diagnostic.getSourceManager();
        PresumedLoc place = sources.getPresumedLoc(diagnostic.getLocation());
        for (Topic topic = PLACE; place.isValid(); topic = INCLUDED_AT) {
            listener.tell(topic, place.getFilename(), place.getLine(), place.getColumn());
            place = sources.getPresumedLoc(place.getIncludeLoc());
        }
    }
};

struct Probes : ASTConsumer {
    Listener listener;
    Preprocessor &macros;

    Probes(Listener listener, Preprocessor &macros) : listener(listener), macros(macros) {}

    void HandleTranslationUnit(ASTContext &context) override {
        if (context.getDiagnostics().hasErrorOccurred())
            return;
        for (Decl *declaration : context.getTranslationUnitDecl()->decls())
            if (auto *alias = dyn_cast<TypedefDecl>(declaration); Probe::is_one(alias))
                listener.tell(PROBE, Probe(context, macros).describe(alias->getUnderlyingType()));
    }
};

struct Action : ASTFrontendAction {
    Listener listener;
    llvm::LLVMContext *context;
    CodeGenerator *generator = nullptr;
    llvm::Module *module = nullptr;

    Action(Listener listener, llvm::LLVMContext *context) : listener(listener), context(context) {}

    std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance &clang, StringRef name) override {
        if (!context)
            return std::make_unique<Probes>(listener, clang.getPreprocessor());
        generator = CreateLLVMCodeGen(clang.getDiagnostics(), name, &clang.getVirtualFileSystem(),
                                      clang.getHeaderSearchOpts(), clang.getPreprocessorOpts(),
                                      clang.getCodeGenOpts(), *context);
        return std::unique_ptr<ASTConsumer>(generator);
    }

    void EndSourceFileAction() override {
        if (!generator || getCompilerInstance().getDiagnostics().hasErrorOccurred())
            return;
        module = generator->ReleaseModule();
        // Whatever the C says, what it does not define may be too far away for a short offset.
        for (llvm::GlobalValue &global : module->global_values())
            if (global.isDeclaration()) {
                global.setVisibility(llvm::GlobalValue::DefaultVisibility);
                global.setDSOLocal(false);
            }
    }
};

} // namespace

// With a context, returns an unoptimised module; with none, describes the probes. The last
// argument names the source. A failure is told to the listener.
extern "C" LLVMModuleRef thence_read_c(LLVMContextRef context, const char *const *arguments,
                                       size_t count, const char *source, size_t size,
                                       Listener listener) {
    CompilerInstance clang;
    clang.createDiagnostics(new FirstError(listener));
    clang.setVerboseOutputStream(llvm::nulls());
    if (!CompilerInvocation::CreateFromArgs(clang.getInvocation(), {arguments, count},
                                            clang.getDiagnostics()))
        return nullptr;
    ProcessWarningOptions(clang.getDiagnostics(), clang.getDiagnosticOpts());
    auto text = llvm::MemoryBuffer::getMemBufferCopy(StringRef(source, size));
    clang.getPreprocessorOpts().addRemappedFile(arguments[count - 1], text.release());
    clang.getPreprocessorOpts().DisablePragmaDebugCrash = true;
    clang.createFileManager(llvm::makeIntrusiveRefCnt<WatchedFiles>(listener));
    Action action(listener, llvm::unwrap(context));
    clang.ExecuteAction(action);
    return llvm::wrap(action.module);
}
