//! A recursive descent parser. Its functions are named after the productions in annex A of
//! ISO 10303-11:2004; this file holds what they share.

mod algorithm;
mod entity;
mod expression;
mod schema;
mod types;

use super::lexer::Lexer;
use super::token::{Kind, Token};
use super::{Mistake, Span, ast};
use crate::suggest::closest;

/// How deeply expressions, statements, types and declarations may nest, all counted together.
pub(crate) const MAX_NESTING: usize = 128;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Detail<'a> {
    Full,
    /// Parses functions, procedures, rules and WHERE clauses, but keeps no tree of them.
    Checked,
    /// In the schema of this name, passes over functions, procedures, rules, WHERE clauses and
    /// DERIVE expressions unchecked.
    Outline(&'a str),
}

pub(super) fn parse(text: &str, detail: Detail) -> Result<Vec<ast::Schema>, Vec<Mistake>> {
    run(text, detail, Parser::syntax)
}

pub(super) fn parse_expression(text: &str) -> Result<ast::Expression, Vec<Mistake>> {
    run(text, Detail::Full, |parser| {
        let expression = parser.expression()?;
        if parser.at(Kind::EndOfText) {
            Ok(expression)
        } else {
            Err(parser.unexpected("an operator or the end of the expression", &[]))
        }
    })
}

pub(super) fn parse_function(text: &str) -> Result<ast::Declaration, Vec<Mistake>> {
    run(text, Detail::Full, |parser| {
        if !parser.at(Kind::Function) {
            return Err(parser.missing(Kind::Function));
        }
        let function = parser.function_decl()?;
        if parser.at(Kind::EndOfText) {
            Ok(function)
        } else {
            Err(parser.unexpected("nothing after the function", &[]))
        }
    })
}

fn run<'a, T>(
    text: &'a str,
    detail: Detail<'a>,
    production: impl FnOnce(&mut Parser<'a>) -> Parsed<T>,
) -> Result<T, Vec<Mistake>> {
    let mut lexer = Lexer::new(text);
    let token = lexer.next_token();
    let mut parser = Parser {
        text,
        lexer,
        token,
        previous: Span::default(),
        detail,
        is_outlining: false,
        nesting: 0,
        open_algorithms: 0,
        mistakes: Vec::new(),
    };
    match production(&mut parser) {
        Ok(tree) if parser.mistakes.is_empty() => Ok(tree),
        _ => Err(parser.mistakes),
    }
}

struct Parser<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    /// The next token, not yet consumed.
    token: Token,
    previous: Span,
    detail: Detail<'a>,
    /// Whether `detail` calls for an outline of the current schema.
    is_outlining: bool,
    nesting: usize,
    /// The functions, procedures and rules whose ends must be passed to recover from a mistake.
    open_algorithms: usize,
    mistakes: Vec<Mistake>,
}

/// The production failed, and its mistake is in [`Parser::mistakes`].
struct Reported;

type Parsed<T> = Result<T, Reported>;

impl Parser<'_> {
    fn at(&self, kind: Kind) -> bool {
        self.token.kind == kind
    }

    /// The kind of the token after the next.
    fn peek(&self) -> Kind {
        let mut ahead = self.lexer;
        ahead.next_token().kind
    }

    fn advance(&mut self) -> Span {
        self.previous = self.token.span;
        self.token = self.lexer.next_token();
        self.previous
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, kind: Kind) -> Parsed<()> {
        if self.eat(kind) {
            Ok(())
        } else {
            Err(self.missing(kind))
        }
    }

    /// A closing keyword and its semicolon.
    fn end(&mut self, keyword: Kind) -> Parsed<()> {
        self.expect(keyword)?;
        self.expect(Kind::Semicolon)
    }

    fn name(&mut self) -> Parsed<ast::Name> {
        if self.token.kind.is_name() {
            Ok(self.advance())
        } else {
            Err(self.missing_name())
        }
    }

    /// The production that follows `introducer`, if that comes next.
    fn after<T>(
        &mut self,
        introducer: Kind,
        production: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        if self.eat(introducer) {
            production(self).map(Some)
        } else {
            Ok(None)
        }
    }

    /// One item or more.
    fn separated<T>(
        &mut self,
        separator: Kind,
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn parenthesised<T>(&mut self, production: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect(Kind::OpenParen)?;
        let inner = production(self)?;
        self.expect(Kind::CloseParen)?;
        Ok(inner)
    }

    /// `( item { , item } )`
    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.parenthesised(|parser| parser.separated(Kind::Comma, item))
    }

    /// The result of a production, and the text that it covered.
    fn spanned<T>(&mut self, production: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<(T, Span)> {
        let start = self.token.span;
        let tree = production(self)?;
        Ok((tree, start.to(self.previous)))
    }

    /// Every recursive production passes through here, which bounds the stack.
    fn nested<T>(&mut self, production: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == MAX_NESTING {
            return Err(self.too_deep());
        }
        self.nesting += 1;
        let result = production(self);
        self.nesting -= 1;
        result
    }

    /// Moves on to the next semicolon, leaving it unconsumed.
    fn skip_to_semicolon(&mut self) {
        if !self.at(Kind::Semicolon) {
            self.lexer.skip_to_semicolon();
            self.advance();
        }
    }

    fn report(&mut self, mistake: Mistake) -> Reported {
        self.mistakes.push(mistake);
        Reported
    }

    #[cold]
    fn too_deep(&mut self) -> Reported {
        self.report(Mistake::new(
            self.token.span,
            format!("this is nested more than {MAX_NESTING} levels deep"),
        ))
    }

    #[cold]
    fn missing(&mut self, kind: Kind) -> Reported {
        let is_sound = !matches!(
            self.token.kind,
            Kind::UnclosedRemark | Kind::UnclosedString | Kind::StrayCharacter
        );
        let gap = &self.text[self.previous.end as usize..self.token.span.start as usize];
        if kind == Kind::Semicolon
            && is_sound
            && gap.contains(['\n', '\r'])
            && self.meant(Kind::KEYWORDS).is_none()
        {
            // The semicolon is missing from the end of the line before, so the error points there.
            let end = self.previous.end as usize;
            return self.report(Mistake::new(
                Span::new(end, end),
                "expected `;` at the end of this line",
            ));
        }
        let keywords = if kind.is_keyword() {
            &[kind]
        } else {
            Kind::KEYWORDS
        };
        self.unexpected(&format!("`{}`", kind.spelling()), keywords)
    }

    #[cold]
    fn missing_name(&mut self) -> Reported {
        let mut mistake = self.mismatch("a name");
        if self.token.kind.is_keyword() {
            mistake =
                mistake.with_hint(format!("{} is a reserved word", self.token.kind.spelling()));
        }
        self.report(mistake)
    }

    /// Reports the next token, which may be a misspelling of one of `keywords`.
    #[cold]
    fn unexpected(&mut self, expected: &str, keywords: &[Kind]) -> Reported {
        let mistake = self.mismatch(expected).suggesting(self.meant(keywords));
        self.report(mistake)
    }

    fn meant(&self, keywords: &[Kind]) -> Option<&'static str> {
        let word = self
            .at(Kind::Identifier)
            .then(|| self.token.span.of(self.text))?;
        closest(word, keywords.iter().map(|keyword| keyword.spelling()))
    }

    fn mismatch(&self, expected: &str) -> Mistake {
        let span = self.token.span;
        let found = span.of(self.text);
        match self.token.kind {
            Kind::UnclosedRemark => Mistake::new(span, "this remark is never closed")
                .with_hint("remarks nest, so each `(*` inside it needs a `*)` too"),
            Kind::UnclosedString => Mistake::new(span, "this string is never closed"),
            Kind::StrayCharacter if found == "\"" => {
                Mistake::new(span, "only hexadecimal digits may stand in `\"`")
                    .with_hint("write an ordinary string as 'text'")
            }
            Kind::StrayCharacter => Mistake::new(
                span,
                format!("expected {expected}, found the character `{found}`"),
            ),
            Kind::EndOfText => Mistake::new(
                self.previous,
                format!("expected {expected}, but the file ends"),
            ),
            Kind::StringLiteral => {
                Mistake::new(span, format!("expected {expected}, found a string"))
            }
            _ if self.follows_wrapped_string() => {
                Mistake::new(self.previous, "this string runs past the end of its line")
                    .with_hint("is its closing `'` missing?")
            }
            _ => Mistake::new(span, format!("expected {expected}, found `{found:.100}`")),
        }
    }

    fn follows_wrapped_string(&self) -> bool {
        let previous = self.previous.of(self.text);
        previous.starts_with('\'') && previous.contains(['\n', '\r'])
    }
}
