//! One self-contained web page with the source and every pass side by side.
//!
//! Each part of a listing is an element that names the bytes of source which it came from. The
//! page's script does the rest.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::fmt::Write;

use thence_runtime::source::Span;

use super::pretty::{Listing, listing};
use super::{PASSES, Subject, Unit, native, print};
use crate::base::failure::Result;
use crate::engine::Engine;

const WIDTH: usize = 64;

pub fn page(engine: &Engine, subject: Subject) -> Result<String> {
    let unit = Unit::of(engine, subject)?;
    let listings = RefCell::new(Vec::new());
    let lifted = unit.compile(&|name, stage| {
        if PASSES.iter().any(|(pass, _)| *pass == name) {
            listings.borrow_mut().push(listing(&print(&unit, stage), WIDTH));
        }
    })?;
    let mut listings = listings.take();
    listings.extend(native::traced(&unit, &lifted)?);
    listings.iter_mut().for_each(|listing| listing.marks.retain(|(_, span)| unit.holds(*span)));

    let source = source(&unit, &listings);
    let columns = [(&("source", "point at any part of it; click to hold the choice"), &source)];
    let (mut switches, mut sections) = (String::new(), String::new());
    for ((name, what), listing) in columns.into_iter().chain(PASSES.iter().zip(&listings)) {
        _ = writeln!(switches, "<label><input type=checkbox checked value={name}> {name}</label>");
        let (what, text) = (escape(what), marked_up(listing, unit.source.start));
        _ = writeln!(sections, "<section id={name}><h2>{name}</h2><p>{what}</p>");
        _ = writeln!(sections, "<pre tabindex=0>\n{text}</pre></section>");
    }
    let title: String = source.text.lines().next().unwrap_or_default().chars().take(60).collect();
    Ok(format!(
        include_str!("frame.html"),
        title = escape(&title),
        style = include_str!("style.css"),
        script = include_str!("script.js"),
        switches = switches,
        sections = sections,
    ))
}

/// The subject's text, with a mark on each part that some listing refers to.
fn source(unit: &Unit, listings: &[Listing]) -> Listing {
    let Some(file) = unit.engine.vm.sources.find(unit.source) else {
        return Listing { text: "; This procedure has no source here.".into(), marks: Vec::new() };
    };
    let mut spans: Vec<Span> = listings.iter().flat_map(|l| &l.marks).map(|mark| mark.1).collect();
    spans.sort_by_key(|span| (span.start, Reverse(span.end)));
    spans.dedup();
    let offset = |place: u32| (place - unit.source.start) as usize;
    let marks =
        spans.into_iter().map(|span| (offset(span.start)..offset(span.end), span)).collect();
    Listing { text: file.text[file.range(unit.source)].to_owned(), marks }
}

fn marked_up(Listing { text, marks }: &Listing, origin: u32) -> String {
    let (mut html, mut written, mut ends) = (String::new(), 0, Vec::new());
    let mut advance = |html: &mut String, to: usize| {
        *html += &escape(&text[std::mem::replace(&mut written, to)..to]);
    };
    for mark in marks.iter().map(Some).chain([None]) {
        let start = mark.map_or(text.len(), |(range, _)| range.start);
        while let Some(end) = ends.pop_if(|end| *end <= start) {
            advance(&mut html, end);
            html += "</span>";
        }
        advance(&mut html, start);
        if let Some((range, span)) = mark {
            let (from, to) = (span.start - origin, span.end - origin);
            _ = write!(html, "<span data-from={from} data-to={to}>");
            ends.push(range.end.min(*ends.last().unwrap_or(&text.len())));
        }
    }
    html
}

/// For the content of an element. No text of the user's goes anywhere else.
fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
