//! `terrain` and `terrain fetch`, against a server on this machine.

use std::io::{BufRead, BufReader, Cursor, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::sync::{Arc, Mutex};

use tiff::encoder::{TiffEncoder, colortype};
use tiff::tags::Tag;

use crate::support::*;

/// Level at 321 m, and only four columns wide.
fn tile(name: &str) -> Vec<u8> {
    let degrees = |sign: &str| {
        name.split(sign).nth(1).unwrap().split('_').next().unwrap().parse::<f64>().unwrap()
    };
    let mut bytes = Cursor::new(Vec::new());
    let mut tiff = TiffEncoder::new(&mut bytes).unwrap();
    let mut image = tiff.new_image::<colortype::Gray32Float>(4, 1200).unwrap();
    let corner = [0.0, 0.0, 0.0, degrees("_E"), degrees("_N") + 1.0, 0.0];
    for (tag, values) in [
        (Tag::ModelPixelScaleTag, &[0.25, 1.0 / 1200.0, 0.0][..]),
        (Tag::ModelTiepointTag, &corner),
    ] {
        image.encoder().write_tag(tag, values).unwrap();
    }
    image
        .encoder()
        .write_tag(Tag::GeoKeyDirectoryTag, &[1u16, 1, 0, 1, 1024, 0, 1, 2][..])
        .unwrap();
    image.write_data(&[321.0; 4800]).unwrap();
    bytes.into_inner()
}

#[derive(Clone, Copy)]
enum Answer {
    Whole,
    BreaksOff,
    IgnoresRange,
    Rubbish,
    Status(u16),
}

/// The name of each tile that was asked for, and from which byte.
type Requests = Arc<Mutex<Vec<(String, usize)>>>;

fn answer(mut stream: TcpStream, requests: &Requests, how: &impl Fn(&str, usize) -> Answer) {
    let head =
        BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty());
    let head = Vec::from_iter(head).join("\n");
    let name = head.split('/').nth(1).unwrap();
    let range = head
        .to_lowercase()
        .split_once("range: bytes=")
        .map(|(_, rest)| rest.split('-').next().unwrap().parse());
    let (from, mut requests) = (range.map_or(0, Result::unwrap), requests.lock().unwrap());
    let how = how(name, requests.iter().filter(|request| request.0 == name).count());
    requests.push((name.into(), from));
    let (status, body) = match how {
        Answer::Status(status) => (status, Vec::new()),
        Answer::Rubbish => (200, b"<html>Please log in</html>".to_vec()),
        Answer::IgnoresRange => (200, tile(name)),
        _ => (if from > 0 { 206 } else { 200 }, tile(name).split_off(from)),
    };
    let sent = if matches!(how, Answer::BreaksOff) { 1000 } else { body.len() };
    let head = format!(
        "HTTP/1.1 {status} X\r\nContent-Length: {}\r\nConnection: close\r\n\r\n",
        body.len()
    );
    let _ = stream.write_all(&[head.as_bytes(), &body[..sent]].concat());
}

/// `how` gets the tile's name, and how often it was asked for before.
fn serve(how: impl Fn(&str, usize) -> Answer + Send + 'static) -> (String, Requests) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (address, requests) =
        (format!("http://{}", listener.local_addr().unwrap()), Requests::default());
    let log = Arc::clone(&requests);
    std::thread::spawn(move || {
        listener.incoming().flatten().for_each(|stream| answer(stream, &log, &how))
    });
    (address, requests)
}

fn fetch(office: &Office, source: &str) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fwacoord"));
    command.args(["terrain", "fetch", "--administration", "SVN", "--source", source, "--terrain"]);
    Run::of(command.arg(office.path("tiles")).env("NO_PROXY", "*").env("no_proxy", "*"))
}

fn lacking(office: &Office) -> Vec<String> {
    let run = office.run_alone(&[
        "terrain",
        "--addresses",
        "--administration",
        "SVN",
        "--terrain",
        "tiles",
    ]);
    run.expect(0).out.lines().map(String::from).collect()
}

const MARIBOR: &str = "Copernicus_DSM_COG_30_N46_00_E015_00_DEM";
const SEA: &str = "Copernicus_DSM_COG_30_N45_00_E013_00_DEM";

#[test]
fn fetch_goes_on_after_a_break_and_leaves_out_the_sea() {
    let office = Office::austria();
    let (source, requests) = serve(|name, before| match (name, before) {
        (MARIBOR, ..4) => Answer::BreaksOff,
        (SEA, _) => Answer::Status(404),
        _ => Answer::Whole,
    });
    assert_says(&fetch(&office, &source).expect(2).err, &[MARIBOR, "goes on from here"]);
    assert!(
        lacking(&office).contains(&format!(
            "https://copernicus-dem-90m.s3.amazonaws.com/{MARIBOR}/{MARIBOR}.tif"
        ))
    );
    assert_says(
        &fetch(&office, &source).expect(0).out,
        &["fetched and verified", "none for N45E013"],
    );
    assert!(matches!(&lacking(&office)[..], [only] if only.contains(SEA)));

    let requests = requests.lock().unwrap();
    let starts = |name: &str| Vec::from_iter(requests.iter().filter(|r| r.0 == name).map(|r| r.1));
    assert_eq!(starts(MARIBOR), [0, 1000, 2000, 3000, 4000]);
    assert!(
        requests.iter().all(|(name, _)| [MARIBOR, SEA].contains(&&name[..]) || starts(name) == [0])
    );
    let path = ["path", "--from", "46.5,15.6,30", "--to", "46.6,15.7,10", "--frequency", "25000"];
    let path =
        office.run_alone(&[&path[..], &["--terrain", "tiles", "--json"]].concat()).expect(0).json();
    assert_eq!(path["antennas_m"], serde_json::json!([351.0, 331.0]));
}

#[test]
fn only_what_reads_as_a_whole_tile_is_kept() {
    let office = Office::austria();
    for (answer, cause) in [
        (Answer::Rubbish, "not a whole tile"),
        (Answer::Status(503), "503"),
        (Answer::Status(404), "has none of the tiles"),
    ] {
        assert_says(&fetch(&office, &serve(move |_, _| answer).0).expect(2).err, &[cause]);
        assert_eq!(office.files("tiles"), [""; 0]);
    }
    office.write(&format!("tiles/{MARIBOR}.tif"), &tile(MARIBOR)[..5000]);
    office.write(&format!("tiles/{SEA}.tif.part"), "of another file");
    fetch(&office, &serve(|_, _| Answer::IgnoresRange).0).expect(0);
    assert_eq!(lacking(&office), [""; 0]);
    assert!(office.files("tiles").iter().all(|name| name.ends_with(".tif")));
}

#[test]
fn terrain_shows_what_the_built_in_model_covers() {
    let shown = Office::new("CZE", "").run(&["terrain"]).expect(0).out;
    assert_says(
        &shown,
        &["N49E013 coarse 30″", "N50E018 none", "built-in NOAA GLOBE", "terrain fetch"],
    );
    assert!(!shown.contains("N46E"));
}
