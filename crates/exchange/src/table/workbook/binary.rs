//! The styles of XLS and XLSB, of which calamine tells nothing.

use std::collections::HashMap;

use calamine::DataRef;

use super::cells::{Effect, SheetMarkup};
use crate::limits::{Budget, Limit};
use crate::table::grid::Grid;
use crate::table::looks::{Look, Place};
use crate::table::number_format::NumberFormat;

/// The only built-in formats that show another number.
const PERCENT: [u16; 2] = [9, 10];

#[derive(Default)]
pub(super) struct Styles {
    /// Whether each font is struck through.
    pub(super) fonts: Vec<bool>,
    pub(super) formats: HashMap<u16, String>,
    pub(super) effects: Vec<Effect>,
    /// Where each piece of a shared text begins, and its font. Most texts have no pieces.
    pub(super) runs: HashMap<usize, Vec<(u16, u16)>>,
}

/// The markup of one sheet.
#[derive(Default)]
pub(super) struct Styled {
    pub(super) markup: SheetMarkup,
    /// Of the cells whose style has an effect.
    styles: HashMap<Place, usize>,
}

impl Styles {
    pub(super) fn add_font(&mut self, record: &[u8]) {
        self.fonts.push(u16_at(record, 2).is_some_and(|flags| flags & 0x08 != 0));
    }

    pub(super) fn add_style(&mut self, font: u16, format: u16) {
        let code = self.formats.get(&format).map(String::as_str);
        let code = code.or(PERCENT.contains(&format).then_some("0%"));
        let effect =
            Effect { is_struck: self.strikes(font), format: code.and_then(NumberFormat::parse) };
        self.effects.push(effect);
    }

    fn strikes(&self, font: u16) -> bool {
        self.fonts.get(usize::from(font)) == Some(&true)
    }

    /// Notes a cell's style, and the shared text that it holds.
    pub(super) fn see(&self, sheet: &mut Styled, place: Place, style: usize, text: Option<usize>) {
        let Some(effect) = self.effects.get(style) else { return };
        if let Some(runs) = text.and_then(|index| self.runs.get(&index)) {
            // Before the first piece, the text is in the cell's own font.
            let start = runs.first().is_none_or(|run| run.0 > 0).then_some(effect.is_struck);
            let mut pieces = runs.iter().map(|run| self.strikes(run.1)).chain(start);
            if pieces.clone().any(|is_struck| is_struck) {
                let look = if pieces.all(|is_struck| is_struck) {
                    Look::Struck
                } else {
                    Look::PartlyStruck
                };
                sheet.markup.looks.insert(place, look);
            }
        } else if effect.is_struck || effect.format.is_some() {
            sheet.styles.insert(place, style);
        }
    }

    pub(super) fn add_cell(
        &self,
        (sheet, grid): (&mut Styled, &mut Grid),
        place: Place,
        value: &DataRef<'_>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let effect = sheet.styles.get(&place).and_then(|&style| self.effects.get(style));
        sheet.markup.add(grid, place, (value, effect), budget)
    }
}

pub(super) fn u16_at(bytes: &[u8], offset: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(offset..)?.first_chunk()?))
}

pub(super) fn usize_at(bytes: &[u8], offset: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(offset..)?.first_chunk()?) as usize)
}

pub(super) fn utf16(bytes: &[u8]) -> String {
    encoding_rs::UTF_16LE.decode_without_bom_handling(bytes).0.into()
}

/// Pairs of a position and a font.
pub(super) fn runs(bytes: &[u8]) -> Vec<(u16, u16)> {
    bytes.chunks(4).filter_map(|run| u16_at(run, 0).zip(u16_at(run, 2))).collect()
}
