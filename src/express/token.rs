//! The tokens of EXPRESS.

use super::Span;

#[derive(Debug, Clone, Copy)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

macro_rules! kinds {
    (symbols { $($symbol:ident $sign:literal,)* } keywords { $($keyword:ident $word:literal,)* }) => {
        /// The names of built-in functions and constants are identifiers here. The standard
        /// reserves them, but schemas do call attributes `value` or `length`.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(super) enum Kind {
            Identifier,
            IntegerLiteral,
            RealLiteral,
            StringLiteral,
            EncodedStringLiteral,
            BinaryLiteral,
            UnclosedString,
            UnclosedRemark,
            StrayCharacter,
            EndOfText,
            $($symbol,)*
            $($keyword,)*
        }

        impl Kind {
            pub(super) const KEYWORDS: &[Kind] = &[$(Kind::$keyword,)*];

            /// How a symbol or a keyword is written. Other kinds have no one spelling.
            pub(super) const fn spelling(self) -> &'static str {
                match self {
                    $(Kind::$symbol => $sign,)*
                    $(Kind::$keyword => $word,)*
                    _ => "",
                }
            }
        }
    };
}

kinds! {
    symbols {
        Semicolon ";", Colon ":", Comma ",", Dot ".", Backslash "\\", Question "?", OpenParen "(",
        CloseParen ")", OpenBracket "[", CloseBracket "]", OpenBrace "{", CloseBrace "}", Plus "+",
        Minus "-", Star "*", Slash "/", Power "**", Bar "|", Combine "||", Assign ":=", Equal "=",
        NotEqual "<>", Less "<", LessEqual "<=", Greater ">", GreaterEqual ">=", Same ":=:",
        NotSame ":<>:", Each "<*",
    }
    keywords {
        Abstract "ABSTRACT", Aggregate "AGGREGATE", Alias "ALIAS", And "AND", AndOr "ANDOR",
        Array "ARRAY", As "AS", Bag "BAG", BasedOn "BASED_ON", Begin "BEGIN", Binary "BINARY",
        Boolean "BOOLEAN", By "BY", Case "CASE", Constant "CONSTANT", Derive "DERIVE", Div "DIV",
        Else "ELSE", End "END", EndAlias "END_ALIAS", EndCase "END_CASE",
        EndConstant "END_CONSTANT", EndEntity "END_ENTITY", EndFunction "END_FUNCTION",
        EndIf "END_IF", EndLocal "END_LOCAL", EndProcedure "END_PROCEDURE", EndRepeat "END_REPEAT",
        EndRule "END_RULE", EndSchema "END_SCHEMA", EndSubtypeConstraint "END_SUBTYPE_CONSTRAINT",
        EndType "END_TYPE", Entity "ENTITY", Enumeration "ENUMERATION", Escape "ESCAPE",
        Extensible "EXTENSIBLE", False "FALSE", Fixed "FIXED", For "FOR", From "FROM",
        Function "FUNCTION", Generic "GENERIC", GenericEntity "GENERIC_ENTITY", If "IF", In "IN",
        Integer "INTEGER", Inverse "INVERSE", Like "LIKE", List "LIST", Local "LOCAL",
        Logical "LOGICAL", Mod "MOD", Not "NOT", Number "NUMBER", Of "OF", OneOf "ONEOF",
        Optional "OPTIONAL", Or "OR", Otherwise "OTHERWISE", Procedure "PROCEDURE", Query "QUERY",
        Real "REAL", Reference "REFERENCE", Renamed "RENAMED", Repeat "REPEAT", Return "RETURN",
        Rule "RULE", Schema "SCHEMA", Select "SELECT", SelfValue "SELF", Set "SET", Skip "SKIP",
        String "STRING", Subtype "SUBTYPE", SubtypeConstraint "SUBTYPE_CONSTRAINT",
        Supertype "SUPERTYPE", Then "THEN", To "TO", TotalOver "TOTAL_OVER", True "TRUE",
        Type "TYPE", Unique "UNIQUE", Unknown "UNKNOWN", Until "UNTIL", Use "USE", Var "VAR",
        Where "WHERE", While "WHILE", With "WITH", Xor "XOR",
    }
}

const SLOTS: usize = 1024;

/// An open-addressed table of the keywords, so sparse that most identifiers meet an empty slot.
static KEYWORD_TABLE: [Kind; SLOTS] = {
    let mut table = [Kind::Identifier; SLOTS];
    let mut index = 0;
    while index < Kind::KEYWORDS.len() {
        let keyword = Kind::KEYWORDS[index];
        let mut slot = first_slot(keyword.spelling().as_bytes());
        while !matches!(table[slot], Kind::Identifier) {
            slot = (slot + 1) % SLOTS;
        }
        table[slot] = keyword;
        index += 1;
    }
    table
};

/// The low five bits of a letter are the same in either case.
const fn first_slot(word: &[u8]) -> usize {
    let (first, last) = (word[0] as usize % 32, word[word.len() - 1] as usize % 32);
    (first * 32 + last + word.len() * 97) % SLOTS
}

impl Kind {
    /// The keyword that a non-empty word spells in any letter case, or else `Identifier`.
    pub(super) fn of_word(word: &[u8]) -> Kind {
        let mut slot = first_slot(word);
        loop {
            let kind = KEYWORD_TABLE[slot];
            if kind == Kind::Identifier || kind.spelling().as_bytes().eq_ignore_ascii_case(word) {
                return kind;
            }
            slot = (slot + 1) % SLOTS;
        }
    }

    /// The keywords that edition 2 added are ordinary names in schemas written before it.
    pub(super) fn is_name(self) -> bool {
        matches!(
            self,
            Kind::Identifier
                | Kind::BasedOn
                | Kind::EndSubtypeConstraint
                | Kind::Extensible
                | Kind::GenericEntity
                | Kind::Renamed
                | Kind::SubtypeConstraint
                | Kind::TotalOver
                | Kind::With
        )
    }

    pub(super) fn is_keyword(self) -> bool {
        Kind::KEYWORDS.contains(&self)
    }
}
