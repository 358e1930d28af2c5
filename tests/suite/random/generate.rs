//! Makes programs from `grammar.txt`, which explains its own notation.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::reference::Machine;
use super::sexp::{Sexp, parse};

/// How many top-level forms a program has, after the preamble.
pub const FORMS: usize = 14;
/// What ? and the first definition of a global may be, each as often as it is listed.
const LOCAL_TYPES: &[&str] = &[
    "N", "N", "N", "N", "I", "I", "F", "F", "B", "L", "V", "R", "f", "f", "g", "p", "t", "w", "m",
];
const GLOBAL_TYPES: &[&str] =
    &["f", "f", "f", "f", "g", "g", "h", "v", "w", "m", "p", "t", "N", "V"];

#[derive(Clone, Copy)]
struct Rule {
    of: &'static str,
    weight: usize,
    template: &'static str,
}

static RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    let rule = |line: &'static str| {
        let (of, rest) = line.split_once(' ').unwrap();
        let (weight, template) = rest.split_once(' ').unwrap();
        Rule { of, weight: weight.parse().unwrap(), template }
    };
    let lines = include_str!("grammar.txt").lines();
    lines.filter(|line| !line.is_empty() && !line.starts_with('#')).map(rule).collect()
});

/// A program and what it prints.
pub fn program(seed: u64) -> (Vec<Sexp>, String) {
    program_of(seed, FORMS)
}

/// Keeps each form that the reference can give a meaning to, until there are `count`.
pub fn program_of(seed: u64, count: usize) -> (Vec<Sexp>, String) {
    let mut generator = Generator { state: seed, names: 0, scope: Vec::new(), rules: Vec::new() };
    // Each program favours some rules, so that rare ones meet (Groce et al., "Swarm testing", 2012).
    let specific = generator.pick(&[1, 2, 6]);
    for rule in RULES.iter() {
        let factor = generator.pick(&[1, 1, 1, 2, 10]) * if rule.of == "*" { 1 } else { specific };
        generator.rules.push(Rule { weight: rule.weight * factor, ..*rule });
    }
    let mut forms = parse(include_str!("preamble.scm"));
    let (mut machine, mut kept) = (Machine::after(&forms).unwrap(), 0);
    while kept < count {
        let size = 3 + generator.below(25);
        let defined = (generator.below(count) > kept.min(count * 2 / 3))
            .then(|| (generator.name("top"), generator.pick(GLOBAL_TYPES)));
        let text = match &defined {
            Some((name, of)) => format!("(define {name} {})", generator.by_rule(of, size, false)),
            None => generator.by_rule("P", size, false),
        };
        let form = parse(&text).remove(0);
        if machine.accepts(&form) {
            forms.push(form);
            generator.scope.extend(defined);
            kept += 1;
        } else {
            machine = Machine::after(&forms).unwrap();
        }
    }
    (forms, machine.output)
}

struct Generator {
    state: u64,
    names: usize,
    /// Variables and their types, the innermost last.
    scope: Vec<(String, &'static str)>,
    rules: Vec<Rule>,
}

fn is_subtype(of: &str, wanted: &str) -> bool {
    let subtypes = match wanted {
        "I" => "i",
        "N" => "iIF",
        "A" => "iIFNBLV",
        "f" | "g" | "t" => "v",
        _ => "",
    };
    of == wanted || subtypes.contains(of)
}

fn holes(template: &'static str) -> impl Iterator<Item = &'static str> {
    template.split('[').skip(1).map(|rest| rest.split_once(']').unwrap().0)
}

fn first_word(hole: &str) -> &str {
    hole.split(' ').next().unwrap()
}

/// Whether a hole takes a share of the size. The others make no more than a constant or a variable.
fn is_large(hole: &str) -> bool {
    !hole.starts_with(['.', '@', '!'])
        && !["count", "small", "edge", "double", "inputs"].contains(&first_word(hole))
}

impl Generator {
    /// SplitMix64.
    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (z ^ z >> 31) as usize % limit
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn variables(&self, wanted: &str, is_exact: bool) -> impl Iterator<Item = &String> {
        let fits = move |of: &str| of == wanted || !is_exact && is_subtype(of, wanted);
        self.scope.iter().filter(move |(_, of)| fits(of)).map(|(name, _)| name)
    }

    /// Prefers the inner ones.
    fn variable(&mut self, wanted: &str, is_exact: bool) -> Option<String> {
        let count = self.variables(wanted, is_exact).count().max(1);
        let index = self.below(count).max(self.below(count));
        self.variables(wanted, is_exact).nth(index).cloned()
    }

    fn expression(&mut self, of: &'static str, size: usize) -> String {
        let is_value = of.len() == 1 && of != "S";
        if is_value && self.below(400) == 0 {
            return self.by_rule("X", 0, false);
        }
        let wants_variable = self.below(100) < if size == 0 { 80 } else { 4 };
        match self.variable(of, false).filter(|_| is_value && wants_variable) {
            Some(name) => name,
            None if of.len() == 1 => self.by_rule(of, size, true),
            None => self.by_rule(of, size.max(1), false),
        }
    }

    fn by_rule(&mut self, of: &'static str, size: usize, may_be_generic: bool) -> String {
        let rules =
            self.rules.iter().filter(|rule| rule.of == of || may_be_generic && rule.of == "*");
        let rules: Vec<Rule> = rules.copied().collect();
        loop {
            let mut ticket = self.below(rules.iter().map(|rule| rule.weight).sum()) as isize;
            let drawn = |rule: &&Rule| {
                ticket -= rule.weight as isize;
                ticket < 0
            };
            let template = rules.iter().find(drawn).unwrap().template;
            let (some, may_stop) = (self.pick(LOCAL_TYPES), self.below(4) == 0);
            let resolve = |name| {
                [("*", of), ("?", some), (name, name)]
                    .into_iter()
                    .find(|pair| pair.0 == name)
                    .unwrap()
                    .1
            };
            let can_fill = |hole: &'static str| match first_word(hole).split_at(1) {
                (mark @ ("@" | "!"), name) => {
                    self.variables(resolve(name), mark == "!").count() > 0
                }
                _ => true,
            };
            let parts = holes(template).filter(|hole| is_large(hole)).count();
            let only_converts = template.starts_with('[');
            let fits = only_converts || if size == 0 { parts == 0 } else { parts > 0 || may_stop };
            if fits && holes(template).all(can_fill) {
                return self.fill(
                    template,
                    size - usize::from(size > 0 && !only_converts),
                    &resolve,
                );
            }
        }
    }

    fn fill(
        &mut self,
        template: &'static str,
        size: usize,
        resolve: &dyn Fn(&'static str) -> &'static str,
    ) -> String {
        let mut shares: Vec<usize> = holes(template)
            .map(|hole| if is_large(hole) { 1 + self.below(8) } else { 0 })
            .collect();
        let total = shares.iter().sum::<usize>().max(1);
        shares.reverse();
        let (mut text, mut rest, mut names) = (String::new(), template, HashMap::new());
        while let Some(start) = rest.find(['$', '[']) {
            let (is_name, after) = (rest[start..].starts_with('$'), &rest[start + 1..]);
            text += &rest[..start];
            if is_name {
                let stem = after.split([' ', ')']).next().unwrap();
                text += names.entry(stem).or_insert_with(|| self.name(stem)).as_str();
                rest = &after[stem.len()..];
                continue;
            }
            let hole;
            (hole, rest) = after.split_once(']').unwrap();
            let (outer, head) = (self.scope.len(), first_word(hole));
            for (stem, of) in hole.split(' ').filter_map(|word| word.split_once(':')) {
                let name = names.entry(stem).or_insert_with(|| self.name(stem)).clone();
                self.scope.push((name, resolve(of)));
            }
            let size = (size * shares.pop().unwrap() + total / 2) / total;
            let part = match head.split_at(1) {
                (mark @ ("@" | "!"), of) => self.variable(resolve(of), mark == "!").unwrap(),
                ("=", of) => self.by_rule(resolve(of), size.max(1), false),
                (".", of) => self.expression(resolve(of), 0),
                _ => self.expression(resolve(head), size),
            };
            let bound = self.scope.split_off(outer);
            text += &self.making_use_of(&bound, part, resolve(head));
        }
        text + rest
    }

    /// Left to chance, most variables would be dead, and a wrong value would never show.
    fn making_use_of(&mut self, bound: &[(String, &str)], mut text: String, of: &str) -> String {
        for (name, own) in bound.iter().filter(|(_, own)| is_subtype(own, "N")) {
            text = match (of, self.below(4)) {
                ("N" | "F", 0 | 1) => format!("(- {name} {text})"),
                ("I", 0 | 1) if is_subtype(own, "I") => format!("(+ {text} {name})"),
                ("A", 0 | 1) => format!("(cons {name} {text})"),
                _ if of.len() == 1 && self.below(4) == 0 => format!("(begin (note {name}) {text})"),
                _ => text,
            };
        }
        text
    }
}
