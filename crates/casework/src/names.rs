//! Closed lists of words, which the register stores and the officer types.

macro_rules! names {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $variant:ident = $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = concat!("`", $word, "`.")] $(#[$about])* #[serde(rename = $word)] $variant,)*
        }

        impl $name {
            /// In their order.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// As it is stored and typed.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $word),* }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = String;

            fn from_str(word: &str) -> Result<Self, String> {
                let found = Self::ALL.iter().find(|one| one.name().eq_ignore_ascii_case(word));
                found.copied().ok_or_else(|| format!("{word:?} is none of {}", [$($word),*].join(", ")))
            }
        }
    };
}

pub(crate) use names;
