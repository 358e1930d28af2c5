use crate::engine::with_test_engine;
use crate::front::expand::library::{Library, builtin_names};
use crate::front::expand::{Binding, SPECIAL_FORMS};
use crate::ir::Name;

/// The comment above the definition, in whichever library has it.
fn has_help(libraries: &[std::rc::Rc<Library>], binding: &Binding) -> bool {
    libraries.iter().any(|library| {
        let mut names = library.top.definitions().into_iter().filter(|(_, own)| own == binding);
        let help = |name: &Name| library.top.unread.source(name).map(|(help, _)| help);
        names.any(|(name, _)| help(&name).is_some_and(|lines| !lines.is_empty()))
    })
}

#[test]
fn every_export_resolves_compiles_and_has_help() {
    with_test_engine(|engine| {
        let mut cx = engine.context();
        let libraries: Vec<_> =
            builtin_names().map(|name| cx.library(&name, Default::default()).unwrap()).collect();
        let (mut faults, mut exported) = (Vec::new(), Vec::new());
        let private = ["(thence lazy thunks)", "(thence plisp core)"];
        for library in libraries.iter().filter(|it| !private.contains(&&*it.name.to_string())) {
            for name in cx.exported_names(library).unwrap() {
                let Some(binding) = cx.exported(library, &name).unwrap() else {
                    faults.push(format!("{} exports {name}, which is unbound", library.name));
                    continue;
                };
                if let Binding::Global(global) = &binding {
                    cx.want(global);
                    let compiled = cx
                        .expand_wanted()
                        .and_then(|()| engine.supply(std::slice::from_ref(global)));
                    assert!(compiled.is_ok() && global.value().is_some(), "{name}: {compiled:?}");
                }
                let fault = match &binding {
                    Binding::Primitive(primitive) if primitive.name.starts_with('%') => {
                        "is unchecked"
                    }
                    Binding::Primitive(primitive) if !primitive.help.is_empty() => "",
                    Binding::Special(special) if !special.help.is_empty() => "",
                    _ if has_help(&libraries, &binding) => "",
                    _ => "has no help",
                };
                if !fault.is_empty() {
                    faults.push(format!("{name} of {} {fault}", library.name));
                }
                exported.push(binding);
            }
        }
        let primitives =
            thence_runtime::Primitive::all().map(|it| (it.name, Binding::Primitive(it)));
        let specials = SPECIAL_FORMS.iter().map(|it| (it.name, Binding::Special(it)));
        for (name, binding) in primitives.chain(specials) {
            let needs_no_import =
                name.starts_with('%') || matches!(name, "import" | "define-library");
            if !needs_no_import && !exported.contains(&binding) {
                faults.push(format!("no library exports {name}"));
            }
        }
        assert!(faults.is_empty(), "{}", faults.join("\n"));
    })
}
