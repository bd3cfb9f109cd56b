//! What is irregular in the far ends that stations name.

use super::Study;
use crate::link::Sight;
use crate::{Assignment, Diagnostic};

impl Study<'_> {
    /// A warning for each assignment under study whose `far_end` is unknown, or does not fit it.
    pub fn link_warnings(&self) -> Vec<Diagnostic> {
        let warning = |station: &Assignment| {
            let cause = self.far_end_fault(station, station.far_end.as_deref()?)?;
            Some(Diagnostic::warning(cause).in_field("far_end").of(&station.reference))
        };
        self.studied().into_iter().filter_map(warning).collect()
    }

    fn far_end_fault(&self, station: &Assignment, name: &str) -> Option<String> {
        let whose = station.administration;
        let found = self.members.binary_search_by(|member| member.key().cmp(&(whose, name)));
        let Some(other) = found.ok().map(|at| self.members[at].station).filter(|&it| it != station)
        else {
            return Some(format!("no other assignment of {whose} is known as {name}"));
        };
        let sight = Sight::new(station, other);
        if !self.basis.are_tuned_together(station, other) {
            Some(format!("the frequencies of {name} do not match those of this station"))
        } else {
            let angle = sight.off_axis.abs();
            (!sight.is_in_beam()).then(|| {
                format!("{name} lies {angle:.0}° off the beam; check the azimuth and both sites")
            })
        }
    }
}
