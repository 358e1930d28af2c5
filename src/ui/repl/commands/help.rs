//! Commands that tell about names and values.

use std::fmt::Write;

use thence_runtime::ErrorKind;
use thence_runtime::diagnostic::Diagnostic;

use super::{Arguments, Command, Takes};
use crate::base::failure::Result;
use crate::engine::{Engine, Purpose};
use crate::front::expand::Binding;
use crate::front::expand::library::LibraryName;
use crate::ir::Name;
use crate::tools::inspect::inspection;
use crate::ui::repl::help::{Description, Origin, describe, describe_binding};
use crate::ui::repl::results::is_result_name;
use crate::ui::repl::{Session, results, terminal};

pub const COMMANDS: &[Command] = &[
    Command {
        name: "doc",
        usage: "NAME",
        takes: Takes::Code,
        help: "Say how a name is used and what it does",
        run: doc,
    },
    Command {
        name: "apropos",
        usage: "TEXT",
        takes: Takes::Text,
        help: "Search names and their help",
        run: apropos,
    },
    Command {
        name: "source",
        usage: "NAME",
        takes: Takes::Code,
        help: "Show a definition",
        run: source,
    },
    Command {
        name: "env",
        usage: "",
        takes: Takes::Nothing,
        help: "List your definitions and imports",
        run: env,
    },
    Command {
        name: "inspect",
        usage: "EXPR",
        takes: Takes::Code,
        help: "Show the parts of a value",
        run: inspect,
    },
];

/// Describes a name at the prompt, or else in a library that has not been imported.
fn find(engine: &Engine, name: &Name) -> Option<(Description, Option<LibraryName>)> {
    describe(engine, name).map(|description| (description, None)).or_else(|| {
        let (mut context, exporter) = (engine.context(), engine.context().exporter(name)?);
        let library = context.library(&exporter, Default::default()).ok()?;
        let binding = context.exported(&library, name).ok()??;
        Some((describe_binding(engine, name, &binding)?, Some(exporter)))
    })
}

fn described(
    engine: &Engine,
    arguments: &mut Arguments,
) -> Result<(Name, Description, Option<LibraryName>)> {
    let (name, span) = arguments.name(&engine.vm)?;
    let (description, library) =
        find(engine, &name).ok_or_else(|| engine.undefined(&name, span))?;
    Ok((name, description, library))
}

fn doc(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let engine = &session.engine;
    let (name, description, unimported) = described(engine, arguments)?;
    let mut text = headings(&name, &description).join("\n") + "\n";
    for paragraph in description.help.lines() {
        text += &wrap(paragraph, terminal::width().min(100));
    }
    let place = match (&description.origin, unimported) {
        (_, Some(library)) => format!(", which needs (import {library})"),
        (Origin::User(source, range), _) => {
            format!(" defined at {}:{}", source.name, source.position(source.span(range.clone())).0)
        }
        (Origin::Unknown, _) => String::new(),
        _ => engine
            .context()
            .exporter(&name)
            .map(|library| format!(" in {library}"))
            .unwrap_or_default(),
    };
    session.say(&format!("{text}  A {}{place}.", description.kind))
}

fn headings(name: &str, description: &Description) -> Vec<String> {
    match &description.value {
        Some(value) => vec![format!("{name} = {value}")],
        None if description.usages.is_empty() => vec![name.to_owned()],
        None => description.usages.clone(),
    }
}

fn wrap(paragraph: &str, width: usize) -> String {
    let mut lines = vec![" ".to_owned()];
    for word in paragraph.split_whitespace() {
        match lines.last_mut().filter(|line| line.len() + 1 + word.len() < width) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(format!("  {word}")),
        }
    }
    lines.iter().map(|line| line.trim_end().to_owned() + "\n").collect()
}

fn apropos(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let (engine, wanted) = (&session.engine, arguments.text().trim_matches('"').to_lowercase());
    if wanted.is_empty() {
        return Err(arguments.expected("some text to seek"));
    }
    let mut rows = Vec::new();
    for (name, library, description) in all_descriptions(engine)? {
        // A library exports such a name only for its macros.
        if name.starts_with('%') && library.is_some() {
            continue;
        }
        let in_name = name.to_lowercase().contains(&wanted);
        if in_name || description.help.to_lowercase().contains(&wanted) {
            let library = library.map(|library| format!("In {library}. ")).unwrap_or_default();
            rows.push((
                !in_name,
                name,
                library + description.help.lines().next().unwrap_or_default(),
            ));
        }
    }
    // A match in the help counts only when no name matches.
    let has_name = rows.iter().any(|(in_help, ..)| !in_help);
    rows.retain(|(in_help, ..)| *in_help != has_name);
    let column = rows.iter().map(|(_, name, _)| name.chars().count()).max().unwrap_or(0);
    let mut text = String::new();
    for (_, name, help) in &rows {
        _ = writeln!(text, "{}", session.fit(format!("{name:column$}  {help}").trim_end()));
    }
    session.say(if rows.is_empty() { "Nothing matches." } else { &text })
}

fn all_descriptions(engine: &Engine) -> Result<Vec<(Name, Option<LibraryName>, Description)>> {
    if engine.vm.dialect.is_plisp.get() {
        let described = |name: Name| Some((name.clone(), None, describe(engine, &name)?));
        return Ok(engine
            .visible_names(engine.prompt())
            .into_iter()
            .filter_map(described)
            .collect());
    }
    let described = |(name, library, binding): (Name, _, _)| {
        Some((name.clone(), library, describe_binding(engine, &name, &binding)?))
    };
    Ok(all_names(engine)?.into_iter().filter_map(described).collect())
}

/// The names at the prompt, and then those that would need an import, each with its library.
fn all_names(engine: &Engine) -> Result<Vec<(Name, Option<LibraryName>, Binding)>> {
    let (mut context, mut all) = (engine.context(), Vec::new());
    let mut seen = std::collections::BTreeSet::new();
    for name in engine.visible_names(engine.prompt()) {
        all.extend(
            context.lookup(engine.prompt(), &name)?.map(|binding| (name.clone(), None, binding)),
        );
        seen.insert(name);
    }
    for library_name in engine.context().offered_libraries() {
        let library = context.library(&library_name, Default::default())?;
        for name in
            context.exported_names(&library)?.into_iter().filter(|name| seen.insert(name.clone()))
        {
            all.extend(
                context
                    .exported(&library, &name)?
                    .map(|binding| (name, Some(library_name.clone()), binding)),
            );
        }
    }
    Ok(all)
}

fn source(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let span = arguments.span();
    let (name, description, _) = described(&session.engine, arguments)?;
    let text = description.origin.text().ok_or_else(|| {
        let reason = match description.origin {
            Origin::Rust => "is built into Thence, and has no source in Scheme",
            _ => "has no source text of its own",
        };
        Diagnostic::new(ErrorKind::General, span, format!("`{name}` {reason}"))
            .hint(format!("try :doc {name}"))
    })?;
    session.say(&text)
}

fn env(session: &mut Session, _: &mut Arguments) -> Result<()> {
    let (engine, mut text) = (&session.engine, String::new());
    let mut imports: Vec<String> = engine
        .prompt()
        .imports()
        .iter()
        .rev()
        .filter_map(|set| Some(set.library_name()?.to_string()))
        .collect();
    let mut seen = std::collections::BTreeSet::from(["(thence default)".to_owned()]);
    imports.retain(|library| seen.insert(library.clone()));
    if !imports.is_empty() {
        _ = writeln!(text, "(import {})", imports.join(" "));
    }
    let mut definitions = engine.prompt().definitions();
    definitions.retain(|(name, _)| !is_result_name(name));
    definitions.sort_by(|a, b| a.0.cmp(&b.0));
    for (name, binding) in definitions {
        let description = match engine.vm.dialect.is_plisp.get() {
            true => describe(engine, &name).filter(|_| name.contains(':')),
            false => describe_binding(engine, &name, &binding),
        };
        let Some(description) = description else { continue };
        let note = if description.kind == "macro" { "  ; a macro" } else { "" };
        _ = writeln!(text, "{}", session.fit(&(headings(&name, &description).join(" ") + note)));
    }
    session.say(if text.is_empty() { "Nothing has been defined yet." } else { &text })
}

fn inspect(session: &mut Session, arguments: &mut Arguments) -> Result<()> {
    let form = arguments.expression(&session.engine.vm)?;
    let result = session.evaluate(&form, Purpose::Typed)?;
    for value in results::values(result.get()) {
        inspection(&session.engine, value)?
            .iter()
            .try_for_each(|line| session.say(&session.fit(line)))?;
    }
    Ok(())
}
