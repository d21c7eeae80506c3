//! Functions, procedures, rules and their statements.

use super::{Detail, Parsed, Parser};
use crate::express::ast;
use crate::express::token::Kind;

impl Parser<'_> {
    pub(super) fn function_decl(&mut self) -> Parsed<ast::Declaration> {
        let (name, function) = self.algorithm_decl(Kind::EndFunction, |parser| {
            let parameters = parser.formal_parameters()?;
            parser.expect(Kind::Colon)?;
            let result = Some(parser.parameter_type()?);
            Ok(ast::Algorithm {
                parameters,
                result,
                ..parser.algorithm_body()?
            })
        })?;
        Ok(ast::Declaration {
            name,
            kind: ast::DeclarationKind::Function(function),
        })
    }

    pub(super) fn procedure_decl(&mut self) -> Parsed<ast::Declaration> {
        let (name, procedure) = self.algorithm_decl(Kind::EndProcedure, |parser| {
            let parameters = parser.formal_parameters()?;
            Ok(ast::Algorithm {
                parameters,
                ..parser.algorithm_body()?
            })
        })?;
        Ok(ast::Declaration {
            name,
            kind: ast::DeclarationKind::Procedure(procedure),
        })
    }

    pub(super) fn rule_decl(&mut self) -> Parsed<ast::Declaration> {
        let (name, rule) = self.algorithm_decl(Kind::EndRule, |parser| {
            parser.expect(Kind::For)?;
            Ok(ast::Rule {
                entities: parser.list(Self::name)?,
                algorithm: parser.algorithm_body()?,
                domain_rules: parser.where_clause()?,
            })
        })?;
        Ok(ast::Declaration {
            name,
            kind: ast::DeclarationKind::Rule(rule),
        })
    }

    /// The opening keyword, the name, the `content` and the `closer`.
    fn algorithm_decl<T: Default>(
        &mut self,
        closer: Kind,
        content: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<(ast::Name, T)> {
        self.advance();
        self.open_algorithms += 1;
        let name = self.name()?;
        let content = if self.is_outlining {
            self.skip_algorithm();
            T::default()
        } else if self.detail == Detail::Checked {
            self.nested(content)?;
            T::default()
        } else {
            self.nested(content)?
        };
        self.expect(closer)?;
        self.open_algorithms -= 1;
        self.expect(Kind::Semicolon)?;
        Ok((name, content))
    }

    /// Every keyword that opens or closes an algorithm follows a semicolon.
    fn skip_algorithm(&mut self) {
        let mut inner = 0_usize;
        loop {
            self.skip_to_semicolon();
            self.advance();
            match self.token.kind {
                Kind::Function | Kind::Procedure => inner += 1,
                Kind::EndFunction | Kind::EndProcedure if inner > 0 => inner -= 1,
                Kind::EndFunction | Kind::EndProcedure | Kind::EndRule | Kind::EndOfText => return,
                _ => {}
            }
        }
    }

    fn formal_parameters(&mut self) -> Parsed<Vec<ast::Parameter>> {
        if !self.at(Kind::OpenParen) {
            return Ok(Vec::new());
        }
        self.parenthesised(|parser| {
            if parser.at(Kind::CloseParen) {
                Ok(Vec::new())
            } else {
                parser.separated(Kind::Semicolon, Self::formal_parameter)
            }
        })
    }

    fn formal_parameter(&mut self) -> Parsed<ast::Parameter> {
        let is_var = self.eat(Kind::Var);
        let names = self.separated(Kind::Comma, Self::name)?;
        self.expect(Kind::Colon)?;
        Ok(ast::Parameter {
            names,
            is_var,
            ty: self.parameter_type()?,
        })
    }

    /// The semicolon that ends the heading, the `algorithm_head` and the statements.
    fn algorithm_body(&mut self) -> Parsed<ast::Algorithm> {
        self.expect(Kind::Semicolon)?;
        let mut algorithm = ast::Algorithm::default();
        loop {
            match self.token.kind {
                Kind::Entity | Kind::Type | Kind::Function | Kind::Procedure => {
                    algorithm.declarations.push(self.declaration()?);
                }
                Kind::SubtypeConstraint if self.peek().is_name() => {
                    algorithm.declarations.push(self.declaration()?)
                }
                Kind::Constant => self.constant_decl(&mut algorithm.declarations)?,
                Kind::Local => self.local_decl(&mut algorithm.locals)?,
                _ => break,
            }
        }
        algorithm.body = self.stmts()?;
        Ok(algorithm)
    }

    fn local_decl(&mut self, locals: &mut Vec<ast::LocalVariable>) -> Parsed<()> {
        self.expect(Kind::Local)?;
        while self.token.kind.is_name() {
            let names = self.separated(Kind::Comma, Self::name)?;
            self.expect(Kind::Colon)?;
            let ty = self.parameter_type()?;
            locals.push(ast::LocalVariable {
                names,
                ty,
                initial: self.after(Kind::Assign, Self::expression)?,
            });
            self.expect(Kind::Semicolon)?;
        }
        self.end(Kind::EndLocal)
    }

    fn stmts(&mut self) -> Parsed<Vec<ast::Statement>> {
        let mut statements = Vec::new();
        while self.stmt_production().is_some() {
            statements.push(self.stmt()?);
        }
        Ok(statements)
    }

    fn stmt(&mut self) -> Parsed<ast::Statement> {
        let Some(production) = self.stmt_production() else {
            return Err(self.unexpected("a statement", &[]));
        };
        let statement = self.nested(production)?;
        self.expect(Kind::Semicolon)?;
        Ok(statement)
    }

    /// The production for the statement that starts here, which stops short of the semicolon.
    fn stmt_production(&self) -> Option<fn(&mut Self) -> Parsed<ast::Statement>> {
        Some(match self.token.kind {
            Kind::Alias => Self::alias_stmt,
            Kind::Case => Self::case_stmt,
            Kind::Begin => Self::compound_stmt,
            Kind::If => Self::if_stmt,
            Kind::Repeat => Self::repeat_stmt,
            Kind::Return => Self::return_stmt,
            Kind::Escape => |parser| parser.expect(Kind::Escape).map(|()| ast::Statement::Escape),
            Kind::Skip => |parser| parser.expect(Kind::Skip).map(|()| ast::Statement::Skip),
            Kind::Semicolon => |_| Ok(ast::Statement::Null),
            kind if kind.is_name() => Self::assignment_or_procedure_call_stmt,
            _ => return None,
        })
    }

    fn alias_stmt(&mut self) -> Parsed<ast::Statement> {
        self.expect(Kind::Alias)?;
        let name = self.name()?;
        self.expect(Kind::For)?;
        let target = self.primary()?;
        self.expect(Kind::Semicolon)?;
        let body = self.stmts()?;
        self.expect(Kind::EndAlias)?;
        Ok(ast::Statement::Alias { name, target, body })
    }

    fn assignment_or_procedure_call_stmt(&mut self) -> Parsed<ast::Statement> {
        match self.primary()? {
            ast::Expression::Call(procedure, arguments) => Ok(ast::Statement::Call {
                procedure,
                arguments,
            }),
            ast::Expression::Name(procedure) if self.at(Kind::Semicolon) => {
                Ok(ast::Statement::Call {
                    procedure,
                    arguments: Vec::new(),
                })
            }
            target => {
                self.expect(Kind::Assign)?;
                Ok(ast::Statement::Assignment {
                    target,
                    value: self.expression()?,
                })
            }
        }
    }

    fn case_stmt(&mut self) -> Parsed<ast::Statement> {
        self.expect(Kind::Case)?;
        let selector = self.expression()?;
        self.expect(Kind::Of)?;
        let mut actions = Vec::new();
        while !self.at(Kind::Otherwise) && !self.at(Kind::EndCase) {
            let labels = self.separated(Kind::Comma, Self::expression)?;
            self.expect(Kind::Colon)?;
            actions.push(ast::CaseAction {
                labels,
                statement: self.stmt()?,
            });
        }
        let otherwise = self.after(Kind::Otherwise, |parser| {
            parser.expect(Kind::Colon)?;
            parser.stmt().map(Box::new)
        })?;
        self.expect(Kind::EndCase)?;
        Ok(ast::Statement::Case {
            selector,
            actions,
            otherwise,
        })
    }

    fn compound_stmt(&mut self) -> Parsed<ast::Statement> {
        self.expect(Kind::Begin)?;
        let body = self.stmts()?;
        self.expect(Kind::End)?;
        Ok(ast::Statement::Compound(body))
    }

    fn if_stmt(&mut self) -> Parsed<ast::Statement> {
        self.expect(Kind::If)?;
        let condition = self.expression()?;
        self.expect(Kind::Then)?;
        let then = self.stmts()?;
        let otherwise = self.after(Kind::Else, Self::stmts)?.unwrap_or_default();
        self.expect(Kind::EndIf)?;
        Ok(ast::Statement::If {
            condition,
            then,
            otherwise,
        })
    }

    fn repeat_stmt(&mut self) -> Parsed<ast::Statement> {
        self.expect(Kind::Repeat)?;
        let control = Box::new(ast::RepeatControl {
            increment: self
                .token
                .kind
                .is_name()
                .then(|| self.increment_control())
                .transpose()?,
            while_condition: self.after(Kind::While, Self::expression)?,
            until_condition: self.after(Kind::Until, Self::expression)?,
        });
        self.expect(Kind::Semicolon)?;
        let body = self.stmts()?;
        self.expect(Kind::EndRepeat)?;
        Ok(ast::Statement::Repeat { control, body })
    }

    fn increment_control(&mut self) -> Parsed<ast::Increment> {
        let variable = self.name()?;
        self.expect(Kind::Assign)?;
        let from = self.expression()?;
        self.expect(Kind::To)?;
        Ok(ast::Increment {
            variable,
            from,
            to: self.expression()?,
            by: self.after(Kind::By, Self::expression)?,
        })
    }

    fn return_stmt(&mut self) -> Parsed<ast::Statement> {
        self.expect(Kind::Return)?;
        let value = (!self.at(Kind::Semicolon))
            .then(|| self.expression())
            .transpose()?;
        Ok(ast::Statement::Return(value))
    }
}
