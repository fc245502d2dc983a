//! Positions grouped into points, lines, polygons and circles by the words around them.

use std::ops::Range;

use serde::Serialize;

use super::positions::check_neighbours;
use super::radius::{self, Radius};
use super::text::{Text, Token};
use crate::geo::notation::Written;
use crate::geo::{Doubt, Position, Shape};

/// Words that may stand between two points of one figure.
const LINKS: [&str; 31] = [
    "AND",
    "TO",
    "THEN",
    "THENCE",
    "VIA",
    "UND",
    "ET",
    "ALONG",
    "THE",
    "BY",
    "COAST",
    "COASTAL",
    "COASTLINE",
    "SHORE",
    "SHORELINE",
    "LINE",
    "POINT",
    "PT",
    "POS",
    "PSN",
    "POSN",
    "POSITION",
    "LAT",
    "LATITUDE",
    "NO",
    "NR",
    "WGS",
    "FROM",
    "FM",
    "BACK",
    "WP",
];
/// How many tokens before a list may say what it is.
const CUE_TOKENS: usize = 40;
/// A list after no more words than this, such as `AREA B:`, is of the same kind as the last.
const SUBHEADING_WORDS: usize = 6;

/// A shape, and whether it can be relied on.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Place {
    /// Made of the positions that could be read.
    #[serde(flatten)]
    pub shape: Shape,
    /// True if one of its positions, or its radius, is doubtful or missing.
    pub doubtful: bool,
}

/// What the words before a list of positions say that it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Points,
    Line,
    Polygon,
}

/// Groups positions, and doubts any that lies far from the rest of its figure.
pub(super) fn group(
    text: &Text,
    written: &mut [Written],
    floor: usize,
    ceiling: usize,
) -> Vec<Place> {
    let lists = lists(text, written);
    let mut places = Vec::new();
    let mut last_kind = Kind::Points;
    for list in lists {
        let from = list
            .start
            .checked_sub(1)
            .map_or(floor, |before| written[before].span.end);
        let until = written
            .get(list.end)
            .map_or(ceiling, |after| after.span.start);
        let is_last = list.end == written.len();
        let list = &mut written[list];
        let before = text.tokens_in(from..list[0].span.start);
        let after = text.tokens_in(list[list.len() - 1].span.end..until);
        let before = &before[before.len().saturating_sub(CUE_TOKENS)..];
        let is_subheading =
            before.iter().filter(|token| token.is_word()).count() <= SUBHEADING_WORDS;
        last_kind = kind(before, list.len(), is_subheading.then_some(last_kind));
        if last_kind == Kind::Points || list.len() == 1 {
            let radius =
                radius::before(text, before).or_else(|| radius::after(text, after, is_last));
            let is_remnant = last_kind == Kind::Polygon && text.breaks_off_at(list[0].span.end);
            places.extend(
                list.iter()
                    .filter_map(|centre| spot(centre, radius, is_remnant)),
            );
        } else {
            for figure in figures(text, list) {
                places.extend(outline(text, &mut list[figure], last_kind));
            }
        }
    }
    places
}

/// The stretches of positions that have nothing but labels and links between them.
fn lists(text: &Text, written: &[Written]) -> Vec<Range<usize>> {
    let linked = |a: &Written, b: &Written| is_link(text.tokens_in(a.span.end..b.span.start));
    let mut end = 0;
    let lengths = written.chunk_by(linked).map(<[Written]>::len);
    lengths
        .map(|length| {
            end += length;
            end - length..end
        })
        .collect()
}

fn is_link(between: &[Token]) -> bool {
    let mut in_brackets = false;
    between.iter().all(|token| {
        in_brackets = (in_brackets || token.text == "(") && token.text != ")";
        // What is left of a damaged position must not split its figure in two.
        in_brackets
            || !token.is_word()
            || token.text.len() <= 2 && !token.is_any(&["IN", "AT", "OF"])
            || token.is_any(&LINKS)
    })
}

/// The last word that says anything decides, but `BOUNDED BY LINES JOINING` is a polygon.
fn kind(before: &[Token], points: usize, inherited: Option<Kind>) -> Kind {
    let mut kind = inherited.unwrap_or(Kind::Points);
    let mut is_bounded = inherited == Some(Kind::Polygon);
    let mut in_area = false;
    for token in before {
        let starts = |stems: &[&str]| stems.iter().any(|stem| token.text.starts_with(stem));
        if starts(&[
            "BOUND", "BOUNT", "LIMITED", "DELIMIT", "ENCLOSED", "POLYGON", "CORNER",
        ]) {
            (kind, is_bounded) = (Kind::Polygon, true);
        } else if starts(&["CENTER", "CENTRE", "RADIUS", "CIRC"]) {
            (kind, is_bounded) = (Kind::Points, false);
        } else if is_bounded {
            continue;
        } else if token.is_any(&["AREA", "AREAS", "ZONE", "ZONES", "ZONA", "REGION", "BOX"]) {
            (kind, in_area) = (Kind::Polygon, true);
        } else if token.is_any(&["BETWEEN", "BTN", "JOINING", "CONNECTING"]) {
            kind = if in_area && points > 2 && kind == Kind::Polygon {
                Kind::Polygon
            } else {
                Kind::Line
            };
        } else if starts(&[
            "LINE", "TRACK", "ROUTE", "JOINING", "ALONG", "EDGE", "FRONT", "TROUGH", "PIPELINE",
            "CABLE", "TRANSECT", "AXIS",
        ]) {
            kind = if in_area && starts(&["FRONT"]) {
                kind
            } else {
                Kind::Line
            };
        } else if starts(&[
            "BUOY",
            "LIGHTBUOY",
            "ESTABLISHED",
            "FOUND",
            "LOCATED",
            "REPORTED",
            "LOW",
            "HIGH",
            "STATIONS",
        ]) {
            kind = Kind::Points;
        }
    }
    let mut last_words = before.iter().rev().filter(|token| token.is_word()).take(2);
    let is_course = last_words.any(|word| word.is_any(&["FROM", "FM"]))
        && !before
            .iter()
            .any(|token| token.is_any(&["RADIUS", "WITHIN", "MOVED", "SHIFTED", "RELOCATED"]));
    if kind == Kind::Points && is_course {
        Kind::Line
    } else {
        kind
    }
}

/// Splits a list where a label begins a new figure, as in `A. p p p B. p p p`, or a ring closes.
fn figures(text: &Text, list: &[Written]) -> Vec<Range<usize>> {
    let has_label = |at: usize| {
        let between = text.tokens_in(list[at - 1].span.end..list[at].span.start);
        let is_label = |two: &[Token]| {
            (two[0].is_word() || two[0].is_number())
                && two[0].text.len() <= 2
                && two[1].is_any(&[".", ")", ":"])
        };
        between.windows(2).any(is_label) && !between.iter().any(|token| token.text == "(")
    };
    let labels_figures = !has_label(1);
    let mut figures = Vec::new();
    let mut start = 0;
    for at in 1..list.len() {
        let has_closed = at - start > 3
            && list.len() - at > 2
            && list[start].position.is_some()
            && list[at - 1].position == list[start].position;
        if has_closed || (labels_figures && at - start > 1 && has_label(at)) {
            figures.push(start..at);
            start = at;
        }
    }
    figures.push(start..list.len());
    figures
}

fn spot(centre: &Written, radius: Option<Radius>, is_remnant: bool) -> Option<Place> {
    let doubtful = centre.doubt.is_some() || is_remnant || radius == Some(Radius::Doubtful);
    let centre = centre.position?;
    let shape = match radius {
        Some(Radius::Miles(radius_nm)) => Shape::Circle { centre, radius_nm },
        _ => Shape::Point(centre),
    };
    Some(Place { shape, doubtful })
}

/// The points of a line or polygon that can be drawn, and whether any is doubtful or missing.
pub(super) fn vertices(text: &Text, list: &mut [Written]) -> (Vec<Position>, bool) {
    check_neighbours(list);
    let drawn = list
        .iter()
        .filter(|vertex| vertex.doubt != Some(Doubt::Outlier));
    let mut points: Vec<Position> = drawn.filter_map(|vertex| vertex.position).collect();
    points.dedup();
    let hides_vertex = |two: &[Written]| {
        let between = text.tokens_in(two[0].span.end..two[1].span.start);
        let unlabelled = between.iter().take_while(|token| token.text != "(");
        let figures = unlabelled.filter(|token| token.is_number() || token.text == "*");
        figures.map(|token| token.text.len()).sum::<usize>() > 3
    };
    let doubtful = list.iter().any(|vertex| vertex.doubt.is_some())
        || list.windows(2).any(hides_vertex)
        || list
            .last()
            .is_some_and(|last| text.breaks_off_at(last.span.end + last.span.len()));
    (points, doubtful)
}

fn outline(text: &Text, list: &mut [Written], kind: Kind) -> Option<Place> {
    let (mut points, doubtful) = vertices(text, list);
    if kind == Kind::Polygon && points.len() > 1 && points.first() == points.last() {
        points.pop();
    }
    let shape = match points.len() {
        0 => return None,
        1 => Shape::Point(points[0]),
        3.. if kind == Kind::Polygon => Shape::Polygon(points),
        _ => Shape::Line(points),
    };
    Some(Place { shape, doubtful })
}
