//! Works out bounds and widths that are integer arithmetic on literals and constants.

use super::load::ModuleId;
use super::scope::Scopes;
use crate::express::ast::{self, Expression, Operator, UnaryOperator};

/// Constants may be defined in a circle, or each as twice the last, so the number of steps is limited.
const MAX_STEPS: u32 = 256;

/// The value of `expression`, if it is simple enough and fits.
pub(super) fn integer(scopes: &Scopes, module: ModuleId, expression: &Expression) -> Option<i64> {
    Calculator {
        scopes,
        steps_left: MAX_STEPS,
    }
    .fold(module, expression)
}

struct Calculator<'a> {
    scopes: &'a Scopes<'a>,
    steps_left: u32,
}

impl Calculator<'_> {
    fn fold(&mut self, module: ModuleId, expression: &Expression) -> Option<i64> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        match expression {
            Expression::Integer(digits) => self.scopes.modules.text(module, *digits).parse().ok(),
            Expression::Unary(UnaryOperator::Plus, operand) => self.fold(module, operand),
            Expression::Unary(UnaryOperator::Minus, operand) => {
                self.fold(module, operand)?.checked_neg()
            }
            Expression::Chain(first, rest) => {
                let first = self.fold(module, first)?;
                rest.iter().try_fold(first, |left, (operator, right)| {
                    apply(*operator, left, self.fold(module, right)?)
                })
            }
            Expression::Name(name) => {
                let declaration = self.scopes[self.scopes.find(module, *name)?];
                let ast::DeclarationKind::Constant(constant) = &declaration.syntax.kind else {
                    return None;
                };
                self.fold(declaration.module, &constant.value)
            }
            _ => None,
        }
    }
}

fn apply(operator: Operator, left: i64, right: i64) -> Option<i64> {
    let are_natural = left >= 0 && right >= 0;
    match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide if left.checked_rem(right)? == 0 => left.checked_div(right),
        Operator::Div if are_natural => left.checked_div(right),
        Operator::Mod if are_natural => left.checked_rem(right),
        Operator::Power => left.checked_pow(right.try_into().ok()?),
        _ => None,
    }
}
