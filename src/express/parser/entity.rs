//! Entities and subtype constraints.

use super::{Detail, Parsed, Parser};
use crate::express::token::Kind;
use crate::express::{Mistake, ast};
use crate::suggest::closest;

const CLAUSE_KEYWORDS: &[Kind] = &[
    Kind::Derive,
    Kind::Inverse,
    Kind::Unique,
    Kind::Where,
    Kind::EndEntity,
];

impl Parser<'_> {
    pub(super) fn entity_decl(&mut self) -> Parsed<ast::Declaration> {
        self.expect(Kind::Entity)?;
        let name = self.name()?;
        let mut entity = ast::Entity::default();
        self.subsuper(&mut entity)?;
        self.expect(Kind::Semicolon)?;
        entity.explicit = self.clause(Self::explicit_attr)?;
        if self.eat(Kind::Derive) {
            entity.derived = self.clause(Self::derived_attr)?;
        }
        if self.eat(Kind::Inverse) {
            entity.inverses = self.clause(Self::inverse_attr)?;
        }
        if self.eat(Kind::Unique) {
            entity.unique_rules = self.clause(Self::unique_rule)?;
        }
        entity.domain_rules = self.where_clause()?;
        self.end(Kind::EndEntity)?;
        Ok(ast::Declaration {
            name,
            kind: ast::DeclarationKind::Entity(entity),
        })
    }

    /// The entries of one clause of an entity, each with its semicolon.
    fn clause<T>(&mut self, entry: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut entries = Vec::new();
        while self.at_clause_entry() {
            entries.push(entry(self)?);
            self.expect(Kind::Semicolon)?;
        }
        Ok(entries)
    }

    /// A reserved word before a colon counts, as `name` has the best message for it.
    fn at_clause_entry(&self) -> bool {
        self.token.kind.is_name()
            || self.at(Kind::SelfValue)
            || (!self.at(Kind::EndEntity) && self.peek() == Kind::Colon)
    }

    /// Accepts SUPERTYPE and SUBTYPE in either order.
    fn subsuper(&mut self, entity: &mut ast::Entity) -> Parsed<()> {
        self.subtype_declaration(entity)?;
        entity.is_abstract = self.eat(Kind::Abstract);
        if self.eat(Kind::Supertype) && (self.at(Kind::Of) || !entity.is_abstract) {
            self.expect(Kind::Of)?;
            entity.subtypes = Some(self.parenthesised(Self::supertype_expression)?);
        }
        self.subtype_declaration(entity)
    }

    fn subtype_declaration(&mut self, entity: &mut ast::Entity) -> Parsed<()> {
        if entity.supertypes.is_empty() && self.eat(Kind::Subtype) {
            self.expect(Kind::Of)?;
            entity.supertypes = self.list(Self::name)?;
        }
        Ok(())
    }

    fn supertype_expression(&mut self) -> Parsed<ast::SupertypeExpression> {
        let factors =
            self.nested(|parser| parser.separated(Kind::AndOr, Self::supertype_factor))?;
        Ok(joined(factors, ast::SupertypeExpression::AndOr))
    }

    fn supertype_factor(&mut self) -> Parsed<ast::SupertypeExpression> {
        Ok(joined(
            self.separated(Kind::And, Self::supertype_term)?,
            ast::SupertypeExpression::And,
        ))
    }

    fn supertype_term(&mut self) -> Parsed<ast::SupertypeExpression> {
        if self.eat(Kind::OneOf) {
            self.list(Self::supertype_expression)
                .map(ast::SupertypeExpression::OneOf)
        } else if self.at(Kind::OpenParen) {
            self.parenthesised(Self::supertype_expression)
        } else {
            self.name().map(ast::SupertypeExpression::Entity)
        }
    }

    fn explicit_attr(&mut self) -> Parsed<ast::ExplicitAttribute> {
        let names = self.separated(Kind::Comma, Self::attribute_decl)?;
        self.attribute_colon()?;
        Ok(ast::ExplicitAttribute {
            names,
            optional: self.eat(Kind::Optional),
            ty: self.parameter_type()?,
        })
    }

    /// A misspelt clause keyword reads as an attribute's name, up to where the colon should be.
    fn attribute_colon(&mut self) -> Parsed<()> {
        if self.eat(Kind::Colon) {
            return Ok(());
        }
        let word = self.previous.of(self.text);
        Err(
            match closest(
                word,
                CLAUSE_KEYWORDS.iter().map(|keyword| keyword.spelling()),
            ) {
                Some(keyword) => {
                    let message = format!(
                        "`{word}` is not a keyword, and has no `:` to make it an attribute"
                    );
                    self.report(Mistake::new(self.previous, message).suggesting(Some(keyword)))
                }
                None => self.missing(Kind::Colon),
            },
        )
    }

    fn attribute_decl(&mut self) -> Parsed<ast::AttributeName> {
        let mut attribute = self.referenced_attribute()?;
        if attribute.group.is_some() {
            attribute.renamed = self.after(Kind::Renamed, Self::name)?;
        }
        Ok(attribute)
    }

    fn referenced_attribute(&mut self) -> Parsed<ast::AttributeName> {
        let group = self.after(Kind::SelfValue, |parser| {
            parser.expect(Kind::Backslash)?;
            let group = parser.name()?;
            parser.expect(Kind::Dot)?;
            Ok(group)
        })?;
        Ok(ast::AttributeName {
            group,
            name: self.name()?,
            renamed: None,
        })
    }

    fn derived_attr(&mut self) -> Parsed<ast::DerivedAttribute> {
        let name = self.attribute_decl()?;
        self.attribute_colon()?;
        let (ty, type_text) = self.spanned(Self::parameter_type)?;
        // A value that starts with SELF may stand for RENAMED, which an outline must not miss.
        if self.is_outlining && self.peek() != Kind::SelfValue {
            self.skip_to_semicolon();
            return Ok(ast::DerivedAttribute {
                name,
                ty,
                value: None,
                text: type_text,
            });
        }
        self.expect(Kind::Assign)?;
        let (value, value_text) = self.spanned(Self::expression)?;
        Ok(ast::DerivedAttribute {
            name,
            ty,
            value: Some(value),
            text: type_text.to(value_text),
        })
    }

    fn inverse_attr(&mut self) -> Parsed<ast::InverseAttribute> {
        let name = self.attribute_decl()?;
        self.attribute_colon()?;
        let mut aggregate = None;
        if self.at(Kind::Set) || self.at(Kind::Bag) {
            aggregate = Some((self.aggregate_kind()?, self.bound_spec()?));
            self.expect(Kind::Of)?;
        }
        let source = self.name()?;
        self.expect(Kind::For)?;
        let first = self.name()?;
        let attribute = match self.after(Kind::Dot, Self::name)? {
            Some(name) => ast::AttributeName {
                group: Some(first),
                name,
                renamed: None,
            },
            None => ast::AttributeName {
                group: None,
                name: first,
                renamed: None,
            },
        };
        Ok(ast::InverseAttribute {
            name,
            aggregate,
            source,
            attribute,
        })
    }

    fn unique_rule(&mut self) -> Parsed<ast::UniqueRule> {
        Ok(ast::UniqueRule {
            label: self.rule_label(),
            attributes: self.separated(Kind::Comma, Self::referenced_attribute)?,
        })
    }

    /// Empty if there is no such clause, and in an outline.
    pub(super) fn where_clause(&mut self) -> Parsed<Vec<ast::DomainRule>> {
        let mut rules = Vec::new();
        if !self.eat(Kind::Where) {
            return Ok(rules);
        }
        while !matches!(
            self.token.kind,
            Kind::EndEntity
                | Kind::EndType
                | Kind::EndRule
                | Kind::EndSchema
                | Kind::EndOfText
                | Kind::Entity
                | Kind::Type
        ) {
            if self.is_outlining {
                self.skip_to_semicolon();
            } else {
                let label = self.rule_label();
                let (condition, text) = self.spanned(Self::expression)?;
                rules.push(ast::DomainRule {
                    label,
                    condition,
                    text,
                });
            }
            self.expect(Kind::Semicolon)?;
        }
        Ok(if self.detail == Detail::Checked {
            Vec::new()
        } else {
            rules
        })
    }

    fn rule_label(&mut self) -> Option<ast::Name> {
        (self.token.kind.is_name() && self.peek() == Kind::Colon).then(|| {
            let label = self.advance();
            self.advance();
            label
        })
    }

    pub(super) fn subtype_constraint_decl(&mut self) -> Parsed<ast::Declaration> {
        self.expect(Kind::SubtypeConstraint)?;
        let name = self.name()?;
        self.expect(Kind::For)?;
        let entity = self.name()?;
        self.expect(Kind::Semicolon)?;
        let is_abstract = self.eat(Kind::Abstract);
        if is_abstract {
            self.end(Kind::Supertype)?;
        }
        let mut constraint = ast::SubtypeConstraint {
            entity,
            is_abstract,
            total_over: Vec::new(),
            subtypes: None,
        };
        if self.eat(Kind::TotalOver) {
            constraint.total_over = self.list(Self::name)?;
            self.expect(Kind::Semicolon)?;
        }
        if !self.at(Kind::EndSubtypeConstraint) {
            constraint.subtypes = Some(self.supertype_expression()?);
            self.expect(Kind::Semicolon)?;
        }
        self.end(Kind::EndSubtypeConstraint)?;
        Ok(ast::Declaration {
            name,
            kind: ast::DeclarationKind::SubtypeConstraint(constraint),
        })
    }
}

/// A lone operand stands for itself.
fn joined(
    operands: Vec<ast::SupertypeExpression>,
    operator: fn(Vec<ast::SupertypeExpression>) -> ast::SupertypeExpression,
) -> ast::SupertypeExpression {
    <[_; 1]>::try_from(operands).map_or_else(operator, |[only]| only)
}
