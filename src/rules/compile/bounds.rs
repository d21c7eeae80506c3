//! Bounds that differ from one instance to the next, as in `values : ARRAY [first : last] OF REAL`.

use std::iter::successors;

use super::Compiler;
use crate::express::ast::{self, Expression};
use crate::resolve::model::{EntityId, Type};
use crate::rules::program::{Declared, Expr, Routine, RoutineId, Statement};

impl Compiler<'_> {
    pub(super) fn define_bounds(&mut self, entity: EntityId, syntax: &ast::Entity) {
        let mapping = self.program.mapping.clone();
        let is_computed = |(written, known): (Option<&Expression>, Option<i64>)| {
            known.is_none() && !matches!(written, None | Some(Expression::Indeterminate))
        };
        for explicit in &syntax.explicit {
            let own = explicit.names.iter().filter(|name| name.group.is_none());
            for name in own.map(|it| it.name.of(self.text)) {
                let mut attributes = mapping.attribute_ids(entity);
                if let Some(id) = attributes.find(|&it| mapping.model[it].name == name)
                    && (written_bounds(&explicit.ty).zip(known_bounds(&mapping.model[id].ty)))
                        .any(is_computed)
                {
                    let routine = self.bounds_routine(entity, &explicit.ty);
                    self.program.computed_bounds.insert(id, routine);
                }
            }
        }
    }

    fn bounds_routine(&mut self, entity: EntityId, ty: &ast::Type) -> RoutineId {
        let routine = self.program.add_routine(Routine::default());
        self.start_with_self(Some(routine), Declared::Entity(entity));
        let bounds = written_bounds(ty)
            .map(|bound| {
                (
                    bound.map_or(Expr::INDETERMINATE, |it| self.expression(it)),
                    None,
                )
            })
            .collect();
        self.program.routines[routine.0 as usize] = Routine {
            parameters: vec![Declared::Entity(entity)],
            frame_size: self.frame.size,
            body: vec![Statement::Return(Expr::Initializer(bounds))],
            ..Routine::default()
        };
        routine
    }
}

/// The lower and the upper bound of each level, from the outermost.
fn written_bounds(ty: &ast::Type) -> impl Iterator<Item = Option<&Expression>> {
    fn aggregate(ty: &ast::Type) -> Option<&ast::Aggregate> {
        match ty {
            ast::Type::Aggregate(aggregate) => Some(aggregate),
            _ => None,
        }
    }
    successors(aggregate(ty), |it| aggregate(&it.element)).flat_map(|level| {
        let bounds = level.bounds.as_ref();
        [bounds.map(|it| &it.lower), bounds.map(|it| &it.upper)]
    })
}

/// The same bounds, as far as they are constants.
fn known_bounds(mut ty: &Type) -> Vec<Option<i64>> {
    let mut bounds = Vec::new();
    while let Type::Aggregate(aggregate) = ty {
        bounds.extend([aggregate.bounds.lower, aggregate.bounds.upper]);
        ty = &aggregate.element;
    }
    bounds
}
