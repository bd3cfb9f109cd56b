//! A second opinion as JSON. Scripts depend on it: add keys, never change one.

use fwacoord_core::{Administration, Db, Line, Pfd, SecondOpinion, Standing, TerrainLevel};
use serde::Serialize;

use crate::phrases::rounded;

#[derive(Serialize)]
pub(crate) struct TerrainJson {
    assessment: Standing,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    only_coarse_shields: bool,
    #[serde(flatten)]
    level: LevelJson,
}

#[derive(Serialize)]
#[serde(untagged)]
enum LevelJson {
    Pfd {
        pfd: Pfd,
        margin_db: Db,
        neighbour: Administration,
        line: Line,
        latitude: f64,
        longitude: f64,
    },
    Interference {
        interference_dbw: f64,
        threshold_degradation_db: f64,
    },
}

impl From<SecondOpinion> for TerrainJson {
    fn from(opinion: SecondOpinion) -> Self {
        let level = match opinion.level {
            TerrainLevel::Alone(spot) | TerrainLevel::Sum(spot) => LevelJson::Pfd {
                pfd: spot.reading.pfd(),
                margin_db: spot.reading.margin(),
                neighbour: spot.neighbour,
                line: spot.line,
                latitude: rounded(spot.position.latitude, 8),
                longitude: rounded(spot.position.longitude, 8),
            },
            TerrainLevel::Receiver { interference, degradation, .. } => LevelJson::Interference {
                interference_dbw: rounded(interference.0, 2),
                threshold_degradation_db: rounded(degradation.0, 2),
            },
        };
        Self {
            assessment: opinion.standing,
            only_coarse_shields: opinion.only_coarse_shields,
            level,
        }
    }
}
