//! GeoTIFF tiles of one degree in WGS84, as Copernicus GLO-90 and GLO-30 come.

use std::io::{self, Cursor, Read};

use anyhow::{Context, Result, bail, ensure};
use flate2::read::ZlibDecoder;
use fwacoord_core::Position;
use tiff::decoder::{ChunkType, Decoder, DecodingResult};
use tiff::tags::Tag;

use crate::Square;
use crate::grid::{Grid, Lattice, Samples};

/// A tile at 1″ has 52 MB without compression.
pub(crate) const MOST_BYTES: u64 = 128 << 20;
/// 3″, as a fine model has.
const FEWEST_ROWS: usize = 1200;

/// Keys of the GeoTIFF directory, and their values.
const MODEL_TYPE: u16 = 1024;
const GEOGRAPHIC: u16 = 2;
const RASTER_TYPE: u16 = 1025;
const PIXEL_IS_POINT: u16 = 2;
/// The two codes of the compression.
const DEFLATE: [u16; 2] = [8, 32946];

type Tiff<'a> = Decoder<Cursor<&'a [u8]>>;

pub(crate) fn read(file: impl Read, square: Square) -> Result<Grid> {
    let mut bytes = Vec::new();
    file.take(MOST_BYTES).read_to_end(&mut bytes)?;
    let mut tiff = Decoder::new(Cursor::new(&bytes[..]))?;
    let lattice = lattice(&mut tiff)?;
    let Lattice { rows, columns, .. } = lattice;
    let [north, west] = [square.south + 1, square.west].map(f64::from);
    let [first, last] =
        [0.0, 1.0].map(|far| lattice.locate(Position::new(north - far, west + far)));
    let offsets = [first.0, first.1, last.0 - rows as f64, last.1 - columns as f64];
    ensure!(
        offsets.iter().all(|off| off.abs() < 1.01),
        "it does not cover {square}, as its name says"
    );
    ensure!(rows >= FEWEST_ROWS && columns > 1, "its samples are more than 3″ apart");
    check_chunks(&mut tiff, &bytes)?;

    let void = tiff.get_tag_ascii_string(Tag::GdalNodata).ok();
    let void = void.and_then(|text| text.trim().parse::<f32>().ok());
    let samples = match tiff.read_image()? {
        DecodingResult::F32(mut heights) => {
            let voids =
                heights.iter_mut().filter(|h| Some(**h) == void || **h == f32::from(i16::MIN));
            voids.for_each(|height| *height = f32::NAN);
            Samples::Real(heights)
        }
        DecodingResult::I16(mut heights) => {
            let voids = heights.iter_mut().filter(|height| Some(f32::from(**height)) == void);
            voids.for_each(|height| *height = i16::MIN);
            Samples::Whole(heights)
        }
        _ => bail!("its heights are neither 32-bit floating point nor signed 16-bit numbers"),
    };
    Grid::new(lattice, samples)
}

fn lattice(tiff: &mut Tiff<'_>) -> Result<Lattice> {
    let unplaced = "it does not say where on the earth it lies";
    let keys = tiff.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).context(unplaced)?;
    let key =
        |id| keys.as_chunks::<4>().0.iter().skip(1).find(|key| key[0] == id).map(|key| key[3]);
    ensure!(key(MODEL_TYPE) == Some(GEOGRAPHIC), "it is projected, and not in degrees");
    let scale = tiff.get_tag_f64_vec(Tag::ModelPixelScaleTag).context(unplaced)?;
    let tie = tiff.get_tag_f64_vec(Tag::ModelTiepointTag).context(unplaced)?;
    let (&[across, down, ..], &[column, row, _, east, north, ..]) = (&scale[..], &tie[..]) else {
        bail!(unplaced);
    };
    let inset = if key(RASTER_TYPE) == Some(PIXEL_IS_POINT) { 0.0 } else { 0.5 };
    let (columns, rows) = tiff.dimensions()?;
    Ok(Lattice {
        origin: Position::new(north + (row - inset) * down, east - (column - inset) * across),
        rows_per_degree: 1.0 / down,
        columns_per_degree: 1.0 / across,
        rows: rows as usize,
        columns: columns as usize,
    })
}

/// The decoder stops before each chunk's checksum, so that damage could pass for ground.
fn check_chunks(tiff: &mut Tiff<'_>, bytes: &[u8]) -> Result<()> {
    let (starts, sizes) = match tiff.get_chunk_type() {
        ChunkType::Tile => (Tag::TileOffsets, Tag::TileByteCounts),
        ChunkType::Strip => (Tag::StripOffsets, Tag::StripByteCounts),
    };
    let compression = tiff.find_tag_unsigned(Tag::Compression)?;
    let mut allowed = 2 * MOST_BYTES;
    for (start, size) in tiff.get_tag_u64_vec(starts)?.into_iter().zip(tiff.get_tag_u64_vec(sizes)?)
    {
        let chunk = bytes.get(start as usize..).and_then(|rest| rest.get(..size as usize));
        let chunk = chunk.filter(|chunk| !chunk.is_empty()).context("it is cut off")?;
        if compression.is_some_and(|code| DEFLATE.contains(&code)) {
            allowed -= io::copy(&mut ZlibDecoder::new(chunk).take(allowed), &mut io::sink())?;
        }
    }
    Ok(())
}
