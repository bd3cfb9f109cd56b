//! Dovecot and an SMTP server on loopback, and the mail in them.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};

use mail_builder::MessageBuilder;
use mailparse::MailHeaderMap;
use tempfile::TempDir;

use super::{Office, Process, Run, until, wait_for};

pub(crate) struct Mail(pub(crate) Vec<u8>);

impl Mail {
    pub(crate) fn read(path: &Path) -> Self {
        Self(fs::read(path).unwrap())
    }

    pub(crate) fn header(&self, name: &str) -> Option<String> {
        mailparse::parse_mail(&self.0).unwrap().headers.get_first_value(name)
    }

    pub(crate) fn subject(&self) -> String {
        self.header("Subject").unwrap()
    }

    /// The first part of a media type.
    pub(crate) fn part(&self, media_type: &str) -> Option<Vec<u8>> {
        let mail = mailparse::parse_mail(&self.0).unwrap();
        mail.parts()
            .find(|part| part.ctype.mimetype == media_type)
            .map(|part| part.get_body_raw().unwrap())
    }

    pub(crate) fn text(&self) -> String {
        String::from_utf8(self.part("text/plain").unwrap()).unwrap()
    }
}

/// A mail with attachments: name, media type and bytes.
pub(crate) fn letter(from: &str, attachments: &[(&str, &str, &[u8])]) -> Vec<u8> {
    let mut message = MessageBuilder::new()
        .from(from)
        .to("aut@at.example")
        .subject("Our stations")
        .text_body("Regards");
    for (name, media_type, bytes) in attachments {
        message = message.attachment(*media_type, *name, *bytes);
    }
    message.write_to_vec().unwrap()
}

/// Below the range that the kernel gives to clients, and apart for each test process.
pub(super) fn free_port() -> u16 {
    static TAKEN: AtomicU32 = AtomicU32::new(0);
    until("a free port", || {
        let port =
            20_000 + (std::process::id() * 211 + TAKEN.fetch_add(1, Ordering::Relaxed)) % 10_000;
        TcpListener::bind(("127.0.0.1", port as u16)).ok().map(|_| port as u16)
    })
}

pub(crate) struct Lab {
    imap: Option<Process>,
    smtp: Option<Process>,
    dir: TempDir,
    user: String,
    pub(crate) imap_starttls: u16,
    pub(crate) imap_tls: u16,
    pub(crate) smtp_starttls: u16,
    pub(crate) smtp_tls: u16,
    pub(crate) relay: u16,
}

impl Lab {
    /// With the SMTP server running.
    pub(crate) fn new() -> Self {
        // Sockets need a short path.
        let dir = tempfile::Builder::new()
            .permissions(Permissions::from_mode(0o755))
            .tempdir_in("/tmp")
            .unwrap();
        let me = Run::of(Command::new("id").arg("-un")).out.trim().to_owned();
        let [imap_starttls, imap_tls, smtp_starttls, smtp_tls, relay] =
            [(); 5].map(|()| free_port());
        let user = if me == "root" { "nobody".into() } else { me };
        let mut lab = Self {
            imap: None,
            smtp: None,
            dir,
            user,
            imap_starttls,
            imap_tls,
            smtp_starttls,
            smtp_tls,
            relay,
        };
        let request =
            "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
        lab.shell(&format!(
            "{request} -subj /CN=lab -keyout ca.key -out ca.pem &&
             {request} -subj /CN=other -keyout other.key -out other.pem &&
             {request} -subj /CN=localhost -keyout server.key -out server.pem -CA ca.pem -CAkey ca.key \
                 -addext basicConstraints=CA:FALSE -addext subjectAltName=DNS:localhost &&
             echo lab-secret > secret && install -d -o {} mail",
            lab.user
        ));
        lab.start_smtp();
        lab
    }

    pub(crate) fn with_imap() -> Self {
        let mut lab = Self::new();
        lab.start_imap("");
        lab
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.dir.path().join(name)
    }

    #[track_caller]
    pub(crate) fn shell(&self, script: &str) -> String {
        let script = format!("PATH=$PATH:/usr/sbin; {script}");
        Run::of(Command::new("sh").arg("-c").arg(script).current_dir(self.dir.path())).expect(0).out
    }

    fn serve(&self, command: &mut Command, log: &str, port: u16) -> Option<Process> {
        let process = Process::start(command.current_dir(self.dir.path()), self.path(log));
        wait_for(log, || TcpStream::connect(("127.0.0.1", port)).is_ok());
        Some(process)
    }

    pub(crate) fn start_smtp(&mut self) {
        let mut command = Command::new("/usr/bin/python3");
        command
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/mail-lab/smtpd.py"))
            .arg(&self.user);
        command.args([self.smtp_starttls, self.smtp_tls, self.relay].map(|port| port.to_string()));
        self.smtp = self.serve(&mut command, "smtpd.log", self.relay);
    }

    /// `more` is added to Dovecot's configuration.
    pub(crate) fn start_imap(&mut self, more: &str) {
        let config = include_str!("../../mail-lab/dovecot.conf")
            .replace("@DIR@", &self.dir.path().to_string_lossy())
            .replace("@USER@", &self.user)
            .replace("@GROUP@", self.shell(&format!("id -gn {}", self.user)).trim())
            .replace("@STARTTLS@", &self.imap_starttls.to_string())
            .replace("@TLS@", &self.imap_tls.to_string());
        fs::write(self.path("dovecot.conf"), config + more).unwrap();
        let mut command = Command::new("/usr/sbin/dovecot");
        self.imap = self.serve(
            command.args(["-F", "-c", "dovecot.conf"]),
            "dovecot.out",
            self.imap_starttls,
        );
    }

    pub(crate) fn stop_smtp(&mut self) {
        self.smtp = None;
    }

    pub(crate) fn stop_imap(&mut self) {
        self.shell("doveadm -c dovecot.conf kick '*' || true");
        self.imap = None;
    }

    fn server(&self, table: &str, port: u16, security: &str, user: &str) -> String {
        let [secret, ca] = ["secret", "ca.pem"].map(|name| self.path(name));
        format!(
            "[{table}]\nhost = \"localhost\"\nport = {port}\nsecurity = \"{security}\"\nusername = \"{user}\"\n\
             password_file = {secret:?}\nca_file = {ca:?}\n"
        )
    }

    /// The `[alerts]` and `[smtp]` of an office whose mailbox is `user`.
    pub(crate) fn sending(&self, user: &str, domain: &str, officers: &[&str]) -> String {
        let officers: Vec<_> = officers.iter().map(|name| format!("{name}@{domain}")).collect();
        let smtp = self.server("smtp", self.smtp_starttls, "starttls", user);
        format!("[alerts]\nfrom = \"{user}@{domain}\"\nto = {officers:?}\n{smtp}")
    }

    pub(crate) fn watching(&self, user: &str) -> String {
        self.server("imap", self.imap_tls, "tls", user) + "authserv_id = \"mx.lab\"\n"
    }

    /// AUT, which watches the mailbox `aut`, alerts `duty`, and believes `cze@cz.example`.
    pub(crate) fn austria(&self) -> Office {
        let peer = "[peers.CZE]\naddresses = [\"cze@cz.example\"]\n";
        Office::new(
            "AUT",
            &[&self.sending("aut", "at.example", &["duty"]), &self.watching("aut"), peer].concat(),
        )
    }

    /// Sends a mail to AUT. Only `envelope_sender` gets a pass from the server.
    pub(crate) fn send(&self, envelope_sender: &str, message: &[u8]) {
        let mut stream = TcpStream::connect(("127.0.0.1", self.relay)).unwrap();
        let mut answers = BufReader::new(stream.try_clone().unwrap()).lines();
        let from = format!("MAIL FROM:<{envelope_sender}>\r\n");
        let data = [message, b"\r\n.\r\n"].concat();
        for step in [
            b"",
            &b"HELO test\r\n"[..],
            from.as_bytes(),
            b"RCPT TO:<aut@at.example>\r\n",
            b"DATA\r\n",
            &data,
        ] {
            stream.write_all(step).unwrap();
            let answer = answers.next().unwrap().unwrap();
            assert!(answer.starts_with(['2', '3']), "{answer}");
        }
    }

    /// A true mail from CZE with one file.
    pub(crate) fn notify(&self, file: impl AsRef<[u8]>) {
        self.send(
            "cze@cz.example",
            &letter("cze@cz.example", &[("list", "application/octet-stream", file.as_ref())]),
        );
    }

    /// A user's mail, oldest first.
    pub(crate) fn mails(&self, user: &str) -> Vec<Mail> {
        // Dovecot may move a file from new/ to cur/ while we look.
        until("a still mailbox", || {
            let folders = ["new", "cur"]
                .map(|folder| fs::read_dir(self.path(&format!("mail/{user}/{folder}"))));
            let read = |entry: fs::DirEntry| {
                Some((entry.metadata().ok()?.modified().ok()?, fs::read(entry.path()).ok()?))
            };
            let mut mails: Vec<_> = folders
                .into_iter()
                .flatten()
                .flatten()
                .flatten()
                .map(read)
                .collect::<Option<_>>()?;
            mails.sort();
            Some(mails.into_iter().map(|mail| Mail(mail.1)).collect())
        })
    }

    #[track_caller]
    pub(crate) fn await_mails(&self, user: &str, count: usize) -> Vec<Mail> {
        until(&format!("mail {count} of {user}"), || {
            Some(self.mails(user)).filter(|mails| mails.len() >= count)
        })
    }
}
