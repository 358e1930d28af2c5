//! A profile as a flame graph: an SVG in which each procedure stands on its caller, as wide as its
//! share of the time.

use std::fmt::Write;
use std::path::Path;
use std::time::Duration;

use thence_runtime::source::Span;

use super::profile::Profile;
use crate::base::failure::Result;
use crate::base::files;
use crate::ir::Name;

const WIDTH: f64 = 1200.0;
const ROW: usize = 18;
const CHARACTER_WIDTH: f64 = 7.3;
const NARROWEST: f64 = 0.5;

type Stacks<'a> = [(&'a [Name], Duration)];

struct Bar<'a> {
    name: &'a str,
    depth: usize,
    left: f64,
    width: f64,
    time: Duration,
}

/// The stacks are sorted, and agree below `depth`.
fn lay_out<'a>(
    stacks: &Stacks<'a>,
    depth: usize,
    mut left: f64,
    all: Duration,
    bars: &mut Vec<Bar<'a>>,
) {
    for group in stacks.chunk_by(|a, b| a.0.get(depth) == b.0.get(depth)) {
        let time: Duration = group.iter().map(|(_, time)| *time).sum();
        let width = WIDTH * time.div_duration_f64(all);
        if let Some(name) = group[0].0.get(depth).filter(|_| width >= NARROWEST) {
            bars.push(Bar { name, depth: depth + 1, left, width, time });
            lay_out(group, depth + 1, left, all, bars);
        }
        left += width;
    }
}

fn escape(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

impl Profile {
    pub fn write_flame_graph(&self, path: &Path) -> Result<()> {
        files::write(path, Span::NONE, self.flame_graph().as_bytes())
    }

    fn flame_graph(&self) -> String {
        let mut stacks: Vec<_> =
            self.stacks.iter().map(|(stack, time)| (&stack[..], *time)).collect();
        stacks.sort();
        let all = stacks.iter().map(|(_, time)| *time).sum();
        let mut bars = vec![Bar { name: "all", depth: 0, left: 0.0, width: WIDTH, time: all }];
        lay_out(&stacks, 0, 0.0, all, &mut bars);
        let height = ROW * (1 + bars.iter().map(|bar| bar.depth).max().unwrap_or(0));
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {WIDTH} {height}\" \
             font-family=\"monospace\" font-size=\"12\">\n\
             <style>g:hover rect {{ stroke: black }}</style>\n"
        );
        for Bar { name, depth, left, width, time } in bars {
            let (top, hue) =
                (height - ROW * (depth + 1), xxhash_rust::xxh3::xxh3_64(name.as_bytes()) % 55);
            let label: String =
                name.chars().take(((width - 6.0) / CHARACTER_WIDTH) as usize).collect();
            _ = writeln!(
                svg,
                "<g><title>{}: {:.1} ms, {:.1}%</title>\
                 <rect x=\"{left:.1}\" y=\"{top}\" width=\"{width:.1}\" height=\"{}\" \
                 fill=\"hsl({hue}, 85%, 68%)\" stroke=\"white\"/>\
                 <text x=\"{:.1}\" y=\"{}\">{}</text></g>",
                escape(name),
                time.as_secs_f64() * 1e3,
                100.0 * width / WIDTH,
                ROW - 1,
                left + 3.0,
                top + ROW - 5,
                escape(&label),
            );
        }
        svg + "</svg>\n"
    }
}
