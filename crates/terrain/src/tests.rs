use std::cell::Cell;
use std::fs;
use std::io::{Cursor, Write};
use std::sync::Arc;

use flate2::Compression;
use flate2::write::GzEncoder;
use fwacoord_core::{Coverage, Elevation, Metres, Position};
use tempfile::TempDir;
use tiff::encoder::{self, TiffEncoder, colortype};
use tiff::tags::Tag;

use crate::cache::Cache;
use crate::{Choice, Square, hgt};

/// By row and column.
fn hgt_of(side: usize, height: impl Fn(usize, usize) -> i16) -> Vec<u8> {
    (0..side * side).flat_map(|index| height(index / side, index % side).to_be_bytes()).collect()
}

fn ramp() -> Vec<u8> {
    hgt_of(1201, |row, column| (100 + 2 * row + column) as i16)
}

/// A plane that rises by 1,200 m a degree to the north and 600 m to the east.
fn plane(at: Position) -> f64 {
    1200.0 * (at.latitude - 48.0) + 600.0 * (at.longitude - 16.0)
}

fn geotiff_of(south: f64, west: f64, columns: u32) -> Vec<u8> {
    let (down, across) = (1.0 / 1200.0, 1.0 / f64::from(columns));
    let at = |index: u32| {
        let (row, column) = (f64::from(index / columns), f64::from(index % columns));
        plane(Position::new(south + 1.0 - row * down, west + column * across)) as f32
    };
    let mut bytes = Cursor::new(Vec::new());
    let deflate = encoder::Compression::Deflate(encoder::DeflateLevel::Fast);
    let mut tiff = TiffEncoder::new(&mut bytes).unwrap().with_compression(deflate);
    let mut image = tiff.new_image::<colortype::Gray32Float>(columns, 1200).unwrap();
    let (tags, tie) = (image.encoder(), [0.0, 0.0, 0.0, west, south + 1.0, 0.0]);
    tags.write_tag(Tag::ModelPixelScaleTag, &[across, down, 0.0][..]).unwrap();
    tags.write_tag(Tag::ModelTiepointTag, &tie[..]).unwrap();
    let keys = [1u16, 1, 0, 2, 1024, 0, 1, 2, 1025, 0, 1, 2];
    tags.write_tag(Tag::GeoKeyDirectoryTag, &keys[..]).unwrap();
    image.write_data(&Vec::from_iter((0..1200 * columns).map(at))).unwrap();
    bytes.into_inner()
}

fn copernicus(square: &str) -> String {
    Square::parse(square).unwrap().copernicus_name() + ".tif"
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn zipped(name: &str, bytes: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(bytes).unwrap();
    archive.finish().unwrap().into_inner()
}

fn model_of(files: &[(&str, &[u8])]) -> (Arc<dyn Elevation>, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    (Choice::Folder(folder.path().into()).open().unwrap().unwrap(), folder)
}

#[track_caller]
fn assert_fine(model: &dyn Elevation, at: Position, wanted: f64) {
    let (height, coverage) = model.height(at);
    assert_eq!(coverage, Coverage::Fine, "{:?}", model.faults());
    assert!((height.unwrap().0 - wanted).abs() < 0.001, "{height:?} at {at:?} is not {wanted}");
}

#[test]
fn the_built_in_model_has_its_mountains_where_they_are() {
    let model = Choice::BuiltIn.open().unwrap().unwrap();
    let glockner = Position::new(47.0745, 12.6945);
    assert!((3400.0..3800.0).contains(&model.highest_cell_around(glockner).unwrap().0));
    let (plain, coverage) = model.height(Position::new(48.25, 16.7));
    assert!(coverage == Coverage::Coarse && (130.0..170.0).contains(&plain.unwrap().0));
    assert_eq!(model.height(Position::new(45.0, 9.0)).1, Coverage::Coarse);
    assert_eq!(model.height(Position::new(50.001, 15.0)), (None, Coverage::Missing));
    assert_eq!(model.height(Position::new(f64::NAN, 15.0)), (None, Coverage::Missing));
}

#[test]
fn an_hgt_tile_is_read_however_it_is_wrapped() {
    let (tile, at) = (ramp(), Position::new(49.0 - 10.25 / 1200.0, 16.0 + 20.5 / 1200.0));
    let fine = hgt_of(3601, |row, column| (100 + (2 * row + column) / 3) as i16);
    for (name, bytes) in [
        ("N48E016.hgt", tile.clone()),
        ("deep/n48e016.HGT", tile.clone()),
        ("N48E016.hgt.gz", gzipped(&tile)),
        ("N48E016.SRTMGL3.hgt.zip", zipped("N48E016.hgt", &tile)),
        ("M33.zip", zipped("M33/N48E016.hgt", &tile)),
    ] {
        let (model, _folder) = model_of(&[(name, &bytes)]);
        assert_fine(&*model, at, 141.0);
        assert_fine(&*model, Position::new(48.0, 16.0), 2500.0);
    }
    let (model, _folder) = model_of(&[("N48E016.hgt", &fine)]);
    assert_fine(&*model, Position::new(48.5, 16.5), 1900.0);
}

#[test]
fn a_path_that_leaves_the_tiles_is_coarse_and_then_missing() {
    let (model, _folder) = model_of(&[("N48E016.hgt", &ramp())]);
    let north_to = |end: f64| {
        let way = (0..=100)
            .map(|step| Position::new(48.5 + (end - 48.5) * f64::from(step) / 100.0, 16.5));
        let (way, mut heights) = (Vec::from_iter(way), [0.0; 101]);
        let coverage = model.heights(&way, &mut heights);
        assert!(
            way.iter().zip(heights).all(|(&at, h)| model.height(at).0.is_none_or(|one| one.0 == h))
        );
        coverage
    };
    assert_eq!(
        [48.9, 49.9, 50.1].map(north_to),
        [Coverage::Fine, Coverage::Coarse, Coverage::Missing]
    );
}

#[test]
fn a_void_takes_the_lowest_height_around_it() {
    let is_void =
        |row, column| (row, column) == (5, 5) || ((100..105).contains(&row) && column < 300);
    let tile = hgt_of(1201, |r, c| if is_void(r, c) { i16::MIN } else { (100 + 2 * r + c) as i16 });
    let (model, _folder) = model_of(&[("N48E016.hgt", &tile)]);
    let at = |row: f64, column: f64| Position::new(49.0 - row / 1200.0, 16.0 + column / 1200.0);
    assert_fine(&*model, at(5.0, 5.0), 112.0);
    assert_fine(&*model, at(102.0, 50.0), 100.0 + 2.0 * 99.0 + 47.0);
}

#[test]
fn geotiff_tiles_join_without_a_shared_edge_even_where_their_cells_differ() {
    let tiles = [("N49E016", 1200), ("N49E017", 1200), ("N50E016", 800), ("N50E017", 800)];
    let tiles = tiles.map(|(name, columns)| {
        let Square { south, west } = Square::parse(name).unwrap();
        (copernicus(name), geotiff_of(south.into(), west.into(), columns))
    });
    let (model, _folder) = model_of(&tiles.each_ref().map(|(name, bytes)| (&name[..], &bytes[..])));
    for (north, east) in
        [(49.5, 16.5), (50.0003, 16.3333), (50.0, 16.5), (49.5, 16.9997), (50.0002, 16.9995)]
    {
        let at = Position::new(north, east);
        assert_fine(&*model, at, plane(at));
    }
    assert!(model.credit().contains("Copernicus WorldDEM-90"));
}

#[test]
fn a_damaged_tile_is_named_and_gives_no_ground() {
    let (tile, tiff, tiff_name) = (ramp(), geotiff_of(48.0, 16.0, 1200), copernicus("N48E016"));
    let half = |bytes: &[u8]| bytes[..bytes.len() / 2].to_vec();
    let flipped = |mut bytes: Vec<u8>| {
        let middle = bytes.len() / 2;
        bytes[middle] ^= 1;
        bytes
    };
    let mut padded = tile[..1 << 20].to_vec();
    padded.resize(tile.len(), 0);
    for (name, bytes) in [
        ("N48E016.hgt", half(&tile)),
        ("N48E016.hgt", Vec::new()),
        ("N48E016.hgt", [&tile[..], &[0]].concat()),
        ("N48E016.hgt", padded),
        ("N48E016.hgt", [&tile[..2402 * 170], &vec![0; 2402 * 1031]].concat()),
        ("N48E016.hgt", [&tile[..1 << 19], &vec![0; 1 << 19], &tile[1 << 20..]].concat()),
        ("N48E016.hgt", [&tile[1..], &[0]].concat()),
        ("N48E016.hgt", hgt_of(1201, |_, _| i16::MIN)),
        ("N48E016.hgt.gz", half(&gzipped(&tile))),
        ("N48E016.hgt.gz", flipped(gzipped(&tile))),
        ("N48E016.hgt.zip", half(&zipped("N48E016.hgt", &tile))),
        ("N48E016.hgt.zip", flipped(zipped("N48E016.hgt", &tile))),
        ("M33.zip", half(&zipped("N48E016.hgt", &tile))),
        (&tiff_name, half(&tiff)),
        (&tiff_name, flipped(tiff.clone())),
        (&tiff_name, geotiff_of(49.0, 16.0, 1200)),
        (&tiff_name, b"<html>Not found</html>".to_vec()),
    ] {
        let (model, _folder) = model_of(&[(name, &bytes)]);
        assert!(model.faults().is_empty());
        assert_eq!(model.height(Position::new(48.9, 16.5)), (None, Coverage::Damaged), "{name}");
        assert!(matches!(&model.faults()[..], [fault] if fault.file.contains(name)), "{name}");
    }
}

#[test]
fn the_name_changes_with_the_tiles_and_with_nothing_else() {
    let (model, folder) = model_of(&[("N48E016.hgt", &ramp())]);
    let name = || Choice::Folder(folder.path().into()).open().unwrap().unwrap().name().to_owned();
    fs::write(folder.path().join("N48E017.tif.part"), "half").unwrap();
    assert_eq!(name(), model.name());
    let replaced = fs::File::options().write(true).open(folder.path().join("N48E016.hgt")).unwrap();
    replaced.set_modified(std::time::UNIX_EPOCH).unwrap();
    assert_ne!(name(), model.name());
}

#[test]
fn the_cache_drops_the_tile_that_was_not_used_for_longest() {
    let (tile, reads) = (ramp(), Cell::new(0));
    let squares = [0, 1, 2].map(|west| Square { south: 48, west });
    let cache = Cache::new(squares.into_iter(), 2 * tile.len());
    let is_read = |index: usize| {
        let read = || Ok(hgt::read(&tile[..], squares[index]).inspect(|_| reads.set(1)).unwrap());
        cache.get(squares[index], String::new, read).unwrap();
        reads.replace(0) == 1
    };
    assert_eq!([0, 1, 2, 1, 2, 0].map(is_read), [true, true, true, false, false, true]);
}

#[test]
fn squares_are_found_around_a_line_and_named_in_every_quarter() {
    let near = Square::around([Position::new(48.9, 16.1)], Metres(12_000.0));
    assert_eq!(
        Vec::from_iter(near.iter().map(Square::to_string)),
        ["N48E015", "N48E016", "N49E016"]
    );
    let south_west = Square::parse("s01w164").unwrap();
    assert_eq!(south_west, Square::of(Position::new(-0.5, -163.5)));
    assert_eq!(south_west.copernicus_name(), "Copernicus_DSM_COG_30_S01_00_W164_00_DEM");
    assert_eq!(Square::parse("é48E016"), None);
}
