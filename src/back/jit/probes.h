// Describes `typedef __typeof__(X) thence_probe_N` as an S-expression, for headers.cpp. The
// notation for types is that of the runtime's foreign/recipe.rs.
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/Expr.h"
#include "clang/AST/TypeLoc.h"
#include "clang/Lex/Preprocessor.h"

namespace clang {

class Probe {
  public:
    static bool is_one(const TypedefDecl *alias) {
        return alias && alias->getName().starts_with("thence_probe_");
    }

    Probe(ASTContext &ast, Preprocessor &macros) : ast(ast), macros(macros) {}

    std::string describe(QualType type) {
        auto *expression = dyn_cast<TypeOfExprType>(type.getTypePtr());
        if (expression && type->isFunctionType()) {
            auto *named = dyn_cast<DeclRefExpr>(expression->getUnderlyingExpr()->IgnoreParens());
            auto *prototype = type->getAs<FunctionProtoType>();
            out << "(function " << (prototype && prototype->isVariadic() ? "#t" : "#f");
            signature(type, named ? dyn_cast<DeclaratorDecl>(named->getDecl()) : nullptr, false);
        } else if (expression) {
            // Text keeps its size, since it need not end in a zero.
            auto *array = ast.getAsArrayType(type);
            bool is_text = array && array->getElementType()->isCharType() && size(type);
            out << "(value";
            value(array && !is_text ? ast.getArrayDecayedType(type) : type);
        } else if (QualType whole = has_one_item(type) ? ast.getBaseElementType(type) : type;
                   whole->isRecordType() && !whole->isIncompleteType()) {
            out << "(record";
            value(whole);
            members(whole->getAsRecordDecl()->getDefinition());
        } else {
            out << "(type";
            name(type);
        }
        return text + ")";
    }

  private:
    ASTContext &ast;
    Preprocessor &macros;
    std::string text;
    llvm::raw_string_ostream out{text};

    // What a name or a path such as `a.b[0]` leads to.
    struct Member {
        const FieldDecl *field = nullptr;
        QualType type;
        bool is_const = false, is_last = true;
        std::string path;
    };

    void members(const RecordDecl *record) {
        for (Decl *declaration : record->decls()) {
            auto *named = dyn_cast<ValueDecl>(declaration);
            if (Member found; named && enter(found, record, named->getIdentifier()))
                member(named->getName(), found, false);
        }
        // A header may give a nested field a short name, as `st_mtime` is for `st_mtim.tv_sec`.
        std::map<StringRef, Member> sorted;
        for (auto &[macro, _] : macros.macros()) {
            SmallVector<Token> tokens;
            SmallVector<const IdentifierInfo *> active;
            if (Member found, own; expand(macro, tokens, active) && follow(found, record, tokens) &&
                                   !enter(own, record, macro))
                sorted[macro->getName()] = found;
        }
        for (auto &[macro, found] : sorted)
            member(macro, found, true);
    }

    void member(StringRef name, const Member &member, bool is_macro) {
        out << " (\"" << name << "\" " << (member.is_const ? "#f" : "#t");
        QualType type = member.type;
        unsigned bits = member.field->isBitField() ? member.field->getBitWidthValue(ast) : 0;
        if (!type->isBooleanType() && (bits || (type->isIntegerType() && size(type) > 8))) {
            bits = bits ? bits : ast.getIntWidth(type);
            bits <= 128 ? integer(type, bits) : sized("other", type, 0);
        } else if (type->isArrayType() && member.is_last && (!size(type) || has_one_item(type))) {
            array("open-array", type);
        } else {
            value(type, member.field);
        }
        out << (is_macro ? " \"" + member.path + "\")" : ")");
    }

    // Goes on to the field with this name, which may lie in members that have none.
    bool enter(Member &at, const RecordDecl *record, const IdentifierInfo *name) {
        if (!record || !name)
            return false;
        for (NamedDecl *found : record->lookup(name)) {
            auto *nested = dyn_cast<IndirectFieldDecl>(found);
            if (!nested && !isa<FieldDecl>(found))
                continue;
            bool has_structure = false;
            for (NamedDecl *step : nested ? nested->chain() : ArrayRef(found)) {
                at.field = cast<FieldDecl>(step), at.type = at.field->getType();
                const RecordDecl *parent = at.field->getParent();
                size_t count = std::distance(parent->field_begin(), parent->field_end());
                at.is_last &= parent->isUnion() || at.field->getFieldIndex() + 1 == count;
                at.is_const |= at.type.isConstant(ast);
                has_structure |= !parent->isUnion();
            }
            at.is_last &= has_structure || !at.path.empty();
            at.path += (at.path.empty() ? "" : ".") + name->getName().str();
            return true;
        }
        return false;
    }

    bool follow(Member &at, const RecordDecl *record, ArrayRef<Token> tokens) {
        if (tokens.empty() || !enter(at, record, tokens[0].getIdentifierInfo()))
            return false;
        for (tokens = tokens.drop_front(); tokens.size() >= 3 && tokens[0].is(tok::l_square);
             tokens = tokens.drop_front(3)) {
            auto *array = ast.getAsConstantArrayType(at.type);
            uint64_t index;
            if (!array || tokens[2].isNot(tok::r_square) ||
                StringRef(macros.getSpelling(tokens[1])).getAsInteger(0, index) ||
                index >= array->getZExtSize())
                return false;
            at.type = array->getElementType(), at.is_last = false;
            at.path += "[" + std::to_string(index) + "]";
        }
        return tokens.empty() ||
               (tokens[0].is(tok::period) && follow(at, at.type->getAsRecordDecl(), tokens.drop_front()));
    }

    // Appends what a macro without parameters stands for. False if that is too long for a path.
    bool expand(const IdentifierInfo *name, SmallVector<Token> &tokens,
                SmallVector<const IdentifierInfo *> &active) {
        const MacroInfo *macro = macros.getMacroInfo(name);
        if (!macro || !macro->isObjectLike() || macro->tokens_empty() || active.size() > 16)
            return false;
        active.push_back(name);
        for (const Token &token : macro->tokens()) {
            const IdentifierInfo *inner = token.getIdentifierInfo();
            const MacroInfo *next = inner ? macros.getMacroInfo(inner) : nullptr;
            if (!next || !next->isObjectLike() || llvm::is_contained(active, inner))
                tokens.push_back(token);
            else if (!expand(inner, tokens, active))
                return false;
            if (tokens.size() > 32)
                return false;
        }
        active.pop_back();
        return true;
    }

    // The declaration of a parameter of the function that `declared` is or points to, if any.
    static const ParmVarDecl *parameter(const DeclaratorDecl *declared, unsigned index) {
        const TypeSourceInfo *written = declared ? declared->getTypeSourceInfo() : nullptr;
        for (TypeLoc at = written ? written->getTypeLoc() : TypeLoc(); at;) {
            if (auto function = at.getAs<FunctionTypeLoc>())
                return index < function.getNumParams() ? function.getParam(index) : nullptr;
            auto alias = at.getAs<TypedefTypeLoc>();
            at = alias ? alias.getTypedefNameDecl()->getTypeSourceInfo()->getTypeLoc() : at.getNextTypeLoc();
        }
        return nullptr;
    }

    static std::string plain_name(const DeclaratorDecl *declared) {
        return declared ? declared->getName().trim('_').lower() : "";
    }

    // Only the names can tell `(text, length)` from `(path, error)`.
    static bool is_counted(const ParmVarDecl *text, const ParmVarDecl *count) {
        if (!text || !count || !count->getType()->isIntegerType() || !text->getType()->isPointerType())
            return false;
        QualType target = text->getType()->getPointeeType();
        std::string first = plain_name(text), second = plain_name(count);
        auto is_among = [](StringRef name, std::initializer_list<StringRef> all) {
            return llvm::is_contained(all, name);
        };
        bool is_length = StringRef(second).ends_with("len") || StringRef(second).ends_with("length") ||
                         second == "nbytes" ||
                         (is_among(first, {"buf", "buffer", "bytes", "data", "ptr", "chunk"}) &&
                          is_among(second, {"n", "size", "count"}));
        return is_length && target.isConstQualified() && target->isCharType();
    }

    void signature(QualType type, const DeclaratorDecl *declared, bool is_callback) {
        auto *function = type->castAs<FunctionType>();
        if (function->getCallConv() != CC_C)
            out << " \"" << FunctionType::getNameForCallConv(function->getCallConv()) << "\"";
        value(function->getReturnType());
        auto *prototype = dyn_cast<FunctionProtoType>(function);
        for (unsigned index = 0; prototype && index < prototype->getNumParams(); index++) {
            QualType kind = prototype->getParamType(index);
            const ParmVarDecl *own = parameter(declared, index);
            std::vector<QualType> choices = transparent_members(kind);
            if (is_callback && is_counted(own, parameter(declared, index + 1)) &&
                ast.hasSameUnqualifiedType(kind->getPointeeType(), ast.CharTy)) {
                out << " (counted-text)";
            } else if (is_callback || choices.empty()) {
                value(choices.empty() ? kind : choices[0], own);
            } else {
                out << " (transparent";
                value(kind);
                for (QualType choice : choices)
                    value(choice);
                out << ")";
            }
        }
    }

    // Those that travel in a word, if the first does.
    std::vector<QualType> transparent_members(QualType type) {
        std::vector<QualType> found;
        const RecordDecl *record = type->getAsRecordDecl();
        if (!record || !record->hasAttr<TransparentUnionAttr>() || size(type) > 8)
            return found;
        for (const FieldDecl *field : record->fields()) {
            if (field->getType()->isPointerType() || field->getType()->isIntegerType())
                found.push_back(field->getType());
            else if (found.empty())
                break;
        }
        return found;
    }

    // Constants such as SA_RESETHAND are unsigned, or negative, where their place is not.
    bool is_flags(QualType type, const DeclaratorDecl *declared) {
        std::string name = plain_name(declared);
        auto has = [&](const char *word) { return StringRef(name).contains(word); };
        return size(type) >= 4 && (has("flag") || has("mask") || has("option"));
    }

    void value(QualType type, const DeclaratorDecl *declared = nullptr) {
        if (type->isAtomicType() && !type.getAtomicUnqualifiedType()->isRecordType())
            type = type.getAtomicUnqualifiedType();
        if (type->isVoidType()) {
            out << " (void)";
        } else if (type->isBooleanType()) {
            out << " (bool)";
        } else if (type->isIntegerType() && size(type) <= 8) {
            bool is_any = is_flags(type, declared);
            out << (is_any ? " (flags" : "");
            integer(type, ast.getIntWidth(type));
            out << (is_any ? ")" : "");
        } else if (type->isRealFloatingType() && size(type) >= 4 && !type->isFloat128Type()) {
            out << " (real " << size(type) * 8 << ")";
        } else if (type->isFunctionPointerType()) {
            out << " (callback";
            name(type->getPointeeType());
            signature(type->getPointeeType(), declared, true);
            out << ")";
        } else if (type->isPointerType()) {
            QualType target = type->getPointeeType();
            // With no size it takes no bytevector, which is aligned to only eight bytes.
            bool is_strict = size(target) && ast.getTypeAlign(target) > 64 && !target->isRealFloatingType();
            sized(target.isConstQualified() ? "const-pointer" : "pointer", target, is_strict ? 0 : size(target));
        } else if (type->isArrayType()) {
            array("array", type);
        } else if (type->isRecordType() && !type->isIncompleteType()) {
            out << " (struct";
            name(type);
            out << " " << size(type) << " " << ast.getTypeAlign(type) / 8 << ")";
        } else {
            sized("other", type, 0);
        }
    }

    // Rows of characters are not one string, so they keep their name.
    void array(const char *kind, QualType type) {
        QualType innermost = ast.getBaseElementType(type);
        sized(kind, innermost->isCharType() ? ast.getAsArrayType(type)->getElementType() : innermost, size(type));
    }

    bool has_one_item(QualType type) {
        auto *array = ast.getAsConstantArrayType(type);
        return array && array->getZExtSize() == 1 && (!array->getElementType()->isArrayType() ||
                                                      !ast.getBaseElementType(type)->isRecordType());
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
        out << " \"" << spelling(type.getCanonicalType().getUnqualifiedType());
        out << (stars.empty() ? "" : " ") << stars << "\"";
    }

    // Clang names a structure with no tag after its typedef only if that adds nothing, not even const.
    std::string spelling(QualType type) {
        const RecordDecl *record = type->getAsRecordDecl();
        if (record && !record->hasNameForLinkage())
            for (Decl *declaration : ast.getTranslationUnitDecl()->decls()) {
                auto *alias = dyn_cast<TypedefDecl>(declaration);
                if (!alias || is_one(alias))
                    continue;
                QualType meant = alias->getUnderlyingType();
                if (meant->getAsRecordDecl() == record)
                    return alias->getName().str();
                if (has_one_item(meant) && ast.getBaseElementType(meant)->getAsRecordDecl() == record)
                    return "__typeof__(**(" + alias->getName().str() + " *)0)";
            }
        PrintingPolicy policy = ast.getPrintingPolicy();
        policy.AnonymousTagLocations = false;
        return type.getAsString(policy);
    }

    uint64_t size(QualType type) {
        bool is_known = !type->isIncompleteType() && !type->isFunctionType() && type->isConstantSizeType();
        return is_known ? ast.getTypeSize(type) / 8 : 0;
    }
};

} // namespace clang
