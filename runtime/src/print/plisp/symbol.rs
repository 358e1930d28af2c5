//! A pLisp symbol is a Scheme symbol whose name tells its package: `SHOP:APPLE`. Those of CORE and
//! USER have no prefix, unless USER has a name of CORE's as its own: `USER:MAX`.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use crate::{Value, Vm};

pub const USER: &str = "USER";

/// What CORE binds.
pub const OPERATORS: &str = "* + - / < <= > >= ABORT ALIAS AND APPEND APPLY AREF ARRAY ARRAY-EQ \
    ARRAY-GET ARRAY-LENGTH ARRAY-SET ARRAYP ASET ASSERT ASSOC ATOM BACKQUOTE BREAK BUTLAST CAAR \
    CADAR CADDDR CADDR CADR CALL-FOREIGN-FUNCTION CALL/CC CAR CDAR CDDR CDR CHARACTERP CLONE \
    CLOSUREP CONCAT CONCAT-STRINGS COND CONS CONS-PAIR CONSP CONTINUATIONP CREATE-IMAGE \
    CREATE-PACKAGE DEF-CURRY-FN DEFINE DEFMACRO DEFUN DOLIST DOTIMES ENV EQ ERROR EVAL EXCEPTION \
    EXPAND-MACRO EXPORT-PACKAGE FIFTH FIND FIND-IF FIRST FLATTEN FLOATP FOR FORMAT FOURTH FUNCALL \
    GENSYM GET-SOURCE IF IMPORT-PACKAGE IMPORT-SCHEME IN IN-PACKAGE INCF INSPECT-OBJECT INTEGERP \
    LAMBDA LAST LAST-N LENGTH LET LET* LETREC LIST LISTP LOAD-FILE LOAD-FOREIGN-LIBRARY \
    LOAD-OBJECT MACRO MACROP MAKE-ARRAY MAKE-STRING MAP MAPCAN MAPCAR MAX MIN MULTIPLE-VALUE-BIND \
    NCONC NEQ NEWLINE NOT NTH NULL NUMBERP OR PAIR PRINT PRINT-STRING PRINTLN PROFILE PROGN QUIT \
    QUOTE RANGE READ READ-CHARACTER READ-FLOAT READ-INTEGER READ-STRING REMOVE REMOVE-DUPLICATES \
    REMOVE-IF REMOVE-IF-NOT REMOVE-LAST REST RESUME RETURN-FROM REVERSE SAVE-OBJECT SCHEME-FALSE \
    SCHEME-PREDICATE SECOND SELECT SET SETCAR SETCDR SETQ STEP STRING STRING-GET STRING-SET \
    STRINGP SUB-ARRAY SUB-LIST SUBSTRING SYMBOL SYMBOL-NAME SYMBOL-VALUE SYMBOLP THIRD THROW TIME \
    TRY UNBIND UNWIND-PROTECT VALUES WHILE";

/// The other symbols of CORE.
const WORDS: &str = "NIL T &REST CATCH COMMA COMMA-AT INTEGER FLOAT CHARACTER INTEGER-POINTER \
    FLOAT-POINTER CHARACTER-POINTER VOID ACCESS-VIOLATION COMPILE-ERROR DIV-BY-ZERO-EXCEPTION \
    FILE-OPEN-ERROR FILE-READ-ERROR INDEX-OUT-OF-BOUNDS INVALID-ARGUMENT NOT-A-CONS NOT-A-FLOAT \
    NOT-A-STRING NOT-AN-INTEGER OUT-OF-MEMORY PACKAGE-ALREADY-EXISTS PACKAGE-NOT-FOUND \
    READ-EXCEPTION SYMBOL-NOT-BOUND";

pub fn is_core(name: &str) -> bool {
    static NAMES: LazyLock<FxHashSet<&str>> =
        LazyLock::new(|| OPERATORS.split(' ').chain(WORDS.split(' ')).collect());
    NAMES.contains(name)
}

/// The package, unless that is CORE or the symbol was generated, and the name within it.
pub fn split(symbol: &str) -> (Option<&str>, &str) {
    match symbol.rsplit_once(':') {
        Some(("#", _)) => (None, symbol),
        Some((package, name)) => (Some(package), name),
        None => ((!is_core(symbol)).then_some(USER), symbol),
    }
}

/// The symbol that `name`, in upper case and perhaps with a prefix, is when read in `current`.
pub fn qualify(name: &str, current: &str) -> String {
    let (package, base) = match name.rsplit_once(':') {
        Some(("#", _)) => return name.to_owned(),
        Some((package, base)) => (package, base),
        None if is_core(name) => ("CORE", name),
        None => (current, name),
    };
    let is_bare =
        matches!(base, "NIL" | "T") || package == if is_core(base) { "CORE" } else { USER };
    if is_bare { base.to_owned() } else { format!("{package}:{base}") }
}

/// The symbol as it is printed in `current`.
pub fn shown<'a>(symbol: &'a str, current: &str) -> std::borrow::Cow<'a, str> {
    match split(symbol) {
        (Some(package), name) if package != current => format!("{package}:{name}").into(),
        (_, name) => name.into(),
    }
}

pub(crate) fn intern(vm: &Vm, name: &str, current: &str) -> Value {
    match &*qualify(&name.to_uppercase(), current) {
        "NIL" => Value::NIL,
        "T" => Value::TRUE,
        name => vm.heap.symbol(name).value(),
    }
}

pub fn generate(vm: &Vm) -> Value {
    vm.heap.fresh_symbol(&vm.dialect.gensyms, |number| format!("#:G{number:08}")).value()
}
