//! The daemon as systemd and an administrator see it.

use std::fs;
use std::os::unix::net::UnixDatagram;
use std::process::Command;
use std::time::Duration;

use rustix::process::Signal;

use crate::support::*;

/// The next message on the notify socket that is not for the watchdog.
fn next_news(socket: &UnixDatagram) -> String {
    until("news", || Some(next_message(socket)).filter(|text| !text.starts_with("WATCHDOG")))
}

fn next_message(socket: &UnixDatagram) -> String {
    let mut bytes = [0; 4096];
    let size = socket.recv(&mut bytes).unwrap();
    String::from_utf8_lossy(&bytes[..size]).into()
}

fn supervised(office: &Office) -> (UnixDatagram, Process) {
    let socket = UnixDatagram::bind(office.path("notify")).unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    // As systemd does, so that the variable names the daemon's own process.
    let mut command = Command::new("sh");
    command.args([
        "-c",
        "WATCHDOG_PID=$$ exec \"$@\"",
        "sh",
        env!("CARGO_BIN_EXE_fwacoord-daemon"),
    ]);
    command.args(office.daemon_command().get_args());
    command.env("NOTIFY_SOCKET", office.path("notify")).env("WATCHDOG_USEC", "600000");
    (socket, Process::start(&mut command, office.path("daemon.log")))
}

#[test]
fn it_reports_readiness_feeds_the_watchdog_and_stops_cleanly() {
    let office = Office::austria();
    let (socket, mut daemon) = supervised(&office);
    assert_says(&next_message(&socket), &["READY=1", "STATUS=watching"]);
    assert!(office.run(&["status"]).expect(0).out.contains("Daemon   running"));
    for _ in 0..3 {
        assert_eq!(next_message(&socket).trim(), "WATCHDOG=1");
    }
    daemon.signal(Signal::TERM);
    assert_eq!(next_news(&socket).trim(), "STOPPING=1");
    assert_eq!(daemon.end(), Some(0));
}

#[test]
fn it_stops_even_when_nobody_reads_the_notify_socket() {
    let office = Office::austria();
    let (socket, mut daemon) = supervised(&office);
    next_news(&socket);
    let filler = UnixDatagram::unbound().unwrap();
    filler.set_nonblocking(true).unwrap();
    while filler.send_to(b"x", office.path("notify")).is_ok() {}
    pause(500);
    daemon.signal(Signal::TERM);
    assert_eq!(daemon.end(), Some(0));
}

#[test]
fn it_is_never_ready_on_a_register_that_it_cannot_use() {
    let office = Office::austria();
    office.import(csv(&[quiet("CZE-1")])).expect(0);
    office.database().pragma_update(None, "user_version", 99).unwrap();
    let (socket, mut daemon) = supervised(&office);
    assert_eq!(daemon.end(), Some(78), "a restart would not mend it");
    socket.set_nonblocking(true).unwrap();
    assert!(socket.recv(&mut [0; 64]).is_err());
    assert_says(&office.run(&["status"]).expect(1).out, &["schema 99"]);
}

#[test]
fn a_reload_takes_a_good_file_and_keeps_the_old_one_for_a_bad() {
    let office = Office::austria();
    let (socket, mut daemon) = supervised(&office);
    next_news(&socket);
    let mut reload = |from, to| {
        office.configure(from, to);
        daemon.signal(Signal::HUP);
        assert_says(&next_news(&socket), &["RELOADING=1", "MONOTONIC_USEC="]);
        next_news(&socket)
    };
    let kept = reload("settle_seconds", "setle_seconds");
    assert_says(&kept, &["READY=1", "the old configuration is kept", "line 5", "setle_seconds"]);
    office.write("inbox/a.csv", csv(&[loud("CZE-1")]));
    office.await_mails(1);

    office.configure("setle_seconds", "settle_seconds");
    assert_says(&reload("\"state\"", "\"other\""), &["a new state_dir needs a restart"]);
    office.configure("\"other\"", "\"state\"");
    office.configure(
        "[inbox]",
        "[alerts]\nfrom = \"a@at.example\"\nto = [\"new@at.example\"]\n[inbox]",
    );
    assert_says(&reload("\"inbox\"", "\"moved\""), &["READY=1", "moved"]);
    office.write("moved/b.csv", csv(&[loud("CZE-2").with("longitude", 16.3)]));
    assert_says(&office.await_mails(2)[1].header("To").unwrap(), &["new@at.example"]);
}

#[test]
fn a_reload_can_add_a_mailbox() {
    let lab = Lab::with_imap();
    let office = Office::austria();
    let mut daemon = office.start();
    office.write("fwacoord.toml", lab.austria().read("fwacoord.toml"));
    daemon.signal(Signal::HUP);
    lab.notify(csv(&[loud("CZE-1")]));
    assert_says(&lab.await_mails("duty", 1)[0].text(), &["CZE-1 exceeds"]);
}

#[test]
fn the_command_leaves_nothing_that_an_unprivileged_daemon_cannot_open() {
    let office = Office::austria();
    let mut daemon = office.unprivileged_daemon_command();
    office.write("file", csv(&[loud("CZE-1")]));
    let mut import = Command::new("sh");
    import.args(["-c", "umask 077; exec \"$0\" --config fwacoord.toml import file"]);
    Run::of(import.arg(env!("CARGO_BIN_EXE_fwacoord")).current_dir(office.path(""))).expect(0);
    let _daemon = office.start_as(&mut daemon);
    office.write("inbox/b.csv", csv(&[loud("CZE-2").with("longitude", 16.3)]));
    office.await_mails(2);
    wait_for("the report", || office.files("state/reports") == ["000001.html", "000002.html"]);
}

#[test]
fn an_outage_is_mailed_once_even_over_a_restart_and_so_is_its_end() {
    let mut lab = Lab::with_imap();
    let office = lab.austria();
    office.configure("[smtp]", "unreachable_minutes = 0.02\n[smtp]");
    let mut daemon = office.start();
    office.await_status("Mailbox  last reached");
    lab.stop_imap();
    let outage = lab.await_mails("duty", 1).remove(0);
    assert_eq!(outage.subject(), "Outage: the mailbox is failing");
    assert_says(&outage.text(), &["localhost", "toml status"]);
    office.await_status("0 waiting");
    daemon.stop();
    let mut daemon = office.start();
    pause(2500);
    lab.start_imap("");
    assert_eq!(lab.await_mails("duty", 2)[1].subject(), "Back: the mailbox works again");

    fs::remove_dir(office.path("inbox")).unwrap();
    assert_eq!(lab.await_mails("duty", 3)[2].subject(), "Outage: the inbox is failing");
    daemon.signal(Signal::HUP);
    wait_for("the reload", || daemon.log().contains("reloaded"));
    fs::create_dir(office.path("inbox")).unwrap();
    assert_eq!(lab.await_mails("duty", 4)[3].subject(), "Back: the inbox works again");
}

#[test]
fn status_writes_metrics() {
    let office = Office::new("AUT", &Lab::new().sending("aut", "at.example", &["duty"]));
    office.import(csv(&[loud("CZE-1")])).expect(0);
    let status = office.run(&["status", "--prometheus", "fwacoord.prom"]).expect(1);
    assert_says(&status.out, &["1 waiting (the oldest since"]);
    let metrics = office.read("fwacoord.prom");
    for line in ["daemon_running 0", "mail_waiting 1", "open_cases 1", "failing{duty=\"inbox\"} 0"]
    {
        assert!(metrics.contains(&format!("\nfwacoord_{line}\n")), "{line}: {metrics}");
    }
}

/// Also shows that the commit reaches the disk before the file is moved.
#[test]
#[ignore = "tests/package/check-unit runs it, and judges the trace"]
fn a_working_day_is_traced() {
    let lab = Lab::with_imap();
    let office = lab.austria();
    let url = Desk::configure(&office, "");
    let (daemon, trace) =
        (office.unprivileged_daemon_command(), std::env::var("FWACOORD_TRACE").unwrap());
    // With -D the daemon is our child, and gets our signals.
    let mut command = Command::new("strace");
    command.args(["-D", "-f", "-y", "-o", &trace]);
    if rustix::process::geteuid().is_root() {
        command.args(["-u", "nobody"]);
    }
    let mut daemon = office.start_as(command.arg(daemon.get_program()).args(daemon.get_args()));
    office.write("inbox/a.csv", csv(&[loud("CZE-1")]));
    lab.await_mails("duty", 1);
    office.write("inbox/b.csv", "no notification");
    daemon.signal(Signal::HUP);
    lab.notify(csv(&[loud("CZE-2").with("longitude", 16.3)]));
    lab.await_mails("duty", 3);
    let mut desk = Desk { daemon, office, url };
    desk.sign_in("duty@at.example").get("/cases/1").expect(200);
    assert_eq!(desk.daemon.stop(), Some(0));

    let trace = fs::read_to_string(trace).unwrap();
    let lines =
        trace.lines().skip_while(|line| !(line.contains("read(") && line.contains("inbox/a.csv")));
    let mut before_move = lines.take_while(|line| !line.contains("processed/a.csv"));
    assert!(before_move.any(|line| line.contains("sync(") && line.contains("register.sqlite-wal")));
}
