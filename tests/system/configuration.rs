//! The configuration file.

use crate::support::*;

const IMAP: &str = "[imap]\nhost = \"localhost\"\nusername = \"u\"\npassword_file = \"secret\"\n";
const ALERTS: &str = "[alerts]\nfrom = \"a@at.example\"\nto = [\"b@at.example\"]\n";

fn check(office: &Office) -> Run {
    office.write("secret", "word\n");
    Run::of(office.daemon_command().arg("--check-config"))
}

#[test]
fn every_shipped_configuration_is_valid() {
    for text in [
        include_str!("../../config/fwacoord.toml"),
        include_str!("../../config/demo/fwacoord.toml"),
    ] {
        let office = Office::austria();
        office.write("fwacoord.toml", text);
        check(&office).expect(0);
    }
}

#[test]
fn every_key_that_the_example_explains_is_known() {
    let office = Office::austria();
    let is_alternative = |line: &&str| {
        [
            "#token_",
            "#trust_from",
            "#agreement",
            "#borders",
            "#terms",
            "#ca_file",
            "#certificate_file",
            "#key_file",
        ]
        .iter()
        .any(|k| line.starts_with(k))
    };
    let lines =
        include_str!("../../config/fwacoord.toml").lines().filter(|line| !is_alternative(line));
    let enabled =
        lines.map(|line| if line.starts_with("# ") { line } else { line.trim_start_matches('#') });
    office.write("fwacoord.toml", enabled.collect::<Vec<_>>().join("\n"));
    std::fs::create_dir(office.path("antennas")).unwrap();
    office.write("cze-layout.toml", crate::formats::example("toml"));
    office.write("smtp-password", "word");
    office.write("imap-password", "word");
    check(&office).expect(0);
}

#[test]
fn a_fault_is_named_with_its_line_and_exits_78() {
    for (more, expected) in [
        ("folder = \"x\"\n".into(), "line 6: unknown field `folder`"),
        ("rescan_seconds = -1\n".into(), "line 6, field rescan_seconds: -1 is not between"),
        (ALERTS.replace("b@at.example", "b"), "line 8, field to: \"b\" is not a bare address"),
        ("[smtp]\nhost = \"localhost\"\n".into(), "needs [alerts]"),
        ("[peers.POL]\n".into(), "POL is not another signatory"),
        ("[peers.CZE]\nencoding = \"klingon\"\n".into(), "line 7: \"klingon\" is no encoding"),
        ("[peers.CZE]\naddresses = [\"a@b.example\"]\n[peers.D]\naddresses = [\"A@b.example\"]\n".into(), "two administrations"),
        (IMAP.into(), "set authserv_id"),
        (format!("{IMAP}trust_from_header = false\n"), "set authserv_id"),
        (format!("{IMAP}trust_from_header = true\nsecurity = \"none\"\n").replace("localhost", "imap.example"), "in the clear"),
        (format!("{IMAP}trust_from_header = true\n").replace("secret", "gone"), "cannot use the secret in"),
    ] {
        assert_says(&check(&Office::new("AUT", &more)).expect(78).err, &["fwacoord.toml", expected]);
    }
    Office::new("POL", "").run(&["list"]).expect(78);
}

#[test]
fn a_secret_may_be_a_systemd_credential() {
    let office = Office::new("AUT", &format!("{IMAP}trust_from_header = true\n"));
    let credentials = tempfile::tempdir().unwrap();
    std::fs::write(credentials.path().join("secret"), "word").unwrap();
    Run::of(office.daemon_command().arg("--check-config")).expect(78);
    Run::of(
        office
            .daemon_command()
            .arg("--check-config")
            .env("CREDENTIALS_DIRECTORY", credentials.path()),
    )
    .expect(0);
}
