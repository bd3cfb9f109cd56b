//! The agreement, the borders and the physics. No files, no network, no clock.
//!
//! A [`Basis`] is what every figure rests on. A [`Study`] holds [`Assignment`]s against it.
//!
//! ```
//! use fwacoord_core::*;
//!
//! let mut station = Particulars::new("CZE".parse()?, "CZE-1", Position::new(48.8555, 16.0488));
//! station.tx_frequency_mhz = Some(Megahertz(24703.0));
//! station.bandwidth_mhz = Some(Megahertz(28.0));
//! station.eirp_dbw = Some(Dbw(10.0));
//! let station = Assignment::try_from(station)?;
//!
//! let basis = Basis::built_in()?;
//! let study = Study::new(&basis, [(&station, Role::Changed)]);
//! assert_eq!(study.assess().transmitters[0].verdict, Verdict::Exceeds);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod administration;
mod agreement;
mod answers;
mod antenna;
mod assignment;
mod basis;
mod chart;
mod curve;
mod diagnostic;
mod figure;
mod findings;
mod formal;
mod geography;
mod interference;
mod link;
mod links;
mod mask;
mod neighbours;
mod opinion;
pub mod p452;
mod pfd;
mod progress;
mod quantity;
mod real;
mod site_doubt;
mod siting;
mod slips;
mod study;
mod terms;
mod terrain;
#[cfg(test)]
mod testing;

pub use administration::Administration;
pub use agreement::{Band, Channel, Zone};
pub use antenna::Pattern;
pub use assignment::{
    AntennaKind, Assignment, CoordinationStatus, Identity, Particulars, Polarisation, StationType,
};
pub use basis::{Basis, Cache, Provenance, Source, Sources};
pub use chart::{ChartLine, View};
pub use diagnostic::{Diagnostic, Faults, Severity, line_of, one_line};
pub use figure::{Figure, Measure, SumKey};
pub use findings::{
    Aggregate, Assessment, Budget, Conflict, Contribution, Interferer, Level, Line, Reading,
    SumCause, TestPoint, TransmitterResult, UntestedLevel, Verdict, Victim,
};
pub use geography::Position;
pub use link::{Link, Reception};
pub use links::Links;
pub use mask::Mask;
pub use opinion::{BriefOpinion, SecondOpinion, Spot, Standing, TerrainLevel};
pub use progress::Progress;
pub use quantity::{Db, Dbw, Degrees, Megahertz, Metres, Pfd};
pub use site_doubt::SiteDoubt;
pub use study::advice::{Adviser, AllRemedies, Alteration, Cost, Harm, HarmKind, Remedy};
pub use study::{Allowance, Member, Picture, Prospect, Remedies, Role, Study, Survey, Surveyed};
pub use study::{ChannelPair, Disturbance, Fitness, LinkPlan, PlannedEnd, Strength, Suspect};
pub use terrain::{Clearance, Coverage, Elevation, Mast, PathProfile, RadioPath};
