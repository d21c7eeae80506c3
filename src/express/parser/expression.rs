//! Expressions.

use super::{Parsed, Parser};
use crate::express::ast::{self, Expression, Operator};
use crate::express::token::Kind;

/// The productions that join operands with operators, from the loosest binding to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Expression,
    SimpleExpression,
    Term,
    Factor,
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        self.nested(|parser| parser.operators(|_| true))
    }

    fn simple_expression(&mut self) -> Parsed<Expression> {
        self.nested(|parser| parser.operators(|level| level >= Level::SimpleExpression))
    }

    /// Climbs precedence, so that an operand without operators, as most are, costs one call.
    fn operators(&mut self, admits: fn(Level) -> bool) -> Parsed<Expression> {
        let mut left = self.simple_factor()?;
        while let Some((level, _)) = operator(self.token.kind).filter(|&(level, _)| admits(level)) {
            let mut rest = Vec::with_capacity(1);
            while let Some((_, operator)) =
                operator(self.token.kind).filter(|&(next, _)| next == level)
            {
                self.advance();
                rest.push((operator, self.operand(level)?));
            }
            left = Expression::Chain(Box::new(left), rest);
        }
        Ok(left)
    }

    fn operand(&mut self, level: Level) -> Parsed<Expression> {
        match level {
            Level::Expression => self.operators(|level| level > Level::Expression),
            Level::SimpleExpression => self.operators(|level| level > Level::SimpleExpression),
            Level::Term => self.operators(|level| level > Level::Term),
            Level::Factor => self.simple_factor(),
        }
    }

    fn simple_factor(&mut self) -> Parsed<Expression> {
        let operator = match self.token.kind {
            Kind::Plus => ast::UnaryOperator::Plus,
            Kind::Minus => ast::UnaryOperator::Minus,
            Kind::Not => ast::UnaryOperator::Not,
            _ => return self.primary(),
        };
        self.advance();
        Ok(Expression::Unary(
            operator,
            Box::new(self.nested(Self::simple_factor)?),
        ))
    }

    /// Anything may be qualified here, which is more than the standard allows but is unambiguous.
    pub(super) fn primary(&mut self) -> Parsed<Expression> {
        let base = match self.token.kind {
            Kind::OpenParen => self.parenthesised(Self::expression),
            Kind::OpenBracket => self.aggregate_initializer(),
            Kind::OpenBrace => self.interval(),
            Kind::Query => self.query_expression(),
            kind if kind.is_name() => self.qualifiable_factor(),
            _ => self.literal(),
        }?;
        let mut qualifiers = Vec::new();
        while let Some(qualifier) = self.qualifier()? {
            qualifiers.push(qualifier);
        }
        Ok(if qualifiers.is_empty() {
            base
        } else {
            Expression::Qualified(Box::new(base), qualifiers)
        })
    }

    fn literal(&mut self) -> Parsed<Expression> {
        let span = self.token.span;
        let literal = match self.token.kind {
            Kind::IntegerLiteral => Expression::Integer(span),
            Kind::RealLiteral => Expression::Real(span),
            Kind::StringLiteral | Kind::EncodedStringLiteral => Expression::String(span),
            Kind::BinaryLiteral => Expression::Binary(span),
            Kind::True => Expression::Logical(Some(true)),
            Kind::False => Expression::Logical(Some(false)),
            Kind::Unknown => Expression::Logical(None),
            Kind::Question => Expression::Indeterminate,
            Kind::SelfValue => Expression::SelfValue(span),
            _ => return Err(self.unexpected("an expression", &[])),
        };
        self.advance();
        Ok(literal)
    }

    fn qualifiable_factor(&mut self) -> Parsed<Expression> {
        let name = self.advance();
        if !self.eat(Kind::OpenParen) {
            return Ok(Expression::Name(name));
        }
        Ok(Expression::Call(
            name,
            self.items_until(Kind::CloseParen, Self::expression)?,
        ))
    }

    fn qualifier(&mut self) -> Parsed<Option<ast::Qualifier>> {
        if self.eat(Kind::Dot) {
            Ok(Some(ast::Qualifier::Attribute(self.name()?)))
        } else if self.eat(Kind::Backslash) {
            Ok(Some(ast::Qualifier::Group(self.name()?)))
        } else {
            self.after(Kind::OpenBracket, Self::index_qualifier)
        }
    }

    fn index_qualifier(&mut self) -> Parsed<ast::Qualifier> {
        let lower = self.expression()?;
        let qualifier = match self.after(Kind::Colon, Self::expression)? {
            Some(upper) => ast::Qualifier::Range(Box::new(ast::Bounds { lower, upper })),
            None => ast::Qualifier::Index(lower),
        };
        self.expect(Kind::CloseBracket)?;
        Ok(qualifier)
    }

    fn aggregate_initializer(&mut self) -> Parsed<Expression> {
        self.expect(Kind::OpenBracket)?;
        self.items_until(Kind::CloseBracket, Self::element)
            .map(Expression::Aggregate)
    }

    fn element(&mut self) -> Parsed<ast::Element> {
        Ok(ast::Element {
            value: self.expression()?,
            repetition: self.after(Kind::Colon, Self::expression)?,
        })
    }

    /// Any number of items with commas between them, and then `closer`.
    fn items_until<T>(
        &mut self,
        closer: Kind,
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let items = if self.at(closer) {
            Vec::new()
        } else {
            self.separated(Kind::Comma, item)?
        };
        self.expect(closer)?;
        Ok(items)
    }

    fn interval(&mut self) -> Parsed<Expression> {
        self.expect(Kind::OpenBrace)?;
        let interval = Box::new(ast::Interval {
            low: self.simple_expression()?,
            low_operator: self.interval_op()?,
            item: self.simple_expression()?,
            high_operator: self.interval_op()?,
            high: self.simple_expression()?,
        });
        self.expect(Kind::CloseBrace)?;
        Ok(Expression::Interval(interval))
    }

    fn interval_op(&mut self) -> Parsed<Operator> {
        if self.eat(Kind::Less) {
            Ok(Operator::Less)
        } else if self.eat(Kind::LessEqual) {
            Ok(Operator::LessEqual)
        } else {
            Err(self.unexpected("`<` or `<=`", &[]))
        }
    }

    fn query_expression(&mut self) -> Parsed<Expression> {
        self.expect(Kind::Query)?;
        self.expect(Kind::OpenParen)?;
        let variable = self.name()?;
        self.expect(Kind::Each)?;
        let source = self.simple_expression()?;
        self.expect(Kind::Bar)?;
        let condition = self.expression()?;
        self.expect(Kind::CloseParen)?;
        Ok(Expression::Query(Box::new(ast::Query {
            variable,
            source,
            condition,
        })))
    }
}

fn operator(kind: Kind) -> Option<(Level, Operator)> {
    Some(match kind {
        Kind::Equal => (Level::Expression, Operator::Equal),
        Kind::NotEqual => (Level::Expression, Operator::NotEqual),
        Kind::Less => (Level::Expression, Operator::Less),
        Kind::LessEqual => (Level::Expression, Operator::LessEqual),
        Kind::Greater => (Level::Expression, Operator::Greater),
        Kind::GreaterEqual => (Level::Expression, Operator::GreaterEqual),
        Kind::Same => (Level::Expression, Operator::Same),
        Kind::NotSame => (Level::Expression, Operator::NotSame),
        Kind::In => (Level::Expression, Operator::In),
        Kind::Like => (Level::Expression, Operator::Like),
        Kind::Plus => (Level::SimpleExpression, Operator::Add),
        Kind::Minus => (Level::SimpleExpression, Operator::Subtract),
        Kind::Or => (Level::SimpleExpression, Operator::Or),
        Kind::Xor => (Level::SimpleExpression, Operator::Xor),
        Kind::Star => (Level::Term, Operator::Multiply),
        Kind::Slash => (Level::Term, Operator::Divide),
        Kind::Div => (Level::Term, Operator::Div),
        Kind::Mod => (Level::Term, Operator::Mod),
        Kind::And => (Level::Term, Operator::And),
        Kind::Combine => (Level::Term, Operator::Combine),
        Kind::Power => (Level::Factor, Operator::Power),
        _ => return None,
    })
}
