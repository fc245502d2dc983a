//! How hard it will blow, from words and from figures in knots, metres a second or Beaufort.

use serde::Serialize;

use super::text::{Cursor, Text, Token};

const KNOTS_PER_METRE_A_SECOND: f64 = 3600.0 / 1852.0;
const WEATHER_WORDS: [&str; 14] = [
    "WIND",
    "WINDS",
    "WND",
    "GALE",
    "GALES",
    "FORECAST",
    "FCST",
    "WEATHERFORECAST",
    "SYNOPSIS",
    "SYNOPTIC",
    "HPA",
    "BECMG",
    "VIS",
    "HURRICANE",
];
/// A speed after one of these is not that of the mean wind.
const OTHER_SPEEDS: [&str; 16] = [
    "G", "GUST", "GUSTS", "GUSTING", "MOV", "MVG", "MOVING", "MOVES", "MOVE", "MOVS", "DRIFTING",
    "SPEED", "SEA", "SEAS", "SWELL", "CURRENT",
];
/// Words that carry on from one wind speed to the next.
const CHANGES: [&str; 25] = [
    "TO",
    "OR",
    "-",
    "UP",
    "OCNL",
    "OCCASIONALLY",
    "INCR",
    "INCREASING",
    "DECR",
    "DECREASING",
    "BECMG",
    "BECOMING",
    "LOC",
    "LOCALLY",
    "TEMPO",
    "TEMPORARILY",
    "PERHAPS",
    "LATER",
    "SOON",
    "AT",
    "TIMES",
    "ABOUT",
    "AROUND",
    "POSSIBLY",
    ":",
];

/// The class of a wind, from the lowest to the highest. Gusts do not count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WindClass {
    /// 20 to 33 knots, or Beaufort 6 and 7.
    Strong,
    /// 34 to 47 knots, or Beaufort 8 and 9.
    Gale,
    /// 48 to 63 knots, or Beaufort 10 and 11.
    Storm,
    /// From 64 knots, or Beaufort 12.
    Hurricane,
}

impl WindClass {
    /// The word that the JSON has.
    pub fn name(self) -> &'static str {
        match self {
            Self::Strong => "strong",
            Self::Gale => "gale",
            Self::Storm => "storm",
            Self::Hurricane => "hurricane",
        }
    }

    /// The top of a range sets the class, but one that only reaches 20 knots is not yet strong.
    pub(super) fn of_knots(low: f64, high: f64) -> Option<Self> {
        match high.round() as u32 {
            20 if low.round() < 20.0 => None,
            0..20 => None,
            20..34 => Some(Self::Strong),
            34..48 => Some(Self::Gale),
            48..64 => Some(Self::Storm),
            64..250 => Some(Self::Hurricane),
            _ => None,
        }
    }

    fn of_beaufort(force: f64) -> Option<Self> {
        match force as u32 {
            6 | 7 => Some(Self::Strong),
            8 | 9 => Some(Self::Gale),
            10 | 11 => Some(Self::Storm),
            12 => Some(Self::Hurricane),
            _ => None,
        }
    }

    /// The highest class that the text announces.
    pub(super) fn read(text: &Text, is_weather: bool) -> Option<Self> {
        let named = text.cursors().filter_map(named_class).max();
        let speeds = speeds(text);
        let usual = is_weather.then(|| usual_unit(text, &speeds)).flatten();
        let measured = speeds
            .iter()
            .filter_map(|speed| match speed.unit.or(usual)? {
                _ if !is_weather && !speed.is_called_wind => None,
                Unit::Beaufort => Self::of_beaufort(speed.high),
                Unit::Knots => Self::of_knots(speed.low, speed.high),
                Unit::MetresASecond => Self::of_knots(
                    speed.low * KNOTS_PER_METRE_A_SECOND,
                    speed.high * KNOTS_PER_METRE_A_SECOND,
                ),
            });
        named.max(measured.max())
    }
}

/// True if the words are those of a forecast or a weather warning. A wind farm is neither.
pub(super) fn speaks_of_weather(tokens: &[Token]) -> bool {
    (0..tokens.len()).any(|at| {
        let is_building = || {
            Cursor::new(tokens, at)
                .look(1)
                .text
                .starts_with(['F', 'T', 'P', 'G'])
                && {
                    let next = Cursor::new(tokens, at).look(1).text;
                    ["FARM", "TURBINE", "PARK", "POWER", "GENERATOR"]
                        .iter()
                        .any(|stem| next.starts_with(stem))
                }
        };
        tokens[at].is_any(&WEATHER_WORDS) && !is_building()
    })
}

pub(super) fn warns_of_freezing_spray(text: &Text) -> bool {
    text.cursors().any(|cursor| {
        let next = || {
            cursor
                .look(if cursor.look(1).text == "-" { 2 } else { 1 })
                .text
        };
        let is_named = match cursor.here().text {
            "FRZ" | "FRZG" | "FREEZING" => matches!(next(), "SPR" | "SPRAY"),
            "ICE" => next() == "ACCRETION",
            word => word == "ICING",
        };
        is_named && !is_denied(cursor)
    })
}

fn named_class(cursor: Cursor) -> Option<WindClass> {
    let announces = || {
        cursor.look(1).is_any(&[
            "FORCE", "WARNING", "WARNINGS", "WNG", "WINDS", "EXP", "EXPECTED", "LIKELY",
        ]) || cursor.look(-1).text == "VIOLENT"
            || cursor.look(-2).is_any(&["WNG", "WARNING"]) && cursor.look(-1).text == ":"
    };
    let class = match cursor.here().text {
        "GALE" | "GALES" if cursor.look(-1).text == "NEAR" => WindClass::Strong,
        "GALE" | "GALES" | "GALEWARN" => WindClass::Gale,
        "STORM" | "STORMS" | "STRM"
            if announces() && !cursor.look(-1).is_any(&["OR", "THUNDER", "TROPICAL"]) =>
        {
            WindClass::Storm
        }
        "HURRICANE" | "HURR" if announces() => WindClass::Hurricane,
        "STRONG" | "STRG" if cursor.look(1).is_any(&["WIND", "WINDS", "WND", "BREEZE"]) => {
            WindClass::Strong
        }
        _ => return None,
    };
    let is_gust = (1..=3).any(|back| {
        cursor.look(-back).text.starts_with("GUST") && cursor.look(-back + 1).text != "."
    });
    (!is_denied(cursor) && !is_gust).then_some(class)
}

/// `NO GALE WARNINGS`, `GALE OR STORM IS NOT EXPECTED`, `GALE WARNING: NIL`
fn is_denied(cursor: Cursor) -> bool {
    let (mut before, mut after) = (cursor.moved(-1), cursor.moved(1));
    while before.at + 4 > cursor.at
        && before.at > 0
        && before.here().is_any(&["NEAR", "GALE", "OR", "SIGNIFICANT"])
    {
        before = before.moved(-1);
    }
    after.skip(&[
        "OR",
        "STORM",
        "STORMS",
        "FORCE",
        "WIND",
        "WINDS",
        "WARNING",
        "WARNINGS",
        "WNG",
        "SPRAY",
        "SPR",
        "ACCRETION",
    ]);
    after.skip(&[
        "IS", "ARE", "FORECAST", "UNDER", "COURSE", "IN", "FORCE", ":", "-",
    ]);
    before.here().text == "NO"
        || after.here().is_any(&[
            "NOT",
            "NIL",
            "NONE",
            "UNLIKELY",
            "CANCELLED",
            "ENDED",
            "CEASED",
        ])
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Unit {
    Knots,
    MetresASecond,
    Beaufort,
}

impl Unit {
    fn read(cursor: &mut Cursor) -> Option<Self> {
        cursor.attempt(|cursor| match cursor.step().text {
            "KT" | "KTS" | "KN" | "KNOT" | "KNOTS" => Some(Self::Knots),
            "MS" | "MPS" => Some(Self::MetresASecond),
            "M" | "METERS" | "METRES" => (cursor.take(&["/", "PER"])
                && cursor.take(&["S", "SEC", "SECOND"]))
            .then_some(Self::MetresASecond),
            "BFT" | "BF" | "BEAUFORT" => Some(Self::Beaufort),
            _ => None,
        })
    }
}

struct Speed {
    low: f64,
    high: f64,
    unit: Option<Unit>,
    /// True if the word wind comes just before it.
    is_called_wind: bool,
}

/// What the words so far make of a number that comes next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Expecting {
    /// Only a wind if it has a unit of speed.
    Anything,
    Wind,
    Force,
    /// A gust, a swell or the speed of a low.
    Other,
}

fn speeds(text: &Text) -> Vec<Speed> {
    let mut speeds = Vec::new();
    let mut expecting = Expecting::Anything;
    let mut wind_word_at = None;
    let mut cursor = Cursor::new(&text.tokens, 0);
    while !cursor.is_done() {
        let start = cursor;
        let Some((low, high)) = range(&mut cursor) else {
            let token = cursor.step();
            if token.is_any(&["WIND", "WINDS", "WND"]) {
                wind_word_at = Some(start.at);
            }
            expecting = after_word(expecting, start);
            continue;
        };
        let is_force = expecting == Expecting::Force && high <= 12.0;
        let unit = Unit::read(&mut cursor).or(is_force.then_some(Unit::Beaufort));
        let is_wind = match expecting {
            Expecting::Other => false,
            Expecting::Anything => unit.is_some(),
            _ => unit.is_some() || !has_other_unit(cursor),
        };
        if is_wind
            && !start.here().text.starts_with('0')
            && !text.folded[start.span_to(cursor.moved(1))].contains('*')
        {
            let is_called_wind = wind_word_at.is_some_and(|at| start.at < at + 6);
            speeds.push(Speed {
                low,
                high,
                unit,
                is_called_wind,
            });
        } else {
            expecting = Expecting::Anything;
        }
    }
    speeds
}

fn after_word(expecting: Expecting, cursor: Cursor) -> Expecting {
    let token = cursor.here();
    // The letters of a position are no wind: 55N 10W.
    let follows_figure = cursor.look(-1).is_number()
        && (token.is_tight
            || cursor.look(-1).text.len() > 1
                && cursor.look(-2).is_any(&["HPA", "AT", "N", "NORTH", "POS"]));
    let is_sea_area =
        token.text == "SEA" && !cursor.look(1).is_number() && cursor.look(1).text != "STATE";
    match token.text {
        "SPEED" if cursor.look(-1).text == "WIND" => expecting,
        _ if token.is_any(&OTHER_SPEEDS) && !is_sea_area => Expecting::Other,
        "WIND" | "WINDS" | "WND" => Expecting::Wind,
        "FORCE" if cursor.look(-1).text == "IN" => Expecting::Anything,
        "." | ";" => Expecting::Anything,
        _ if expecting == Expecting::Other => expecting,
        "FORCE" | "BEAUFORT" | "GALE" | "STORM" | "STRM" => Expecting::Force,
        "F" if cursor.look(1).is_tight && expecting != Expecting::Anything => Expecting::Force,
        word if is_direction(word) && !follows_figure => Expecting::Wind,
        _ if token.is_any(&CHANGES) => expecting,
        _ => Expecting::Anything,
    }
}

/// A point of the compass in letters or words, or a wind with no one direction.
pub(super) fn is_direction(word: &str) -> bool {
    let mut rest = word
        .strip_suffix("ERLY")
        .or(word.strip_suffix("LY"))
        .unwrap_or(word);
    let is_letters =
        (1..=3).contains(&rest.len()) && rest.bytes().all(|letter| b"NESW".contains(&letter));
    if is_letters {
        return matches!(
            rest,
            "N" | "E"
                | "S"
                | "W"
                | "NE"
                | "NW"
                | "SE"
                | "SW"
                | "NNE"
                | "NNW"
                | "SSE"
                | "SSW"
                | "ENE"
                | "ESE"
                | "WNW"
                | "WSW"
        );
    }
    let stem = rest;
    while let Some(shorter) = ["NORTH", "SOUTH", "EAST", "WEST"]
        .iter()
        .find_map(|point| rest.strip_prefix(point))
    {
        rest = shorter;
    }
    (rest.is_empty() && !stem.is_empty()) || matches!(word, "VRB" | "VARIABLE" | "CYCLONIC")
}

/// `25`, `25-35` or `25 TO 35`
pub(super) fn range(cursor: &mut Cursor) -> Option<(f64, f64)> {
    let low = cursor.decimal()?;
    let high = cursor.attempt(|cursor| {
        let high = cursor.take(&["-", "TO"]).then(|| cursor.decimal())??;
        (high >= low).then_some(high)
    });
    Some((low, high.unwrap_or(low)))
}

/// True if the number before the cursor is a height, a distance, a time or a date.
fn has_other_unit(cursor: Cursor) -> bool {
    let next = cursor.here();
    let units = [
        "M", "METER", "METERS", "METRES", "NM", "MILES", "KM", "FT", "HPA", "MB", "UTC", "Z",
        "HOURS", "HRS", "H", "DM", "PERCENT",
    ];
    let is_tight = next.is_tight
        && (next.is_any(&["/", ":", "-", "N", "S"])
            && cursor.look(1).is_tight
            && cursor.look(1).is_number()
            || next.is_any(&["N", "S"]));
    let is_latitude =
        next.is_any(&["N", "NORTH"]) && cursor.look(2).is_any(&["E", "W", "EAST", "WEST"]);
    is_tight || is_latitude || next.is_any(&units) || super::time::month_named(next.text).is_some()
}

/// The unit of the speeds that name none. Beaufort ends at 12, and its ranges are narrow.
fn usual_unit(text: &Text, speeds: &[Speed]) -> Option<Unit> {
    let bare = || {
        speeds
            .iter()
            .filter(|speed| speed.unit.is_none() && speed.high < 100.0)
    };
    let stated = |unit| speeds.iter().any(|speed| speed.unit == Some(unit));
    // A heading such as WND(KT), or (WIND FORCE IN M/S).
    let headed = text.cursors().find_map(|cursor| {
        let is_heading = cursor.look(-1).is_any(&["(", "IN"]);
        is_heading.then(|| Unit::read(&mut { cursor }))?
    });
    let wide = bare()
        .filter(|speed| speed.high > 12.0 || speed.high - speed.low > 3.0)
        .count();
    match headed {
        Some(unit) => Some(unit),
        None if stated(Unit::MetresASecond) => Some(Unit::MetresASecond),
        None if 5 * wide <= bare().count() && !(stated(Unit::Knots) && wide > 0)
            || stated(Unit::Beaufort) =>
        {
            Some(Unit::Beaufort)
        }
        None if stated(Unit::Knots) => Some(Unit::Knots),
        None => bare()
            .all(|speed| speed.high < 35.0)
            .then_some(Unit::MetresASecond),
    }
}
