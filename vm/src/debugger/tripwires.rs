//! Writes breakpoints into a copy of the program, as faults. It faults wherever one of them could be hit.

use scanrig_lang::Setup;
use scanrig_lang::ir::visit::{self, Node};
use scanrig_lang::ir::{Base, Comparison, Expr, Failure, Function, Operation, Place, Scalar, Statement};

use super::{Breakpoint, Scope, Trigger};
use crate::Expression;

/// A condition, if it means the same inside the code that it is about: it needs no frame and calls nothing.
/// With `has_instance`, that code runs on an instance of the POU whose variables the condition names.
fn inlined(condition: &Expression, has_instance: bool) -> Option<Expr> {
    let mut body =
        condition.function().body.iter().filter(|own| !matches!(own.operation, Operation::Burn { .. }));
    let (Operation::Store(_, value), None) = (&body.next()?.operation, body.next()) else { return None };
    let mut fits = true;
    Node::Expr(value).descend(&mut |node| {
        fits &= match node {
            Node::Statement(_) | Node::Place(Place { base: Base::Arguments | Base::Local(_), .. }, _) => {
                false
            }
            Node::Place(Place { base: Base::Instance, .. }, _) => has_instance,
            _ => true,
        }
    });
    fits.then(|| value.clone())
}

fn is_instance_at(offset: u32) -> Expr {
    Place::new(Base::Instance, 0)
        .address()
        .compare(Comparison::Equal, Expr::constant(Scalar::U64, offset.into()))
}

/// Puts what `wire` gives after each point. Returns how many it has put.
fn insert(body: &mut Vec<Statement>, wire: &impl Fn(u32) -> Option<Statement>) -> usize {
    let mut count = 0;
    for mut statement in std::mem::take(body) {
        let (inner, added): (Vec<&mut Vec<Statement>>, _) = match &mut statement.operation {
            Operation::Point(point) => (Vec::new(), wire(*point)),
            Operation::If { arms, otherwise } => {
                (arms.iter_mut().map(|arm| &mut arm.body).chain([otherwise]).collect(), None)
            }
            Operation::Switch { cases, otherwise, .. } => {
                (cases.iter_mut().map(|case| &mut case.body).chain([otherwise]).collect(), None)
            }
            Operation::Loop { body, next, .. } => (vec![body, next], None),
            _ => (Vec::new(), None),
        };
        count +=
            inner.into_iter().map(|inner| insert(inner, wire)).sum::<usize>() + usize::from(added.is_some());
        body.extend([statement].into_iter().chain(added));
    }
    count
}

/// There is none if a breakpoint cannot be written so.
pub(super) fn wired(setup: &Setup, breakpoints: &[Breakpoint]) -> Option<Vec<Function>> {
    let mut functions = setup.functions().to_vec();
    for breakpoint in breakpoints.iter().filter(|breakpoint| breakpoint.is_enabled) {
        let (scope, wanted) = match &breakpoint.trigger {
            Trigger::Point(scope, origin) => (*scope, Some(*origin)),
            Trigger::Entry(scope) => (*scope, None),
            Trigger::Change(_) => return None,
        };
        if breakpoint.condition.as_ref().is_some_and(|condition| !condition.belongs_to(setup)) {
            return None;
        }
        let (points, has_instance) = (setup.points(scope.pou()), setup.has_instances(scope.pou()));
        let instance =
            if let Scope::Instance(instance) = scope { instance.own.filter(|_| has_instance) } else { None };
        let conditions = [
            breakpoint
                .condition
                .as_ref()
                .and_then(|own| inlined(own, has_instance && own.pou() == Some(scope.pou()))),
            instance.map(is_instance_at),
        ];
        let wire = |point: u32| {
            let origin =
                Some(points[point as usize]).filter(|&own| wanted.is_none_or(|wanted| wanted == own))?;
            let fault = Operation::Fail(Failure::ZeroStep, Expr::long(0)).at(origin);
            let guard =
                |inner: Statement, condition: &Expr| Statement::when(origin, condition.clone(), vec![inner]);
            Some(conditions.iter().flatten().fold(fault, guard))
        };
        let (body, mut armed) = (&mut functions[scope.pou().0].body, 0);
        visit::each_node(body, |node| {
            if let Node::Statement(Statement { operation: Operation::Point(point), .. }) = node {
                armed += usize::from(wire(*point).is_some());
            }
        });
        // A point inside an expression is out of reach.
        (insert(body, &wire) == armed).then_some(())?;
    }
    Some(functions)
}
