//! Counts the fuel of a scan, so that the watchdog can stop a scan that never ends.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use scanrig_ir::text_fuel::Rate;

use super::{ACCESS, Translator};
use crate::codegen::site::Check;
use crate::native::Context;

const FUEL: i32 = offset_of!(Context, fuel) as i32;

impl Translator<'_> {
    /// Copies the fuel from the context to its register, if the function has one.
    pub fn load_fuel(&mut self) {
        if let Some(register) = self.fuel {
            let fuel = self.builder.ins().load(I64, ACCESS, self.context, FUEL);
            self.builder.def_var(register, fuel);
        }
    }

    /// Copies the fuel from its register to the context, before a call or a return.
    pub fn store_fuel(&mut self) {
        if let Some(register) = self.fuel {
            let fuel = self.builder.use_var(register);
            self.builder.ins().store(ACCESS, fuel, self.context, FUEL);
        }
    }

    fn fuel_left(&mut self) -> Value {
        match self.fuel {
            Some(register) => self.builder.use_var(register),
            None => self.builder.ins().load(I64, ACCESS, self.context, FUEL),
        }
    }

    /// The fuel that would be left after paying `fuel`. Nothing is stored.
    fn fuel_less(&mut self, fuel: i64) -> Value {
        let before = self.fuel_left();
        self.builder.ins().iadd_imm_s(before, -fuel)
    }

    fn set_fuel(&mut self, left: Value) {
        match self.fuel {
            Some(register) => self.builder.def_var(register, left),
            None => _ = self.builder.ins().store(ACCESS, left, self.context, FUEL),
        }
    }

    /// Subtracts `fuel`, and faults if more than `overdraft` is then missing. It emits nothing if the fuel is paid in
    /// advance, or cannot run out.
    pub fn burn(&mut self, fuel: u32, overdraft: u32) {
        if !self.is_in_quiet_loop && !self.plan.survey.has_spare_fuel {
            let left = self.fuel_less(fuel.into());
            self.set_fuel(left);
            let is_spent = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, left, -i64::from(overdraft));
            self.fault_if(is_spent, self.origin, Some(Check::Fuel), None);
        }
    }

    /// Pays for going through strings with these `sizes` in bytes. It computes what [`Rate::fuel`] does.
    pub fn pay_for_text(&mut self, rate: Rate, sizes: &[Value]) {
        if rate.0 == 0 || self.plan.survey.has_spare_fuel {
            return;
        }
        let bytes = sizes[1..].iter().fold(sizes[0], |sum, &size| self.builder.ins().iadd(sum, size));
        let rate = self.long(rate.0.into());
        let parts = self.builder.ins().imul(bytes, rate);
        let fuel = self.builder.ins().ushr_imm_u(parts, i64::from(Rate::FRACTION_BITS));
        let before = self.fuel_left();
        let left = self.builder.ins().isub(before, fuel);
        self.set_fuel(left);
    }

    /// Emits two versions of a loop. If the scan has `fuel` left, it pays that at once and runs `paid`. Otherwise it
    /// runs `metered`, which pays round by round and so stops where the watchdog must.
    pub fn prepaid(&mut self, fuel: i64, metered: impl FnOnce(&mut Self), paid: impl FnOnce(&mut Self)) {
        if self.is_short_of_fuel {
            return metered(self);
        }
        let [short, enough, after] = std::array::from_fn(|_| self.builder.create_block());
        let left = self.fuel_less(fuel);
        let is_short = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, left, 0);
        self.builder.ins().brif(is_short, short, &[], enough, &[]);
        self.continue_in(enough);
        self.set_fuel(left);
        paid(self);
        self.jump(after);
        self.is_short_of_fuel = true;
        self.continue_in(short);
        metered(self);
        self.jump(after);
        self.is_short_of_fuel = false;
        self.continue_in(after);
    }
}
