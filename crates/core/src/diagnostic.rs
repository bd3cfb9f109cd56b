//! The one type for everything that is wrong or doubtful in an input.

use std::borrow::Cow;
use std::fmt;

/// Whether a [`Diagnostic`] stops its file from being used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The input cannot be used as it is.
    Error,
    /// The input is used, but may hide a conflict: a person must be told.
    Attention,
    /// The input is used.
    Warning,
}

/// A fault or a doubt, and where it is.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How grave it is.
    pub severity: Severity,
    /// The file's name; empty until the caller that knows it has set it.
    pub file: String,
    /// Counted from 1.
    pub line: Option<usize>,
    /// The reference of the assignment concerned.
    pub reference: Option<String>,
    /// The column, element or key.
    pub field: Option<String>,
    /// What is wrong and, where known, how to mend it.
    pub cause: String,
    /// Set on a doubt about how a sender lays out its files: a key that is the same for the same
    /// doubt in the sender's next file, so that the officer need be told only once.
    pub layout: Option<String>,
    /// Set on a warning that finds no fault, but says how the input was read.
    pub is_note: bool,
}

impl Diagnostic {
    /// A diagnostic without a place yet.
    pub fn new(severity: Severity, cause: impl Into<String>) -> Self {
        let (file, cause) = (String::new(), cause.into());
        Self {
            severity,
            file,
            line: None,
            reference: None,
            field: None,
            cause,
            layout: None,
            is_note: false,
        }
    }

    /// A fault that stops the input from being used.
    pub fn error(cause: impl Into<String>) -> Self {
        Self::new(Severity::Error, cause)
    }

    /// A doubt that never stops the calculation.
    pub fn warning(cause: impl Into<String>) -> Self {
        Self::new(Severity::Warning, cause)
    }

    /// How the input was read, where that does not go without saying.
    pub fn note(cause: impl Into<String>) -> Self {
        Self { is_note: true, ..Self::warning(cause) }
    }

    /// Names the file.
    pub fn in_file(self, file: impl Into<String>) -> Self {
        Self { file: file.into(), ..self }
    }

    /// Names the line.
    pub fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Names the assignment.
    pub fn of(self, reference: impl Into<String>) -> Self {
        Self { reference: Some(reference.into()), ..self }
    }

    /// Names the field.
    pub fn in_field(self, field: impl Into<String>) -> Self {
        Self { field: Some(field.into()), ..self }
    }

    /// Marks it as a doubt about the sender's layout. The key is the same in its next file.
    pub fn about_layout(self, key: impl Into<String>) -> Self {
        Self { layout: Some(key.into()), ..self }
    }

    /// Whether the input cannot be used.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = [
            (!self.file.is_empty()).then(|| self.file.clone()),
            self.line.map(|line| format!("line {line}")),
            self.reference.clone(),
            self.field.as_ref().map(|field| format!("field {field}")),
        ];
        let place = place.into_iter().flatten().collect::<Vec<_>>().join(", ");
        let colon = if place.is_empty() { "" } else { ": " };
        write!(f, "{}{colon}{}", one_line(&place), one_line(&self.cause))
    }
}

/// All the faults of one input.
#[derive(Clone, Debug, PartialEq)]
pub struct Faults(pub Vec<Diagnostic>);

impl Faults {
    pub(crate) fn in_file(self, file: &str) -> Self {
        Self(self.0.into_iter().map(|fault| fault.in_file(file)).collect())
    }

    pub(crate) fn or<T>(self, value: T) -> Result<T, Self> {
        if self.0.is_empty() { Ok(value) } else { Err(self) }
    }
}

impl From<Diagnostic> for Faults {
    fn from(fault: Diagnostic) -> Self {
        Self(vec![fault])
    }
}

impl fmt::Display for Faults {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for Faults {}

/// The line, counted from 1, on which a byte of a text stands.
pub fn line_of(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// Foreign text made safe for one line of a terminal, a log or a mail header.
pub fn one_line(text: &str) -> Cow<'_, str> {
    // Line separators and the marks that reorder text are not control characters to Unicode.
    let disturbs =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if text.contains(disturbs) { text.replace(disturbs, " ").into() } else { text.into() }
}
