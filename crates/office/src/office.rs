//! One administration's settings, and the basis that they name.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use fwacoord_core::{Administration, Basis, Cache, Db, Diagnostic, Faults, Source, Sources};
use fwacoord_exchange::{Format, Layout};
use fwacoord_post::{Imap, Server};
use fwacoord_register::{FileOptions, Letterhead, Peer, Settings, day_of};
use fwacoord_terrain::Choice;
use jiff::Timestamp;

use crate::antennas::{library_paths, load_antennas};
use crate::checker::Checker;
use crate::config::{self, Inbox};
use crate::files::FolderCache;
use crate::web::Web;

/// The exit status for a configuration that cannot be used (EX_CONFIG).
pub const BAD_CONFIGURATION: u8 = 78;

/// A validated configuration, with the agreement and the borders loaded.
#[derive(Clone)]
pub struct Office {
    /// [`Office::settings`], under the name that was released.
    pub desk: Settings,
    /// The register, the cache, and mail where there is no server.
    pub state_dir: PathBuf,
    /// For reading and writing notifications.
    pub file_options: FileOptions,
    /// For letters abroad.
    pub letterhead: Letterhead,
    /// Only the daemon needs it.
    pub inbox: Option<Inbox>,
    /// Without it, mail is written to files.
    pub smtp: Option<Server>,
    /// The mailbox, if one is watched.
    pub imap: Option<Imap>,
    /// Without it, the daemon listens on no port.
    pub web: Option<Web>,
    /// The shortest time between two digests of held mail.
    pub digest_pause: Duration,
    /// How long a case may stay unacknowledged, and the time between two reminders.
    pub reminder_period: Duration,
    /// Whether a conflict that fine tiles shield waits for the reminder.
    pub defers_shielded: bool,
    /// How long the inbox or the mailbox may fail before the officer is mailed.
    pub outage_limit: Duration,
    /// How long one step of the daemon may take.
    pub stall_limit: Duration,
    config: PathBuf,
    /// The fault for which a change of the files is not in use.
    pub(crate) unused_change: Option<String>,
    /// The files that the basis and the antenna library were made from, as they were before they were read.
    versions: Vec<(PathBuf, Version)>,
    /// The same for the elevation model.
    terrain: (Choice, Option<String>),
}

/// Reads the layout file that `name` leads to from `folder`.
pub fn load_layout(folder: &Path, name: &Path) -> Result<Layout, Faults> {
    Layout::parse(&name.to_string_lossy(), &read_text(&folder.join(name))?)
}

fn read_text(path: &Path) -> Result<String, Faults> {
    let fault = |error| {
        Diagnostic::error(format!("cannot be read: {error}")).in_file(path.to_string_lossy())
    };
    let bytes = fs::read(path).map_err(|error| fault(error.to_string()))?;
    Ok(String::from_utf8(bytes).map_err(|_| fault("save it as UTF-8".into()))?)
}

/// The files that replace or add to the built-in agreement.
#[derive(Clone, Debug, Default)]
pub struct BasisFiles {
    /// In place of the built-in agreement.
    pub agreement: Option<PathBuf>,
    /// In place of the built-in borders.
    pub borders: Option<PathBuf>,
    /// Accommodations, operators' agreements and withdrawals.
    pub terms: Option<PathBuf>,
}

impl BasisFiles {
    fn all(&self) -> [Option<&Path>; 3] {
        [&self.agreement, &self.borders, &self.terms].map(Option::as_deref)
    }

    /// Reads and validates them, for today.
    pub fn load(&self, cache: Option<PathBuf>) -> Result<Basis, Faults> {
        let read = |path: &Path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            read_text(path).map(|text| (name, text))
        };
        let [agreement, borders, terms] = self.all().map(|path| path.map(read).transpose());
        let files = [agreement?, borders?, terms?];
        let [agreement, borders, terms] =
            files.each_ref().map(|file| file.as_ref().map(|(name, text)| Source { name, text }));
        let (today, cache) = (day_of(Timestamp::now()), cache.map(FolderCache));
        Basis::load(
            Sources { agreement, borders, terms },
            today,
            cache.as_ref().map(|cache| cache as &dyn Cache),
        )
    }
}

/// Changes when a file does.
type Version = Option<(SystemTime, u64)>;

fn version(path: &Path) -> Version {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Office {
    /// Where the configuration is looked for when none is named.
    pub const DEFAULT_CONFIG: &str = "/etc/fwacoord/fwacoord.toml";

    /// Reads a configuration, and reports all its faults at once.
    pub fn load(path: &Path) -> Result<Self, Faults> {
        let mut versions = vec![(path.into(), version(path))];
        let text = read_text(path)?;
        let text = text.trim_start_matches('\u{feff}');
        let located = |fault: Diagnostic| fault.in_file(path.to_string_lossy());
        let absolute = std::path::absolute(path).unwrap_or(path.into());
        let folder = absolute.parent().unwrap_or(Path::new("/"));
        let mut check = Checker { text, folder, faults: Vec::new() };
        let file: config::File = toml::from_str(text).map_err(|error| {
            located(
                Diagnostic::error(error.message())
                    .at_line(check.line(error.span().map_or(0, |span| span.start))),
            )
        })?;

        let state_dir = folder.join(&file.state_dir);
        let [agreement, borders, terms] = [&file.agreement, &file.borders, &file.terms]
            .map(|file| file.as_ref().map(|f| folder.join(f)));
        let files = BasisFiles { agreement, borders, terms };
        versions.extend(files.all().into_iter().flatten().map(|path| (path.into(), version(path))));
        let terrain =
            file.terrain.as_ref().map(|name| Choice::named(name, folder)).unwrap_or_default();
        let terrain_version = terrain.version();
        let mut basis = files.load(Some(state_dir.join("cache")))?.with_terrain(terrain.open()?);
        if let Some(threshold) =
            check.number("risk_threshold_db", file.risk_threshold_db.as_ref(), 0.01..=30.0)
        {
            basis = basis.with_risk_threshold(Db(threshold));
        }
        let us = *file.administration.get_ref();
        if !basis.signatories().contains(&us) {
            check.fault("administration", &file.administration, format!("{us} is not a signatory"));
        }
        let (mail_from, officers) = addresses(&mut check, &file);
        let mut file_options = FileOptions::default();
        let peers = peers(&mut check, &file, &basis, &mut file_options);
        if let Some(library) = file.antennas.as_ref().map(|name| folder.join(name)) {
            versions.extend(library_paths(&library).map(|path| (path.clone(), version(&path))));
            file_options.reading.antennas = load_antennas(&library)?;
        }
        for (peer, section) in &file.peers {
            if let (Ok(peer), Some(name)) = (peer.get_ref().parse(), &section.layout) {
                versions.push((folder.join(name), version(&folder.join(name))));
                file_options.reading.layouts.insert(peer, load_layout(folder, name)?);
            }
        }
        let alerts = file.alerts.as_ref();
        let office = Self {
            web: file.web.as_ref().map(|section| check.web(section, &officers)),
            desk: Settings { basis, us, mail_from, officers, peers },
            file_options,
            letterhead: check.letterhead(&file.letters, us),
            inbox: file.inbox.as_ref().map(|section| check.inbox(section)),
            smtp: file.smtp.as_ref().and_then(|section| check.smtp(section)),
            imap: file.imap.as_ref().and_then(|section| check.imap(section)),
            digest_pause: check.minutes(
                "digest_minutes",
                alerts.and_then(|a| a.digest_minutes.as_ref()),
                60.0,
            ),
            reminder_period: check.minutes(
                "reminder_minutes",
                alerts.and_then(|a| a.reminder_minutes.as_ref()),
                1440.0,
            ),
            defers_shielded: alerts.and_then(|a| a.shielded) == Some(config::Shielded::Reminder),
            outage_limit: check.minutes(
                "unreachable_minutes",
                alerts.and_then(|a| a.unreachable_minutes.as_ref()),
                30.0,
            ),
            stall_limit: check.minutes("stall_minutes", file.stall_minutes.as_ref(), 15.0),
            config: path.into(),
            unused_change: None,
            versions,
            terrain: (terrain, terrain_version),
            state_dir,
        };
        if office
            .inbox
            .as_ref()
            .is_some_and(|inbox| inbox.dir == office.state_dir || inbox.dir == folder)
        {
            let cause =
                "the inbox must be a folder of its own, since every file in it is moved away";
            check.faults.push(Diagnostic::error(cause).in_field("dir"));
        }
        if check.faults.is_empty() {
            Ok(office)
        } else {
            Err(Faults(check.faults.into_iter().map(located).collect()))
        }
    }

    /// What the register needs of the configuration.
    pub fn settings(&self) -> &Settings {
        &self.desk
    }

    /// What `--config` must say from any folder. `None` for the default configuration.
    pub(crate) fn named_config(&self) -> Option<PathBuf> {
        let path = std::path::absolute(&self.config).unwrap_or(self.config.clone());
        (path != Path::new(Self::DEFAULT_CONFIG)).then_some(path)
    }

    /// The elevation model that the configuration names.
    pub fn terrain(&self) -> &Choice {
        &self.terrain.0
    }

    /// Whether the configuration, a file of the basis, a pattern, a layout or a tile has changed since it was read.
    pub fn is_outdated(&self) -> bool {
        self.versions.iter().any(|(path, read)| version(path) != *read)
            || self.terrain.0.version() != self.terrain.1
    }

    /// The same office on the basis that the files now give. If they cannot be used it keeps its
    /// basis, and is not outdated until they change again.
    pub fn with_present_basis(&self) -> (Self, Option<Faults>) {
        let mut office = self.clone();
        office.versions.iter_mut().for_each(|(path, read)| *read = version(path));
        office.terrain.1 = office.terrain.0.version();
        match Self::load(&self.config) {
            Ok(present) => {
                (office.desk.basis, office.versions) = (present.desk.basis, present.versions);
                (office.terrain, office.unused_change) = (present.terrain, None);
                office.file_options.reading = present.file_options.reading;
                // Who is taken off the list is out, even if nobody thinks of a reload.
                if let Some(web) = &mut office.web {
                    web.officers = present.web.map(|web| web.officers).unwrap_or_default();
                }
            }
            Err(faults) => {
                office.unused_change = faults.0.first().map(ToString::to_string);
                if let (Some(web), Ok(text)) = (&mut office.web, read_text(&self.config)) {
                    web.keep_officers_of(&text);
                }
                return (office, Some(faults));
            }
        }
        (office, None)
    }
}

fn addresses(check: &mut Checker<'_>, file: &config::File) -> (String, Vec<String>) {
    let Some(alerts) = &file.alerts else {
        if let Some(smtp) = &file.smtp {
            check.fault("[smtp]", smtp, "needs [alerts] with from and to");
        }
        return ("fwacoord@localhost".into(), vec!["duty-officer@localhost".into()]);
    };
    if alerts.to.get_ref().is_empty() {
        check.fault("to", &alerts.to, "nobody would get the alerts");
    }
    (
        check.address("from", &alerts.from),
        alerts.to.get_ref().iter().map(|to| check.address("to", to)).collect(),
    )
}

fn peers(
    check: &mut Checker<'_>,
    file: &config::File,
    basis: &Basis,
    file_options: &mut FileOptions,
) -> BTreeMap<Administration, Peer> {
    let mut peers: BTreeMap<Administration, Peer> = BTreeMap::new();
    for (name, section) in &file.peers {
        let is_new_signatory = |who: &Administration| {
            who != file.administration.get_ref()
                && basis.signatories().contains(who)
                && !peers.contains_key(who)
        };
        let Some(who) = name.get_ref().parse().ok().filter(is_new_signatory) else {
            check.fault(
                "[peers]",
                name,
                format!("{} is not another signatory, or stands twice", name.get_ref()),
            );
            continue;
        };
        for address in &section.addresses {
            if peers
                .values()
                .flat_map(|peer| &peer.addresses)
                .any(|known| known.eq_ignore_ascii_case(address.get_ref()))
            {
                check.fault(
                    "addresses",
                    address,
                    "one address cannot speak for two administrations",
                );
            }
        }
        if let Some(format) =
            section.format.as_ref().filter(|format| *format.get_ref() == Format::Json)
        {
            check.fault("format", format, "a notification is xml, csv or annex2b");
        }
        file_options.writing.entry(who).or_default().dates = section.dates;
        file_options.reading.complete_tables.extend(section.complete_tables.then_some(who));
        peers.insert(
            who,
            Peer {
                addresses: section
                    .addresses
                    .iter()
                    .map(|address| check.address("addresses", address))
                    .collect(),
                format: section.format.as_ref().map(|format| *format.get_ref()).unwrap_or_default(),
                encoding: section.encoding,
                receipts: section.receipts,
            },
        );
    }
    peers
}
