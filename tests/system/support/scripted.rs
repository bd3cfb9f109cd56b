//! Mail servers on loopback that misbehave as a test says, where Dovecot and aiosmtpd cannot.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex};

use super::{Office, Station, csv, letter};

/// One connection, as the server sees it.
pub(crate) struct Client(BufReader<TcpStream>);

impl Client {
    pub(crate) fn write(&mut self, bytes: &[u8]) {
        // A client that has left ends the talk at the next read.
        let _ = self.0.get_mut().write_all(bytes);
    }

    pub(crate) fn say(&mut self, line: impl AsRef<[u8]>) {
        self.write(&[line.as_ref(), b"\r\n"].concat());
    }

    pub(crate) fn line(&mut self) -> Option<String> {
        let mut line = String::new();
        (self.0.read_line(&mut line).ok()? > 0).then(|| line.trim_end_matches(['\r', '\n']).into())
    }

    pub(crate) fn hang_up(&mut self) {
        let _ = self.0.get_ref().shutdown(std::net::Shutdown::Both);
    }

    /// An IMAP command, with each literal after its `{size}`.
    fn command(&mut self) -> Option<String> {
        let mut command = self.line()?;
        while let Some((_, size)) = command.strip_suffix('}').and_then(|c| c.rsplit_once('{')) {
            let size = size.parse().unwrap();
            self.say("+ go on");
            (&mut self.0).take(size).read_to_string(&mut command).ok()?;
            command += &self.line()?;
        }
        Some(command)
    }
}

fn serve(talk: impl Fn(Client) + Send + Sync + 'static) -> u16 {
    let (listener, talk) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(talk));
    let port = listener.local_addr().unwrap().port();
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let talk = Arc::clone(&talk);
            stream.set_nodelay(true).unwrap();
            std::thread::spawn(move || talk(Client(BufReader::new(stream))));
        }
    });
    port
}

/// A true mail from CZE, as it lies in the mailbox.
pub(crate) fn proven_mail(stations: &[Station]) -> Vec<u8> {
    let mail = letter("cze@cz.example", &[("list.csv", "text/csv", csv(stations).as_bytes())]);
    [b"Authentication-Results: mx.lab; dmarc=pass header.from=cz.example\r\n", &*mail].concat()
}

#[derive(Default)]
pub(crate) struct Folder {
    /// A mail's UID is its position.
    pub(crate) mails: Mutex<Vec<Vec<u8>>>,
    pub(crate) uid_validity: AtomicU32,
    /// Without their tags.
    pub(crate) commands: Mutex<Vec<String>>,
}

impl Folder {
    fn answer(&self, client: &mut Client, command: &str) {
        let mails = self.mails.lock().unwrap().clone();
        let uids = |range: &str| {
            let range = range.replace('*', &mails.len().to_string());
            let ends = || range.split(':').map(|end| end.parse::<usize>().unwrap());
            ends().min().unwrap()..=ends().max().unwrap().min(mails.len())
        };
        match command.split(' ').collect::<Vec<_>>()[..] {
            ["NOOP"] => client.say(format!("* {} EXISTS", mails.len())),
            ["EXAMINE", ..] => {
                let validity = self.uid_validity.load(Ordering::SeqCst) + 1;
                client.say(format!("* {} EXISTS\r\n* OK [UIDVALIDITY {validity}]", mails.len()));
            }
            ["UID", "SEARCH", "UID", range] => {
                client.say(
                    uids(range).fold("* SEARCH".into(), |all: String, uid| format!("{all} {uid}")),
                );
            }
            ["UID", "FETCH", range, _, item] => uids(range).for_each(|uid| {
                let (mail, start) = (&mails[uid - 1], format!("* {uid} FETCH (UID {uid}"));
                if item.contains("SIZE") {
                    client.say(format!("{start} RFC822.SIZE {})", mail.len()));
                } else {
                    client.say(format!("{start} BODY[]<0> {{{}}}", mail.len()));
                    client.say([mail, &b")"[..]].concat());
                }
            }),
            _ => {}
        }
    }
}

pub(crate) struct ScriptedImap {
    port: u16,
    pub(crate) folder: Arc<Folder>,
}

impl ScriptedImap {
    /// `quirk` sees each command first, and returns the status if it has answered.
    pub(crate) fn start(
        greeting: &'static str,
        mails: Vec<Vec<u8>>,
        quirk: impl Fn(&mut Client, &str) -> Option<&'static str> + Send + Sync + 'static,
    ) -> Self {
        let folder = Arc::new(Folder { mails: mails.into(), ..Folder::default() });
        let served = Arc::clone(&folder);
        let port = serve(move |mut client| {
            client.say(greeting);
            while let Some(line) = client.command() {
                let Some((tag, command)) = line.split_once(' ') else { return };
                served.commands.lock().unwrap().push(command.into());
                let status = quirk(&mut client, command).unwrap_or_else(|| {
                    served.answer(&mut client, command);
                    "OK done"
                });
                client.say(format!("{tag} {status}"));
            }
        });
        Self { port, folder }
    }

    /// AUT, which watches this server and believes `cze@cz.example`.
    pub(crate) fn austria(&self) -> Office {
        let office = Office::new(
            "AUT",
            &format!(
                "[imap]\nhost = \"127.0.0.1\"\nport = {}\nsecurity = \"none\"\nusername = \"aut\"\n\
                 password_file = \"secret\"\nauthserv_id = \"mx.lab\"\npoll_seconds = 0.2\n\
                 timeout_seconds = 2\n[peers.CZE]\naddresses = [\"cze@cz.example\"]\n",
                self.port
            ),
        );
        office.write("secret", "word\n");
        office
    }

    pub(crate) fn count(&self, start: &str) -> usize {
        self.folder.commands.lock().unwrap().iter().filter(|c| c.starts_with(start)).count()
    }
}

pub(crate) struct ScriptedSmtp {
    port: u16,
    commands: Arc<Mutex<Vec<String>>>,
}

impl ScriptedSmtp {
    /// `quirk` sees each command, the final dot too, and may return another reply than the usual.
    pub(crate) fn start(
        quirk: impl Fn(&str) -> Option<&'static str> + Send + Sync + 'static,
    ) -> Self {
        let commands = Arc::new(Mutex::new(Vec::new()));
        let heard = Arc::clone(&commands);
        let port = serve(move |mut client| {
            let mut reply = "220 mx.lab";
            loop {
                client.say(reply);
                let is_command = |line: &String| line == "." || !reply.starts_with("354");
                let Some(line) = std::iter::from_fn(|| client.line()).find(is_command) else {
                    return;
                };
                heard.lock().unwrap().push(line.clone());
                reply = quirk(&line).unwrap_or(if line == "DATA" { "354 go on" } else { "250 ok" });
            }
        });
        Self { port, commands }
    }

    /// `more` is added to its `[smtp]`.
    pub(crate) fn austria(&self, more: &str) -> Office {
        let alerts = "[alerts]\nfrom = \"aut@at.example\"\nto = [\"duty@at.example\"]\n";
        let server = format!("host = \"127.0.0.1\"\nport = {}\nsecurity = \"none\"", self.port);
        Office::new("AUT", &format!("{alerts}[smtp]\n{server}\n{more}\n"))
    }

    pub(crate) fn heard(&self, start: &str) -> Vec<String> {
        self.commands.lock().unwrap().iter().filter(|c| c.starts_with(start)).cloned().collect()
    }
}
