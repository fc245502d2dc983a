//! The error curves as an SVG picture.

use crate::rig::SATISFACTORY;
use crate::{Curve, HIGHEST_DB, LOWEST_DB, LOWEST_RATE};

/// The plot's left, top, width and height.
const PLOT: [f64; 4] = [64.0, 20.0, 560.0, 360.0];
/// Okabe and Ito's colours, which the colour-blind can tell apart. The second round is dashed.
const COLOURS: [&str; 6] = [
    "#000000", "#0072b2", "#009e73", "#e69f00", "#d55e00", "#cc79a7",
];

fn x(ebn0_db: f64) -> f64 {
    PLOT[0] + PLOT[2] * (ebn0_db - f64::from(LOWEST_DB)) / f64::from(HIGHEST_DB - LOWEST_DB)
}

fn y(rate: f64) -> f64 {
    PLOT[1] + PLOT[3] * rate.max(1e-4).ln() / LOWEST_RATE.ln()
}

fn line(points: &[(f64, f64)], style: &str) -> String {
    let points: Vec<_> = points
        .iter()
        .map(|(x, y)| format!("{x:.1},{y:.1}"))
        .collect();
    format!(
        r#"<polyline points="{}" fill="none" {style}/>"#,
        points.join(" ")
    )
}

fn label(x: f64, y: f64, anchor: &str, text: &str) -> String {
    format!(
        r#"<text x="{x:.1}" y="{:.1}" text-anchor="{anchor}">{text}</text>"#,
        y + 4.0
    )
}

pub fn svg(curves: &[(&str, Curve)]) -> String {
    let [left, top, width, height] = PLOT;
    let (right, bottom) = (left + width, top + height);
    let mut parts = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 780 430" font-family="sans-serif" font-size="13">"#.to_owned(),
        r#"<rect width="780" height="430" fill="white"/>"#.to_owned(),
        format!(r#"<clipPath id="plot"><rect x="{left}" y="{top}" width="{width}" height="{height}"/></clipPath>"#),
        label(left + width / 2.0, bottom + 36.0, "middle", "Character errors, marks included, against Eb/N0 in dB"),
    ];
    for ebn0_db in (LOWEST_DB..=HIGHEST_DB).step_by(2).map(f64::from) {
        parts.push(line(
            &[(x(ebn0_db), top), (x(ebn0_db), bottom)],
            r##"stroke="#ddd""##,
        ));
        parts.push(label(
            x(ebn0_db),
            bottom + 14.0,
            "middle",
            &ebn0_db.to_string(),
        ));
    }
    for rate in [1.0, 0.3, 0.1, SATISFACTORY, 0.01, LOWEST_RATE] {
        let colour = if rate == SATISFACTORY { "#666" } else { "#ddd" };
        parts.push(line(
            &[(left, y(rate)), (right, y(rate))],
            &format!(r#"stroke="{colour}""#),
        ));
        parts.push(label(
            left - 8.0,
            y(rate),
            "end",
            &format!("{} %", 100.0 * rate),
        ));
    }
    for (n, (name, curve)) in curves.iter().enumerate() {
        let dashes = if n < COLOURS.len() { "none" } else { "6 4" };
        let style = format!(
            r#"stroke="{}" stroke-width="2" stroke-dasharray="{dashes}""#,
            COLOURS[n % COLOURS.len()]
        );
        let points: Vec<_> = curve
            .iter()
            .map(|&(ebn0_db, rate)| (x(ebn0_db), y(rate)))
            .collect();
        parts.push(line(&points, &format!(r#"{style} clip-path="url(#plot)""#)));
        let row = top + 10.0 + 22.0 * n as f64;
        parts.push(line(&[(right + 14.0, row), (right + 42.0, row)], &style));
        parts.push(label(right + 48.0, row, "start", name));
    }
    parts.join("\n") + "\n</svg>\n"
}
