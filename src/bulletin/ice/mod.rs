//! Ice edges in the form that the Arctic ice services agreed in 2012.

mod read;

use serde::Serialize;

use crate::geo::Position;

pub(super) use read::read;

/// The edge of the ice in one sub-area.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct IceEdge {
    /// Its name, such as `B4`.
    pub sub_area: Option<String>,
    /// Where the ice lies.
    pub ice_side: IceSide,
    /// The pieces of the edge, which are not joined to one another.
    pub lines: Vec<Vec<Position>>,
    /// True if one of its positions is doubtful or missing.
    pub doubtful: bool,
}

/// The side of its edge on which the ice lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum IceSide {
    /// `ICE N OF`
    North,
    /// `ICE S OF`
    South,
    /// `ICE E OF`
    East,
    /// `ICE W OF`
    West,
}

impl IceSide {
    const ALL: [Self; 4] = [Self::North, Self::South, Self::East, Self::West];

    /// The word that the JSON has.
    pub fn name(self) -> &'static str {
        match self {
            Self::North => "north",
            Self::South => "south",
            Self::East => "east",
            Self::West => "west",
        }
    }

    /// From its name or its letter, in either case.
    pub(crate) fn named(word: &str) -> Option<Self> {
        let fits =
            |name: &str| word.eq_ignore_ascii_case(name) || word.eq_ignore_ascii_case(&name[..1]);
        Self::ALL.into_iter().find(|side| fits(side.name()))
    }
}
