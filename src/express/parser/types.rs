//! Type declarations, and the types of attributes and parameters.

use super::{Parsed, Parser};
use crate::express::ast;
use crate::express::token::Kind;

impl Parser<'_> {
    pub(super) fn type_decl(&mut self) -> Parsed<ast::Declaration> {
        self.expect(Kind::Type)?;
        let name = self.name()?;
        self.expect(Kind::Equal)?;
        let underlying = self.underlying_type()?;
        self.expect(Kind::Semicolon)?;
        let domain_rules = self.where_clause()?;
        self.end(Kind::EndType)?;
        Ok(ast::Declaration {
            name,
            kind: ast::DeclarationKind::Type(ast::DefinedType {
                underlying,
                domain_rules,
            }),
        })
    }

    fn underlying_type(&mut self) -> Parsed<ast::UnderlyingType> {
        let is_constructed = match self.token.kind {
            Kind::Select | Kind::Enumeration => true,
            Kind::Extensible | Kind::GenericEntity => self.peek() != Kind::Semicolon,
            // Only a misspelt keyword can be followed by these, and `constructed_types` says so.
            Kind::Identifier => matches!(
                self.peek(),
                Kind::Select | Kind::Enumeration | Kind::GenericEntity
            ),
            _ => false,
        };
        if is_constructed {
            self.constructed_types()
                .map(ast::UnderlyingType::Constructed)
        } else {
            self.parameter_type().map(ast::UnderlyingType::Concrete)
        }
    }

    fn constructed_types(&mut self) -> Parsed<ast::ConstructedType> {
        let extensible = self.eat(Kind::Extensible);
        let generic_entity = self.eat(Kind::GenericEntity);
        let kind = if self.eat(Kind::Select) {
            ast::ConstructedKind::Select
        } else if !generic_entity && self.eat(Kind::Enumeration) {
            ast::ConstructedKind::Enumeration
        } else {
            let keywords = [
                Kind::Extensible,
                Kind::GenericEntity,
                Kind::Select,
                Kind::Enumeration,
            ];
            let expected = if generic_entity {
                "`SELECT`"
            } else {
                "`SELECT` or `ENUMERATION`"
            };
            return Err(self.unexpected(expected, &keywords));
        };
        let based_on = self.after(Kind::BasedOn, Self::name)?;
        let has_items = if based_on.is_some() {
            self.eat(Kind::With)
        } else if extensible && self.at(Kind::Semicolon) {
            false
        } else {
            if kind == ast::ConstructedKind::Enumeration {
                self.expect(Kind::Of)?;
            }
            true
        };
        let items = if has_items {
            self.list(Self::name)?
        } else {
            Vec::new()
        };
        Ok(ast::ConstructedType {
            kind,
            extensible,
            generic_entity,
            based_on,
            items,
        })
    }

    /// Also stands in for `instantiable_type` and `concrete_types`, which are subsets of it.
    pub(super) fn parameter_type(&mut self) -> Parsed<ast::Type> {
        let first = self.token;
        match first.kind {
            Kind::Array | Kind::List | Kind::Set | Kind::Bag | Kind::Aggregate => {
                self.nested(Self::aggregation_types)
            }
            Kind::Generic => {
                self.advance();
                Ok(ast::Type::Generic {
                    label: self.type_label()?,
                })
            }
            Kind::GenericEntity => {
                self.advance();
                Ok(ast::Type::GenericEntity {
                    keyword: first.span,
                    label: self.type_label()?,
                })
            }
            kind if kind.is_name() => Ok(ast::Type::Named(self.advance())),
            _ => self.simple_types(),
        }
    }

    fn simple_types(&mut self) -> Parsed<ast::Type> {
        Ok(if self.eat(Kind::Integer) {
            ast::Type::Integer
        } else if self.eat(Kind::Real) {
            ast::Type::Real {
                precision: self.precision_spec()?.map(Box::new),
            }
        } else if self.eat(Kind::Number) {
            ast::Type::Number
        } else if self.eat(Kind::Boolean) {
            ast::Type::Boolean
        } else if self.eat(Kind::Logical) {
            ast::Type::Logical
        } else if self.eat(Kind::String) {
            ast::Type::String(self.width_spec()?)
        } else if self.eat(Kind::Binary) {
            ast::Type::Binary(self.width_spec()?)
        } else {
            return Err(self.unexpected("a type", &[]));
        })
    }

    fn precision_spec(&mut self) -> Parsed<Option<ast::Expression>> {
        self.at(Kind::OpenParen)
            .then(|| self.parenthesised(Self::expression))
            .transpose()
    }

    fn width_spec(&mut self) -> Parsed<Option<Box<ast::Width>>> {
        Ok(self.precision_spec()?.map(|size| {
            Box::new(ast::Width {
                size,
                fixed: self.eat(Kind::Fixed),
            })
        }))
    }

    fn type_label(&mut self) -> Parsed<Option<ast::Name>> {
        self.after(Kind::Colon, Self::name)
    }

    fn aggregation_types(&mut self) -> Parsed<ast::Type> {
        let kind = self.aggregate_kind()?;
        let bounds = self.bound_spec()?;
        self.expect(Kind::Of)?;
        Ok(ast::Type::Aggregate(Box::new(ast::Aggregate {
            kind,
            bounds,
            optional: self.eat(Kind::Optional),
            unique: self.eat(Kind::Unique),
            element: self.parameter_type()?,
        })))
    }

    /// Consumes the keyword of an aggregation type, which the caller has seen.
    pub(super) fn aggregate_kind(&mut self) -> Parsed<ast::AggregateKind> {
        let keyword = self.token.kind;
        self.advance();
        Ok(match keyword {
            Kind::Array => ast::AggregateKind::Array,
            Kind::List => ast::AggregateKind::List,
            Kind::Set => ast::AggregateKind::Set,
            Kind::Bag => ast::AggregateKind::Bag,
            _ => ast::AggregateKind::General {
                label: self.type_label()?,
            },
        })
    }

    pub(super) fn bound_spec(&mut self) -> Parsed<Option<ast::Bounds>> {
        self.after(Kind::OpenBracket, |parser| {
            let lower = parser.expression()?;
            parser.expect(Kind::Colon)?;
            let upper = parser.expression()?;
            parser.expect(Kind::CloseBracket)?;
            Ok(ast::Bounds { lower, upper })
        })
    }
}
