//! Starts the tasks, watches their progress, and answers systemd and signals.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use fwacoord_office::{Duty, Inbox, Office, WebServer};
use sd_notify::NotifyState;
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::task::{JoinSet, block_in_place};
use tokio::time::MissedTickBehavior;

use crate::shared::Shared;
use crate::worker::Worker;
use crate::{configuration, crashes, demo, inbox, mailbox, outbox, review};

/// A transaction that is cut off is rolled back and done again, so nothing depends on this.
const STOP_WAIT: Duration = Duration::from_secs(5);
/// A mail that the server has not confirmed by then is sent again after the next start.
const DELIVERY_WAIT: Duration = Duration::from_secs(3);
const TICK: Duration = Duration::from_secs(1);
/// How long another program's lock is waited for before `status` shows it. Work is tried again.
const INTAKE_LOCK_WAIT: Duration = Duration::from_secs(1);
const OUTBOX_LOCK_WAIT: Duration = Duration::from_millis(200);

pub(crate) fn run(
    office: Office,
    config: PathBuf,
    desk: Box<dyn WebServer>,
    is_demo: bool,
) -> Result<()> {
    let _lock = office.lock_for_daemon()?;
    let runtime =
        tokio::runtime::Builder::new_multi_thread().worker_threads(2).enable_all().build()?;
    let outcome = runtime.block_on(serve(office, config, desk, is_demo));
    runtime.shutdown_timeout(if outcome.is_ok() { STOP_WAIT } else { Duration::ZERO });
    outcome
}

fn tell_systemd(states: &[NotifyState<'_>]) {
    if let Err(error) = sd_notify::notify(states) {
        tracing::warn!("systemd cannot be notified: {error}");
    }
}

/// A supervisor that does not read blocks the sender, and must not keep the daemon from stopping.
async fn tell_systemd_aside(state: NotifyState<'static>) {
    let _ = tokio::task::spawn_blocking(move || tell_systemd(&[state])).await;
}

async fn serve(
    office: Office,
    config: PathBuf,
    mut desk: Box<dyn WebServer>,
    is_demo: bool,
) -> Result<()> {
    let (mut terminate, mut interrupt, hangup) = (
        signal(SignalKind::terminate())?,
        signal(SignalKind::interrupt())?,
        signal(SignalKind::hangup())?,
    );
    let shared = Arc::new(Shared::new(office)?);
    shared.crashes.count_aborts()?;
    let worker = Worker::new(&shared, Duty::Review, INTAKE_LOCK_WAIT)?;
    worker.with_register(review::warm_up).await?;

    desk.follow(shared.office().web.as_ref(), shared.clone())?;

    let mut tasks = JoinSet::new();
    tasks.spawn(outbox::run(Worker::new(&shared, Duty::Outbox, OUTBOX_LOCK_WAIT)?));
    create_inbox(&shared.office(), &shared);
    tasks.spawn(inbox::run(worker.for_duty(Duty::Intake)));
    tasks.spawn(mailbox::run(worker.for_duty(Duty::Mailbox)));
    tasks.spawn(review::run(worker.clone()));
    tasks.spawn(reload_on(hangup, Arc::clone(&shared), desk, config.clone()));
    announce_ready(&shared.office());
    if is_demo {
        tasks.spawn(demo::narrate(worker, config));
    }
    tokio::select! {
        _ = terminate.recv() => {}
        _ = interrupt.recv() => {}
        stall = watch_progress(&shared) => return Err(stall),
        // Half a service would look alive and lose alerts.
        ended = tasks.join_next() => bail!("a task has ended: {ended:?}"),
    }
    tracing::info!("stopping");
    let _ = tokio::time::timeout(TICK, tell_systemd_aside(NotifyState::Stopping)).await;
    let _no_further_delivery = tokio::time::timeout(DELIVERY_WAIT, shared.delivering.lock()).await;
    tasks.abort_all();
    shared.crashes.forget_running();
    Ok(())
}

/// A folder that has gone missing is not made anew: an empty one would end the outage on paper.
fn create_inbox(office: &Office, shared: &Shared) {
    let Some(Inbox { dir, .. }) = &office.inbox else { return };
    let contact = shared.monitor.contacts().remove(&Duty::Inbox).unwrap_or_default();
    let is_missed = contact.error.is_some_and(|error| error.contains(&*dir.to_string_lossy()));
    if !(is_missed && contact.last_contact.is_some()) {
        // The inbox's task reports a failure, and waits for the folder.
        let _ = std::fs::create_dir_all(dir);
    }
}

fn announce_ready(office: &Office) {
    let inbox = office.inbox.iter().map(|inbox| inbox.dir.display().to_string());
    let places: Vec<_> = inbox.chain(office.imap.iter().map(|imap| imap.name())).collect();
    let status =
        fwacoord_core::one_line(&format!("watching {}", places.join(" and "))).into_owned();
    tracing::info!("{status}");
    tell_systemd(&[NotifyState::Ready, NotifyState::Status(&status)]);
}

/// Feeds the watchdog for as long as every step ends in time, and returns the one that does not.
/// A thread cannot be stopped, so the process ends, and systemd starts it again.
async fn watch_progress(shared: &Shared) -> anyhow::Error {
    let watchdog = sd_notify::watchdog_enabled();
    let period = watchdog.map_or(TICK, |limit| (limit / 3).clamp(Duration::from_millis(1), TICK));
    let mut ticks = tokio::time::interval(period);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        ticks.tick().await;
        let limit = shared.office().stall_limit;
        shared.crashes.count_if_running_for(crashes::SLOW.min(limit / 2));
        if let Some(duty) = shared.monitor.stalled(limit) {
            let stall = anyhow!("one step has taken more than {limit:?} (stall_minutes)");
            shared.monitor.note(duty, Some(&stall));
            return stall.context("stopping, to be started again");
        } else if watchdog.is_some() {
            tell_systemd_aside(NotifyState::Watchdog).await;
        }
    }
}

async fn reload_on(
    mut hangup: Signal,
    shared: Arc<Shared>,
    mut desk: Box<dyn WebServer>,
    config: PathBuf,
) {
    while hangup.recv().await.is_some() {
        let now = NotifyState::monotonic_usec_now();
        tell_systemd(&[NotifyState::Reloading].into_iter().chain(now).collect::<Vec<_>>());
        let causes = match block_in_place(|| configuration::load(&config, &*desk)) {
            Ok(office) if office.state_dir != shared.office().state_dir => {
                vec!["a new state_dir needs a restart".into()]
            }
            Ok(office) => match desk.follow(office.web.as_ref(), shared.clone()) {
                Ok(()) => {
                    create_inbox(&office, &shared);
                    block_in_place(|| shared.replace(office));
                    tracing::info!("the configuration was reloaded");
                    announce_ready(&shared.office());
                    continue;
                }
                Err(error) => vec![format!("{error:#}")],
            },
            Err(faults) => faults.0.iter().map(ToString::to_string).collect::<Vec<_>>(),
        };
        let status = format!("the old configuration is kept: {}", causes.join("; "));
        let status = fwacoord_core::one_line(&status);
        tracing::error!("{status}");
        tell_systemd(&[NotifyState::Ready, NotifyState::Status(&status)]);
    }
}
