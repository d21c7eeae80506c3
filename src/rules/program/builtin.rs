//! The built-in functions and procedures (ISO 10303-11, clauses 15 and 16).

macro_rules! builtins {
    ($($name:ident $spelling:literal $arity:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(in crate::rules) enum Builtin {
            $($name,)*
        }

        impl Builtin {
            /// Each with its name and its number of parameters.
            pub const ALL: &[(Self, &'static str, usize)] = &[$((Self::$name, $spelling, $arity),)*];
        }
    };
}

builtins! {
    Abs "ABS" 1, Acos "ACOS" 1, Asin "ASIN" 1, Atan "ATAN" 2, BLength "BLENGTH" 1, Cos "COS" 1,
    Exists "EXISTS" 1, Exp "EXP" 1, Format "FORMAT" 2, HiBound "HIBOUND" 1, HiIndex "HIINDEX" 1,
    Length "LENGTH" 1, LoBound "LOBOUND" 1, LoIndex "LOINDEX" 1, Log "LOG" 1, Log2 "LOG2" 1,
    Log10 "LOG10" 1, Nvl "NVL" 2, Odd "ODD" 1, RolesOf "ROLESOF" 1, Sin "SIN" 1, SizeOf "SIZEOF" 1,
    Sqrt "SQRT" 1, Tan "TAN" 1, TypeOf "TYPEOF" 1, UsedIn "USEDIN" 2, Value "VALUE" 1,
    ValueIn "VALUE_IN" 2, ValueUnique "VALUE_UNIQUE" 1, Insert "INSERT" 3, Remove "REMOVE" 2,
}

impl Builtin {
    /// The one of this name in any letter case, with its number of parameters.
    pub fn named(name: &str) -> Option<(Self, usize)> {
        let mut all = Self::ALL.iter();
        let &(builtin, _, arity) = all.find(|(_, known, _)| known.eq_ignore_ascii_case(name))?;
        Some((builtin, arity))
    }

    /// A procedure runs as a function whose result is assigned to its first argument.
    pub fn is_procedure(self) -> bool {
        matches!(self, Self::Insert | Self::Remove)
    }
}
