//! Files of rules with random damage give an error at a place in the file, or code that passes every
//! checker and runs to an end. `SEEDS=1000..9000` in the environment tries others.

use super::{BUILT_IN, example, text};
use crate::support::Folder;

/// It has every construct, and calls nothing that recurs, so that it ends under any rule.
const PROGRAM: &str = "(begin
  (define total 0)
  (define (f x . more)
    (define (never n) (never n))
    (let ((a (+ x 1)) (b (list x more)))
      (set! a (if (pair? more) never a))
      (set! total (cons a b))
      (let-values (((c d) (values (lambda () b) 2))) (c))))
  (length (list (f 1) total)))
";
/// A damaged loop need not end, so this is only compiled.
const LOOP: &str = "(define (g n) (+ 1 (begin (while (g n) (while n (set! n (- n 1)))) n)))\n";

struct Random(u64);

impl Random {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % count
    }
}

/// The rules of a file, and what else it defines, without the comments.
fn definitions(file: &str) -> Vec<String> {
    let code: Vec<&str> = file.lines().filter(|line| !line.starts_with(';')).collect();
    code.join("\n").split("\n\n").filter(|it| !it.trim().is_empty()).map(str::to_owned).collect()
}

/// Each word, each mark and each list in the text.
fn pieces(text: &str) -> Vec<std::ops::Range<usize>> {
    let (mut all, mut open, mut start) = (Vec::new(), Vec::new(), 0);
    for (at, c) in text.match_indices(['(', ')', '`', ',', ' ', '\n']) {
        all.extend((start < at).then_some(start..at));
        start = at + 1;
        match c {
            "(" => open.push(at),
            ")" => all.extend(open.pop().map(|open| open..at + 1)),
            "`" | "," => all.push(at..at + 1),
            _ => {}
        }
    }
    all
}

fn damage(rule: &str, others: &[String], random: &mut Random) -> String {
    let places = pieces(rule);
    let place = places[random.below(places.len())].clone();
    let donor = if random.below(3) == 0 { &others[random.below(others.len())] } else { rule };
    // Like for like is likelier to get past the reader.
    let is_list = rule[place.clone()].starts_with('(');
    let mut spares: Vec<&str> = pieces(donor).into_iter().map(|it| &donor[it]).collect();
    spares.retain(|it| it.starts_with('(') == is_list);
    let old = &rule[place.clone()];
    let new = match random.below(10) {
        0 => String::new(),
        1 => format!("{old} {old}"),
        2 => ["0", "#f", "car", ")", "(reverse vs)", "(m 1)"][random.below(6)].to_owned(),
        _ => spares[random.below(spares.len())].to_owned(),
    };
    format!("{}{new}{}", &rule[..place.start], &rule[place.end..])
}

#[test]
fn damaged_rules_give_errors_or_programs() {
    let files = ["right-to-left", "count-calls", "while"].map(|name| text(&example(name)));
    let rules: Vec<String> =
        files.iter().chain([&text(BUILT_IN)]).flat_map(|it| definitions(it)).collect();
    let seeds = std::env::var("SEEDS").unwrap_or("0..1200".to_owned());
    let (first, end) = seeds.split_once("..").unwrap();
    let (seeds, folder) = (first.parse::<u64>().unwrap()..end.parse().unwrap(), Folder::new());
    for seed in seeds.clone() {
        let mut random = Random(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let damaged = damage(&rules[random.below(rules.len())], &rules, &mut random);
        folder.write(&format!("{seed}.scm"), format!("(define calls 0)\n{damaged}"));
    }
    let session = |flag: &str, seeds: &[u64], each: &str| {
        let inputs = seeds.iter().map(|seed| format!(":rules {seed}.scm\n{each}:rules reset\n"));
        let input = inputs.collect::<String>() + "(display 'alive)";
        let output = folder.thence().arg(flag).stdin(input).run();
        assert!(output.stdout.ends_with("alive"), "{output:?}");
        for fault in ["fault in Thence", "made wrong code"] {
            assert!(!output.stderr.contains(fault), "{}", output.stderr);
        }
        output.stderr
    };
    let seeds: Vec<u64> = seeds.collect();
    let errors = session("--jit=off", &seeds, "");
    let is_accepted = |seed: &&u64| !errors.contains(&format!("--> {seed}.scm:"));
    let accepted: Vec<u64> = seeds.iter().filter(is_accepted).copied().collect();
    assert_eq!(
        errors.lines().filter(|line| line.starts_with("error")).count(),
        seeds.len() - accepted.len()
    );
    assert!((seeds.len() / 20..seeds.len() / 2).contains(&accepted.len()), "{}", accepted.len());

    session("--jit=off", &accepted, &format!("{PROGRAM}:dump lift {LOOP}"));
    session("--jit=eager", &accepted[..accepted.len() / 20], PROGRAM);
}
