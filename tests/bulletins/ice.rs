//! Ice edges, read and written.

use std::path::Path;

use navtex::{IceEdge, IceSide, Position, ice_bulletin};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::common::{navtex, run};
use crate::{at, read};

const BULLETIN: &str = "\
B4
ICE N OF
7730N 00149W, 7800N 00230E,
7745N 00600E.
ICE EDGE EXITS AREA AND RE-ENTERS AT
7900N 01000E, 7930N 01200E.
C5
ICE S OF
6500S 17900E, 6530S 17800W.
ICE EDGE NOT FOR NAVIGATIONAL PURPOSES
";

#[test]
fn edges_are_lines_with_their_sub_area_and_side() {
    let bulletin = read(BULLETIN);
    let first = vec![at(77.5, -1.816667), at(78.0, 2.5), at(77.75, 6.0)];
    let expected = [
        IceEdge::new(
            Some("B4"),
            IceSide::North,
            vec![first, vec![at(79.0, 10.0), at(79.5, 12.0)]],
        ),
        IceEdge::new(
            Some("C5"),
            IceSide::South,
            vec![vec![at(-65.0, 179.0), at(-65.5, -178.0)]],
        ),
    ];
    assert_eq!(bulletin.ice_edges, expected);
    assert_eq!((bulletin.positions.len(), bulletin.shapes.len()), (7, 0));
    let damaged = read(&BULLETIN.replace("7800N", "78*0N")).ice_edges;
    assert_eq!((damaged[0].doubtful, damaged[1].doubtful), (true, false));
}

#[test]
fn a_short_edge_on_whole_minutes_is_written_as_it_is() {
    let mut edges = read(BULLETIN).ice_edges;
    edges[0].lines[0][0].longitude = -109.0 / 60.0;
    assert_eq!(ice_bulletin(&edges).unwrap(), BULLETIN);
}

/// Degrees along the edge and toward the ice, from a meridian near the line.
fn turned(point: Position, side: IceSide, meridian: f64) -> (f64, f64) {
    let east = (point.longitude - meridian + 540.0).rem_euclid(360.0) - 180.0;
    match side {
        IceSide::North => (east, point.latitude),
        IceSide::South => (east, -point.latitude),
        IceSide::East => (point.latitude, east),
        _ => (point.latitude, -east),
    }
}

/// How far each of many points of the drawn line lies on the ice's side of the written one.
fn clearances_deg(drawn: &[Position], side: IceSide) -> Vec<f64> {
    let text = ice_bulletin(&[IceEdge::new(None, side, vec![drawn.to_vec()])]).unwrap();
    let bulletin = read(&text);
    assert!(bulletin.positions.len() < 50);
    let written = bulletin
        .positions
        .iter()
        .map(|mention| mention.position.unwrap());
    let turn = |point| turned(point, side, drawn[0].longitude);
    let mut written: Vec<_> = written.map(turn).collect();
    written.sort_by(|a, b| a.0.total_cmp(&b.0));
    let clearance = |(along, up): (f64, f64)| {
        let spans = |edge: &&[(f64, f64)]| (edge[0].0 - 1e-6..=edge[1].0 + 1e-6).contains(&along);
        let edge = written
            .windows(2)
            .find(spans)
            .expect("the written line is shorter than the drawn one");
        // Coordinates are read to a millionth of a degree, which a steep edge magnifies.
        let slope = (edge[1].1 - edge[0].1) / (edge[1].0 - edge[0].0);
        up - edge[0].1 - slope * (along - edge[0].0) + 2e-6 * (1.0 + slope.abs())
    };
    let points = drawn.windows(2).flat_map(|edge| {
        let (a, b) = (turn(edge[0]), turn(edge[1]));
        (0..=8).map(move |step| {
            (
                a.0 + (b.0 - a.0) * step as f64 / 8.0,
                a.1 + (b.1 - a.1) * step as f64 / 8.0,
            )
        })
    });
    points.map(clearance).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_drawn_ice_is_left_in_the_written_open_water(
        start in (-70.0..70.0, prop_oneof![-180.0..180.0, 175.0..180.0]),
        steps in prop::collection::vec((-0.3..0.3_f64, -0.2..0.4_f64), 1..300),
        side in prop::sample::select(vec![IceSide::North, IceSide::South, IceSide::East, IceSide::West]),
    ) {
        let mut line = vec![at(start.0, start.1)];
        for (north, east) in steps {
            let last: Position = line[line.len() - 1];
            line.push(at(last.latitude + north, (last.longitude + east + 540.0).rem_euclid(360.0) - 180.0));
        }
        let least = clearances_deg(&line, side).into_iter().fold(f64::INFINITY, f64::min);
        prop_assert!(least >= 0.0, "{least}");
    }
}

#[test]
fn a_smooth_edge_is_followed_closely() {
    let wave = (0..2000).map(|step| {
        at(
            76.0 + (f64::from(step) / 100.0).sin(),
            f64::from(step) / 50.0,
        )
    });
    let most = clearances_deg(&wave.collect::<Vec<_>>(), IceSide::North)
        .into_iter()
        .fold(0.0, f64::max);
    assert!(most < 5.0 / 60.0, "{most}");
}

fn ice_edge(home: &Path, file: &str, status: i32) -> (String, String) {
    run(
        navtex(home).args(["ice-edge", file, "--ice", "north", "--sub-area", "b4"]),
        status,
    )
}

#[test]
fn geojson_and_a_shapefile_give_the_same_bulletin_which_encodes() {
    let home = tempfile::tempdir().unwrap();
    let points = [[-1.99, 77.51], [2.5, 78.0], [6.0, 77.75]];
    let geojson =
        json!({"type": "Feature", "geometry": {"type": "LineString", "coordinates": points}});
    let utf16 = format!("\u{feff}{geojson:#}").replace("\"type\"", "“type”");
    let utf16: Vec<u8> = utf16.encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(home.path().join("edge.json"), utf16).unwrap();
    let line = shapefile::Polyline::new(points.map(|[x, y]| shapefile::Point::new(x, y)).to_vec());
    let writer = shapefile::ShapeWriter::from_path(home.path().join("edge.shp")).unwrap();
    writer.write_shapes(&[line]).unwrap();

    let (text, remark) = ice_edge(home.path(), "edge.json", 0);
    assert!(
        text.starts_with("B4\nICE N OF\n7730N 00200W, 7800N 00230E,\n7745N 00600E.\n"),
        "{text}"
    );
    assert!(remark.contains("3 points became 3"), "{remark}");
    assert_eq!(ice_edge(home.path(), "edge.shp", 0).0, text);
    std::fs::write(home.path().join("ice.txt"), text).unwrap();
    run(
        navtex(home.path()).args(["encode", "ice.txt", "--id", "CC01", "-o", "ice.wav"]),
        0,
    );

    std::fs::write(
        home.path().join("edge.prj"),
        "PROJCS[\"Polar_Stereographic\"]",
    )
    .unwrap();
    assert!(ice_edge(home.path(), "edge.shp", 2).1.contains("projected"));
    let whole = std::fs::read(home.path().join("edge.shp")).unwrap();
    std::fs::write(home.path().join("short.shp"), &whole[..whole.len() - 9]).unwrap();
    assert!(ice_edge(home.path(), "short.shp", 2).1.contains("damaged"));
}

#[test]
fn a_map_that_is_no_ice_edge_is_refused_with_the_cause() {
    let home = tempfile::tempdir().unwrap();
    let line = |points| json!({"type": "LineString", "coordinates": points});
    let mut projected = line(json!([[1, 2], [3, 4]]));
    projected["crs"] = json!({"properties": {"name": "urn:ogc:def:crs:EPSG::3413"}});
    let dashes: Vec<_> = (0..25)
        .map(|east| json!([[2 * east, 70], [2 * east + 1, 70]]))
        .collect();
    for (map, cause) in [
        (
            line(json!([[512000, 8600000], [513000, 8600100]])),
            "not a longitude and a latitude",
        ),
        (
            line(json!([[77, 120], [78, 121]])),
            "not a longitude and a latitude",
        ),
        (projected, "EPSG::3413"),
        (line(json!([[1, 70]])), "two points"),
        (line(json!([[1, 70], [1, 71]])), "straight north"),
        (line(json!([[1, "70"], [2, 71]])), "two numbers"),
        (
            json!({"type": "MultiLineString", "coordinates": dashes}),
            "25 separate lines",
        ),
        (json!({"type": "Polygon", "coordinates": []}), "polygon"),
        (
            json!({"type": "FeatureCollection", "features": []}),
            "no line",
        ),
        (json!([1]), "no GeoJSON type"),
    ] {
        std::fs::write(home.path().join("map.json"), map.to_string()).unwrap();
        let (out, err) = ice_edge(home.path(), "map.json", 2);
        assert!(out.is_empty() && err.contains(cause), "{map}: {err}");
    }
    std::fs::write(
        home.path().join("map.json"),
        line(json!([[1, 70], [2, 70]])).to_string(),
    )
    .unwrap();
    assert!(
        run(navtex(home.path()).args(["ice-edge", "map.json"]), 2)
            .1
            .contains("--ice")
    );
}
