//! Typed parameters that can also be set, checked and listed by name.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use crate::{Hertz, Millis};

/// A parameter that does not exist, or a value that it cannot take.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("parameter `{key}` {problem}")]
pub struct ParamError {
    /// The parameter's name.
    pub key: String,
    /// What is wrong, as the rest of a sentence that begins with that name.
    pub problem: String,
}

impl ParamError {
    /// An error that reads "parameter `key` problem".
    pub fn new(key: &str, problem: impl Into<String>) -> Self {
        Self { key: key.to_owned(), problem: problem.into() }
    }
}

/// One parameter as `qrsbench list` shows it.
#[derive(Debug, Clone, PartialEq)]
pub struct ParamInfo {
    /// The key that sets it.
    pub name: &'static str,
    /// Its value, as a SPEC would give it.
    pub value: String,
    /// Its range or its choices, in words.
    pub allowed: String,
    /// One line on what it does.
    pub purpose: &'static str,
    /// Whether the value names a file, which a config gives relative to itself.
    pub is_path: bool,
}

/// A struct of parameters. Declare it with [`parameters!`](crate::parameters).
pub trait Parameters: Default + Clone {
    /// Every parameter, in the order of declaration.
    fn describe(&self) -> Vec<ParamInfo>;
    /// Sets one parameter from text. Its range is not checked until [`Parameters::check`].
    fn set(&mut self, key: &str, value: &str) -> Result<(), ParamError>;
    /// Checks every number against its range.
    fn check(&self) -> Result<(), ParamError>;
}

/// A type that a parameter can have.
pub trait ParamValue: Sized {
    /// Whether the value names a file.
    const IS_PATH: bool = false;

    /// The value that `text` stands for, if any.
    fn parse(text: &str) -> Option<Self>;
    /// The text that parses to this value.
    fn show(&self) -> String;
    /// The values that it takes, in words.
    fn allowed() -> String;

    /// The value as a number, if it is one and so can have a range.
    fn number(&self) -> Option<f64> {
        None
    }
}

/// A long row of such comparisons, if they are inlined, can take the optimiser many minutes.
#[doc(hidden)]
#[inline(never)]
pub fn is_key(key: &str, name: &str) -> bool {
    key == name
}

macro_rules! number {
    ($($type:ty: $allowed:literal, $wrap:expr, $unwrap:expr;)*) => {$(
        impl ParamValue for $type {
            fn parse(text: &str) -> Option<Self> {
                text.parse().ok().map($wrap)
            }
            fn show(&self) -> String {
                $unwrap(self).to_string()
            }
            fn allowed() -> String {
                $allowed.to_owned()
            }
            fn number(&self) -> Option<f64> {
                // Through text, so that an f32 of 0.1 is within a range that ends at 0.1.
                self.show().parse().ok()
            }
        }
    )*};
}

number! {
    f32: "a number", |value: f32| value, |value: &f32| *value;
    f64: "a number", |value: f64| value, |value: &f64| *value;
    usize: "a whole number", |value: usize| value, |value: &usize| *value;
    Millis: "a number of milliseconds", Millis, |value: &Millis| value.0;
    Hertz: "a number of hertz", Hertz, |value: &Hertz| value.0;
}

impl ParamValue for bool {
    fn parse(text: &str) -> Option<Self> {
        text.to_ascii_lowercase().parse().ok()
    }
    fn show(&self) -> String {
        self.to_string()
    }
    fn allowed() -> String {
        "true or false".to_owned()
    }
}

impl ParamValue for Option<PathBuf> {
    const IS_PATH: bool = true;

    fn parse(text: &str) -> Option<Self> {
        Some((!text.is_empty()).then(|| text.into()))
    }
    fn show(&self) -> String {
        self.as_ref().map(|path| path.display().to_string()).unwrap_or_default()
    }
    fn allowed() -> String {
        "a file".to_owned()
    }
}

#[doc(hidden)]
pub fn check_range(key: &str, value: &impl ParamValue, range: RangeInclusive<f64>) -> Result<(), ParamError> {
    match value.number() {
        Some(number) if !range.contains(&number) => {
            Err(ParamError::new(key, format!("is {number}; it must be from {} to {}", range.start(), range.end())))
        }
        _ => Ok(()),
    }
}

/// Declares a struct of [`Parameters`]: each field with one line of purpose, its default, and a number's range.
///
/// ```
/// use qrsbench_api::{Millis, Parameters, parameters};
///
/// parameters! {
///     pub struct Params {
///         /// Shortest time between two beats
///         refractory_ms: Millis = Millis(200.0), 50 to 500;
///         /// Look again for a beat that is overdue
///         search_back: bool = true;
///     }
/// }
///
/// let mut params = Params::default();
/// params.set("refractory_ms", "900").unwrap();
/// assert_eq!(params.check().unwrap_err().to_string(), "parameter `refractory_ms` is 900; it must be from 50 to 500");
/// assert!(params.set("searchback", "true").unwrap_err().to_string().contains("did you mean `search_back`?"));
/// ```
#[macro_export]
macro_rules! parameters {
    ($(#[$meta:meta])* $vis:vis struct $name:ident {
        $(#[doc = $doc:literal] $field:ident: $type:ty = $default:expr $(, $low:literal to $high:literal)?;)*
    }) => {
        $(#[$meta])*
        #[doc = "\n\n| Name | Default | Range | Purpose |\n|---|---|---|---|"]
        $(#[doc = concat!("| `", stringify!($field), "` | `", stringify!($default), "` | ", $($low, " to ", $high,)? " |", $doc, " |")])*
        #[derive(Debug, Clone, PartialEq)]
        $vis struct $name {
            $(#[doc = $doc] pub $field: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        impl $crate::Parameters for $name {
            fn describe(&self) -> Vec<$crate::ParamInfo> {
                vec![$($crate::ParamInfo {
                    name: stringify!($field),
                    value: $crate::ParamValue::show(&self.$field),
                    allowed: None$(.or(Some(concat!($low, " to ", $high).to_owned())))?
                        .unwrap_or_else(<$type as $crate::ParamValue>::allowed),
                    purpose: $doc.trim(),
                    is_path: <$type as $crate::ParamValue>::IS_PATH,
                },)*]
            }

            fn set(&mut self, key: &str, value: &str) -> Result<(), $crate::ParamError> {
                $(if $crate::is_key(key, stringify!($field)) {
                    self.$field = <$type as $crate::ParamValue>::parse(value).ok_or_else(|| {
                        let allowed = <$type as $crate::ParamValue>::allowed();
                        $crate::ParamError::new(key, format!("is `{value}`; it must be {allowed}"))
                    })?;
                    return Ok(());
                })*
                let hint = $crate::suggestion(key, ["preset", $(stringify!($field)),*]);
                Err($crate::ParamError::new(key, format!("does not exist; {hint}")))
            }

            fn check(&self) -> Result<(), $crate::ParamError> {
                $($($crate::check_range(stringify!($field), &self.$field, f64::from($low)..=f64::from($high))?;)?)*
                Ok(())
            }
        }
    };
}

/// Declares an enum that a parameter chooses from by name.
#[macro_export]
macro_rules! choice {
    ($(#[$meta:meta])* $vis:vis enum $name:ident { $($(#[$doc:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        $vis enum $name {
            $($(#[$doc])* $variant,)*
        }

        impl $crate::ParamValue for $name {
            fn parse(text: &str) -> Option<Self> {
                match text {
                    $($text => Some(Self::$variant),)*
                    _ => None,
                }
            }
            fn show(&self) -> String {
                match self {
                    $(Self::$variant => $text.to_owned(),)*
                }
            }
            fn allowed() -> String {
                [$($text),*].join(" or ")
            }
        }
    };
}
