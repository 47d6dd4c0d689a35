//! The released items of `scanrig_lang::value`.

use std::cmp::Ordering;
use std::fmt::Debug;

use scanrig_lang::value::Value;
use scanrig_lang::{Diagnostic, Type};

fn functions_and_constants() {
    let _: i64 = scanrig_lang::value::DAY;
    let _: i64 = scanrig_lang::value::HOUR;
    let _: i64 = scanrig_lang::value::MILLISECOND;
    let _: i64 = scanrig_lang::value::MINUTE;
    let _: i64 = scanrig_lang::value::SECOND;
    let _: fn(i64) -> String = scanrig_lang::value::format_duration;
    let _: fn(&str) -> Result<i64, String> = scanrig_lang::value::parse_duration;
}

fn value(value: Value) {
    implements!(Value: Clone + Debug + PartialEq + Send + Sync);
    match value {
        Value::Bool(..) => {}
        Value::Integer(..) => {}
        Value::Real(..) => {}
        Value::Text(..) => {}
        _ => {}
    }
    let _: fn(bool) -> Value = Value::Bool;
    let _: fn(i128) -> Value = Value::Integer;
    let _: fn(f64) -> Value = Value::Real;
    let _: fn(Vec<u8>) -> Value = Value::Text;
    let _: fn(&str, &Type) -> Result<Value, Diagnostic> = Value::parse;
    let _: fn(&Value, &Type) -> String = Value::to_literal;
    let _: fn(&Value, &Type) -> String = Value::to_text;
    let _: fn(&Value, &Type) -> String = Value::to_cell;
    let _: fn(&[u8], &Type) -> Option<Value> = Value::decode;
    let _: fn(&Value, &Type) -> Option<Vec<u8>> = Value::encode;
    let _: fn(&Value, &Value, &Type) -> Option<Ordering> = Value::compare;
    let _: fn(&Value, &Value) -> bool = Value::is_identical;
}
