//! `rejected`: files whose faults have not been corrected yet.

use anyhow::Result;
use fwacoord_office::Office;
use fwacoord_report::{rejection_in_words, table, timestamp};
use jiff::Timestamp;

use super::{common, intake};
use crate::keeping_arguments::Rejected;
use crate::progress::showing;
use crate::{Exit, console};

pub(super) fn rejected(action: Option<Rejected>, json: bool, office: &Office) -> Result<Exit> {
    let (mut register, settings, mut exit) = (office.register()?, office.settings(), Exit::Fine);
    match action.unwrap_or(Rejected::List) {
        Rejected::List => match register.rejected()? {
            files if json => console::print_json(&serde_json::json!({"rejected": files}))?,
            files if files.is_empty() => console::print("No rejected file waits.\n")?,
            files => {
                let rows = files.into_iter().map(|file| {
                    let (when, state) = (timestamp(file.received), rejection_in_words(&file));
                    vec![file.number.to_string(), when, file.name, state, file.first_fault]
                });
                console::print(table(&[">No", "Received", "File", "State", "First fault"], rows))?;
                console::note(
                    "`received NUMBER` shows all faults; `rejected accept NUMBER` and `rejected dismiss NUMBER` decide.",
                );
            }
        },
        Rejected::Accept { numbers } => {
            for number in numbers {
                let accept = || {
                    register.accept_valid_records(
                        settings,
                        number,
                        &common::user(),
                        Timestamp::now(),
                    )
                };
                exit = exit.max(intake::show(&showing(&settings.basis, accept)?, office)?);
                common::pass_on_mail(office, &mut register)?;
            }
        }
        Rejected::Dismiss { numbers } => {
            for number in numbers {
                register.dismiss_rejected(number, &common::user(), Timestamp::now())?;
                console::print(format!("File {number} is dismissed.\n"))?;
            }
        }
    }
    Ok(exit)
}
