//! Lowers the variables, such as SFCReset, through which CODESYS code controls and watches a chart.

use super::{ChartLowerer, StepState};
use crate::ir::{Base, Expr, Operation, Place, Statement};
use crate::lower::typed::Typed;
use crate::record::CELL_SIZE;
use crate::resolve::Scope;
use crate::syntax::ast::{self, Access, Chart};
use crate::types::Elementary;

/// The variable `name`, if the chart uses it as a flag.
fn flag_of(chart: &Chart, name: &str) -> Option<Access> {
    chart.flags.iter().find(|flag| flag.is(name)).cloned().map(Access::from)
}

impl ChartLowerer<'_, '_> {
    /// The value of the flag `name`. It is FALSE if the chart does not use that flag.
    fn read_flag(&mut self, name: &str) -> Option<Expr> {
        let Some(flag) = flag_of(self.chart, name) else { return Some(Expr::boolean(false)) };
        self.expressions.condition(&ast::Expr { span: flag.span, kind: ast::ExprKind::Access(flag) })
    }

    /// Writes the flag `name`, if the chart uses it.
    pub fn set_flag(&mut self, name: &str, value: Typed, out: &mut Vec<Statement>) -> Option<()> {
        let target = self.expressions.writable(&flag_of(self.chart, name)?)?;
        self.expressions.assign(target, value, out)
    }

    /// Wraps one `scan` of the chart in the code that restarts or pauses it, as its flags say.
    ///
    /// A restart clears the chart's cells, which run from `first_cell` to the last that is taken.
    pub fn steered(
        &mut self,
        steps: &[StepState],
        first_cell: u32,
        mut scan: Vec<Statement>,
    ) -> Option<Vec<Statement>> {
        let (Scope::Pou { pou, .. }, false) = (&self.expressions.resolver.scope, self.chart.flags.is_empty())
        else {
            return Some(scan);
        };
        let origin = self.expressions.builder.origin;
        let cells = Place::new(Base::Instance, pou.cells + first_cell * CELL_SIZE);
        let mut restart = vec![
            Operation::Fill {
                to: cells,
                bytes: [].into(),
                size: (self.expressions.builder.next_cell - first_cell) * CELL_SIZE,
            }
            .at(origin),
        ];
        for (step, state) in self.chart.steps.iter().zip(steps) {
            restart.push(Statement::store(origin, state.active.clone(), Expr::boolean(step.is_initial)));
            restart.push(Statement::store(origin, state.time.clone(), Expr::long(0)));
            let mut naming = Vec::new();
            self.set_flag(
                "SFCCurrentStep",
                Typed::string(step.name.text.as_bytes(), false, origin),
                &mut naming,
            );
            scan.extend((!naming.is_empty()).then(|| Statement::when(origin, state.is_active(), naming)));
        }
        let [init, reset, pause] = ["SFCInit", "SFCReset", "SFCPause"].map(|name| self.read_flag(name));
        let mut out = vec![Statement::when(origin, init.clone()?.or(reset?), restart)];
        self.set_flag("SFCTrans", Typed::scalar(Elementary::Bool, Expr::boolean(false), origin), &mut out);
        out.push(Statement::when(origin, init?.or(pause?).negated(), scan));
        Some(out)
    }
}
