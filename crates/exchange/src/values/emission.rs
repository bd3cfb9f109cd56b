//! The bandwidth in a designation of emission (Radio Regulations, Appendix 1): `28M0G7W`.

use fwacoord_core::Megahertz;

use super::number::{plain, tidy};

const UNITS: [(char, f64); 4] = [('G', 1e3), ('M', 1.0), ('K', 1e-3), ('H', 1e-6)];

/// The bandwidth and the class of emission that follows it.
pub(crate) fn parse(designation: &str) -> Option<(Megahertz, &str)> {
    let (code, class) = designation.split_at_checked(4)?;
    let code = code.to_ascii_uppercase();
    let (letter, factor) = UNITS.into_iter().find(|unit| code.contains(unit.0))?;
    let digits = code.chars().filter(char::is_ascii_digit).count();
    let number = plain(&code.replace(letter, ".")).filter(|&n| n > 0.0 && digits == 3)?;
    Some((Megahertz(tidy(number * factor)), class))
}

/// The four characters for a bandwidth. Rounded down, since a narrower emission has the higher pfd.
pub(crate) fn code(bandwidth: Megahertz) -> String {
    let (letter, factor) = UNITS.into_iter().find(|unit| bandwidth.0 >= unit.1).unwrap_or(UNITS[3]);
    let digits = format!("{:.6}", bandwidth.0 / factor).replace('.', &letter.to_string());
    digits.chars().take(4).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_are_read_and_written() {
        for (text, mhz) in [("28M0", 28.0), ("3M50", 3.5), ("112M", 112.0), ("500K", 0.5)] {
            assert_eq!(parse(&format!("{text}G7W")), Some((Megahertz(mhz), "G7W")));
            assert_eq!(code(Megahertz(mhz)), text);
        }
        assert_eq!(code(Megahertz(13.75)), "13M7");
        assert_eq!(["G7W", "28MG7W", "2800", "0M00", "ää"].map(parse), [None; 5]);
    }
}
