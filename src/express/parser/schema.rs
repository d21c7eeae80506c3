//! Schemas, interfaces and constants, and recovery from mistakes between declarations.

use super::{Detail, Parsed, Parser, Reported};
use crate::express::token::Kind;
use crate::express::{Mistakes, ast};

const SCHEMA_BODY_KEYWORDS: &[Kind] = &[
    Kind::Use,
    Kind::Reference,
    Kind::Constant,
    Kind::Entity,
    Kind::Type,
    Kind::SubtypeConstraint,
    Kind::Function,
    Kind::Procedure,
    Kind::Rule,
    Kind::EndSchema,
];

const DECLARATION_ENDS: &[Kind] = &[
    Kind::EndConstant,
    Kind::EndEntity,
    Kind::EndType,
    Kind::EndSubtypeConstraint,
    Kind::EndFunction,
    Kind::EndProcedure,
    Kind::EndRule,
];

impl Parser<'_> {
    pub(super) fn syntax(&mut self) -> Parsed<Vec<ast::Schema>> {
        let mut schemas = vec![self.schema_decl()?];
        while !self.at(Kind::EndOfText) {
            schemas.push(self.schema_decl()?);
        }
        Ok(schemas)
    }

    fn schema_decl(&mut self) -> Parsed<ast::Schema> {
        let start = self.token.span;
        self.expect(Kind::Schema)?;
        let name = self.name()?;
        self.is_outlining = matches!(self.detail, Detail::Outline(wanted) if wanted.eq_ignore_ascii_case(name.of(self.text)));
        let _has_version = self.eat(Kind::StringLiteral) || self.eat(Kind::EncodedStringLiteral);
        self.expect(Kind::Semicolon)?;
        let mut schema = ast::Schema {
            name,
            span: start,
            interfaces: Vec::new(),
            declarations: Vec::new(),
        };
        while !matches!(
            self.token.kind,
            Kind::EndSchema | Kind::EndOfText | Kind::Schema
        ) {
            if self.schema_body(&mut schema).is_err() {
                self.recover()?;
            }
        }
        self.end(Kind::EndSchema)?;
        schema.span = start.to(self.previous);
        Ok(schema)
    }

    /// One part of a schema. The standard wants interfaces first and constants next, but nothing
    /// depends on the order.
    fn schema_body(&mut self, schema: &mut ast::Schema) -> Parsed<()> {
        match self.token.kind {
            Kind::Use => schema
                .interfaces
                .push(self.interface_specification(ast::InterfaceKind::Use)?),
            Kind::Reference => schema
                .interfaces
                .push(self.interface_specification(ast::InterfaceKind::Reference)?),
            Kind::Constant => self.constant_decl(&mut schema.declarations)?,
            Kind::Rule => schema.declarations.push(self.rule_decl()?),
            _ => schema.declarations.push(self.declaration()?),
        }
        Ok(())
    }

    /// Passes the rest of a faulty declaration, so that the next one is checked too.
    fn recover(&mut self) -> Parsed<()> {
        let mut open = std::mem::take(&mut self.open_algorithms);
        while !self.at(Kind::EndOfText) && !Mistakes::are_enough(self.mistakes.len()) {
            let kind = self.token.kind;
            if kind == Kind::EndSchema || (open == 0 && self.at_declaration()) {
                return Ok(());
            }
            self.advance();
            match kind {
                Kind::Function | Kind::Procedure if open > 0 => open += 1,
                Kind::EndFunction | Kind::EndProcedure | Kind::EndRule => {
                    open = open.saturating_sub(1)
                }
                _ => {}
            }
            if open == 0 && DECLARATION_ENDS.contains(&kind) && self.eat(Kind::Semicolon) {
                return Ok(());
            }
        }
        Err(Reported)
    }

    /// Tells a keyword in its proper use from one that was mistaken for a name.
    fn at_declaration(&self) -> bool {
        let next = self.peek();
        SCHEMA_BODY_KEYWORDS.contains(&self.token.kind) && (next.is_name() || next == Kind::From)
    }

    fn interface_specification(&mut self, kind: ast::InterfaceKind) -> Parsed<ast::Interface> {
        self.advance();
        self.expect(Kind::From)?;
        let schema = self.name()?;
        let items = if self.at(Kind::OpenParen) {
            self.list(Self::resource_or_rename)?
        } else {
            Vec::new()
        };
        self.expect(Kind::Semicolon)?;
        Ok(ast::Interface {
            kind,
            schema,
            items,
        })
    }

    fn resource_or_rename(&mut self) -> Parsed<ast::InterfaceItem> {
        Ok(ast::InterfaceItem {
            name: self.name()?,
            alias: self.after(Kind::As, Self::name)?,
        })
    }

    pub(super) fn constant_decl(&mut self, declarations: &mut Vec<ast::Declaration>) -> Parsed<()> {
        self.expect(Kind::Constant)?;
        while self.token.kind.is_name() {
            declarations.push(self.constant_body()?);
        }
        self.end(Kind::EndConstant)
    }

    fn constant_body(&mut self) -> Parsed<ast::Declaration> {
        let name = self.name()?;
        self.expect(Kind::Colon)?;
        let ty = self.parameter_type()?;
        self.expect(Kind::Assign)?;
        let value = self.expression()?;
        self.expect(Kind::Semicolon)?;
        Ok(ast::Declaration {
            name,
            kind: ast::DeclarationKind::Constant(ast::Constant { ty, value }),
        })
    }

    pub(super) fn declaration(&mut self) -> Parsed<ast::Declaration> {
        match self.token.kind {
            Kind::Entity => self.entity_decl(),
            Kind::Type => self.type_decl(),
            Kind::SubtypeConstraint => self.subtype_constraint_decl(),
            Kind::Function => self.function_decl(),
            Kind::Procedure => self.procedure_decl(),
            _ => Err(self.unexpected("a declaration", SCHEMA_BODY_KEYWORDS)),
        }
    }
}
