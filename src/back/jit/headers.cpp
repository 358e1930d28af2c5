// Runs clang on a user's C, which sees the real file system, and reads types from its AST.
// headers.rs is the other side of this interface.
#include "clang/AST/ASTConsumer.h"
#include "clang/AST/ASTContext.h"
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

// Describes each `typedef __typeof__(X) thence_probe_N` as an S-expression. The notation for types
// is that of runtime/src/foreign/recipe.rs.
struct Probes : ASTConsumer {
    Listener listener;
    ASTContext *ast = nullptr;
    std::string text;
    llvm::raw_string_ostream out{text};

    explicit Probes(Listener listener) : listener(listener) {}

    void HandleTranslationUnit(ASTContext &context) override {
        ast = &context;
        if (context.getDiagnostics().hasErrorOccurred())
            return;
        for (Decl *declaration : context.getTranslationUnitDecl()->decls()) {
            auto *probe = dyn_cast<TypedefDecl>(declaration);
            if (probe && probe->getName().starts_with("thence_probe_")) {
                text.clear();
                describe(probe->getUnderlyingType());
                listener.tell(PROBE, text);
            }
        }
    }

    void describe(QualType type) {
        bool is_expression = isa<TypeOfExprType>(type.getTypePtr());
        const RecordDecl *record = type->getAsRecordDecl();
        if (is_expression && type->isFunctionType()) {
            out << "(function " << (is_variadic(type) ? "#t" : "#f");
            signature(type);
        } else if (is_expression) {
            out << "(value";
            value(type->isArrayType() ? ast->getArrayDecayedType(type) : type);
        } else if (record && !type->isIncompleteType()) {
            out << "(record";
            value(type);
            for (Decl *member : record->getDefinition()->decls())
                if (auto *nested = dyn_cast<IndirectFieldDecl>(member))
                    field(nested->getAnonField());
                else if (auto *direct = dyn_cast<FieldDecl>(member))
                    field(direct);
        } else {
            out << "(type";
            name(type);
        }
        out << ")";
    }

    void field(const FieldDecl *field) {
        if (field->getName().empty())
            return;
        QualType type = field->getType();
        out << " (\"" << field->getName() << "\" " << (type.isConstant(*ast) ? "#f" : "#t");
        if (field->isBitField() && !type->isBooleanType())
            integer(type, field->getBitWidthValue(*ast));
        else
            value(type);
        out << ")";
    }

    static bool is_variadic(QualType function) {
        auto *prototype = function->getAs<FunctionProtoType>();
        return prototype && prototype->isVariadic();
    }

    void signature(QualType function) {
        value(function->castAs<FunctionType>()->getReturnType());
        if (auto *prototype = function->getAs<FunctionProtoType>())
            for (QualType parameter : prototype->getParamTypes())
                value(parameter);
    }

    void value(QualType type) {
        if (type->isVoidType()) {
            out << " (void)";
        } else if (type->isBooleanType()) {
            out << " (bool)";
        } else if (type->isIntegerType() && size(type) <= 8) {
            integer(type, ast->getIntWidth(type));
        } else if (type->isRealFloatingType() && size(type) >= 4 && !type->isFloat128Type()) {
            out << " (real " << size(type) * 8 << ")";
        } else if (type->isFunctionPointerType() && !is_variadic(type->getPointeeType())) {
            out << " (callback";
            name(type->getPointeeType());
            signature(type->getPointeeType());
            out << ")";
        } else if (type->isPointerType()) {
            QualType target = type->getPointeeType();
            // With no size it takes no bytevector, which is aligned to only eight bytes.
            bool is_strict = size(target) && ast->getTypeAlign(target) > 64 && !target->isRealFloatingType();
            sized(target.isConstQualified() ? "const-pointer" : "pointer", target, is_strict ? 0 : size(target));
        } else if (type->isArrayType()) {
            sized("array", ast->getBaseElementType(type), size(type));
        } else if (type->isRecordType() && !type->isIncompleteType()) {
            out << " (struct";
            name(type);
            out << " " << size(type) << " " << ast->getTypeAlign(type) / 8 << ")";
        } else {
            sized("other", type, 0);
        }
    }

    void integer(QualType type, unsigned bits) {
        out << (type->isSignedIntegerOrEnumerationType() ? " (signed " : " (unsigned ") << bits << ")";
    }

    void sized(const char *kind, QualType named, uint64_t bytes) {
        out << " (" << kind;
        name(named);
        out << " " << bytes << ")";
    }

    // The name by which pointers are matched, so `char **` and `const char **` have the same.
    void name(QualType type) {
        std::string stars;
        for (; type->isPointerType() && !type->isFunctionPointerType(); type = type->getPointeeType())
            stars += "*";
        PrintingPolicy policy = ast->getPrintingPolicy();
        policy.AnonymousTagLocations = false;
        out << " \"" << type.getCanonicalType().getUnqualifiedType().getAsString(policy);
        out << (stars.empty() ? "" : " ") << stars << "\"";
    }

    uint64_t size(QualType type) {
        bool is_known = !type->isIncompleteType() && !type->isFunctionType() && type->isConstantSizeType();
        return is_known ? ast->getTypeSize(type) / 8 : 0;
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
            return std::make_unique<Probes>(listener);
        generator = CreateLLVMCodeGen(clang.getDiagnostics(), name, &clang.getVirtualFileSystem(),
                                      clang.getHeaderSearchOpts(), clang.getPreprocessorOpts(),
                                      clang.getCodeGenOpts(), *context);
        return std::unique_ptr<ASTConsumer>(generator);
    }

    void EndSourceFileAction() override {
        if (generator && !getCompilerInstance().getDiagnostics().hasErrorOccurred())
            module = generator->ReleaseModule();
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
