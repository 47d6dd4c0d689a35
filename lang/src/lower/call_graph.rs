//! Completes the functions in the order of their calls.
//!
//! A function's stack size and fuel depend on those of its callees, so the callees come first. This module
//! also refuses recursion outside methods, and chains of calls that are too deep.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::codes;
use crate::diagnostic::Diagnostic;
use crate::ir::{Function, FunctionId, Recursion, meter, visit};
use crate::limits::CALL_DEPTH;
use crate::name::listed;
use crate::source::Span;

/// The bytes that the frames of recursive calls may take together.
const ROOM_FOR_RECURSION: u32 = 128 << 10;

/// The least and the most levels of recursion that are allowed, whatever the size of the frames.
const LEVELS: [u32; 2] = [16, CALL_DEPTH as u32];

/// Completes the functions from the position `first_new` on, as `link` does for one. A circle of calls is refused
/// unless `may_recurse` accepts one of its functions.
pub(crate) fn link_all(
    functions: &mut [Function],
    first_new: usize,
    may_recurse: impl Fn(FunctionId) -> bool,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut graph = DiGraph::<(), Span>::new();
    for _ in functions.iter() {
        graph.add_node(());
    }
    for (caller, function) in functions.iter().enumerate().skip(first_new) {
        for (callee, statement) in visit::calls(&function.body).into_iter().rev() {
            graph.add_edge(NodeIndex::new(caller), NodeIndex::new(callee.0), statement.origin);
        }
    }
    // Each group below is one function, or a circle of functions that call each other. Callees come first. `depths` has
    // the length of the longest chain of calls from each function.
    let mut depths = vec![0; functions.len()];
    for mut group in kosaraju_scc(&graph).into_iter().filter(|group| group[0].index() >= first_new) {
        group.sort_by_key(|node| functions[node.index()].name.clone());
        let first = group[0];
        let name = &functions[first.index()].name;
        if let Some(call) = group.iter().find_map(|&callee| graph.find_edge(first, callee)) {
            let members: Vec<FunctionId> = group.iter().map(|node| FunctionId(node.index())).collect();
            if members.iter().any(|&id| may_recurse(id)) {
                let deepest = group
                    .iter()
                    .flat_map(|&node| graph.neighbors(node))
                    .map(|callee| depths[callee.index()])
                    .max();
                for node in group.iter() {
                    depths[node.index()] = deepest.unwrap_or(0);
                }
                link_circle(&members, functions);
                continue;
            }
            let others = listed(group[1..].iter().map(|node| &functions[node.index()].name));
            let through = if others.is_empty() { others } else { format!(", through {others}") };
            diagnostics.push(
                codes::RECURSIVE_CALL
                    .error(graph[call], format!("`{name}` calls itself{through}"))
                    .with_hint("only a method may call itself; use a loop instead"),
            );
            continue;
        }
        let deepest = graph.neighbors(first).max_by_key(|callee| depths[callee.index()]);
        depths[first.index()] = 1 + deepest.map_or(0, |callee| depths[callee.index()]);
        if let Some(call) = deepest
            .and_then(|callee| graph.find_edge(first, callee))
            .filter(|_| depths[first.index()] == CALL_DEPTH + 1)
        {
            diagnostics.push(codes::SIZE_LIMIT.error(
                graph[call],
                format!("the calls from `{name}` go deeper than the limit of {CALL_DEPTH} POUs"),
            ));
        }
        functions[first.index()] = link(std::mem::take(&mut functions[first.index()]), functions);
    }
}

/// Completes functions that call each other. Their depth is counted when they run, so the stack has room for
/// a fixed number of levels.
fn link_circle(members: &[FunctionId], functions: &mut [Function]) {
    let frame = members.iter().map(|id| functions[id.0].frame_size).max().unwrap_or(0).max(1);
    let levels = (ROOM_FOR_RECURSION / frame).clamp(LEVELS[0], LEVELS[1]);
    let calls = members.iter().flat_map(|id| visit::calls(&functions[id.0].body));
    let beyond = calls.map(|(callee, _)| functions[callee.0].stack_size).max().unwrap_or(0);
    for id in members {
        let mut function = std::mem::take(&mut functions[id.0]);
        function.recursion = Some(Recursion { group: members[0], levels });
        function.stack_size = frame.saturating_mul(levels + 1).saturating_add(beyond);
        meter::meter(&mut function, functions);
        functions[id.0] = function;
    }
}

/// Computes the stack size and the fuel of `function`. Its callees in `functions` must be complete.
pub(crate) fn link(mut function: Function, functions: &[Function]) -> Function {
    let deepest =
        visit::calls(&function.body).into_iter().map(|(callee, _)| functions[callee.0].stack_size).max();
    function.stack_size = function.frame_size.saturating_add(deepest.unwrap_or(0));
    meter::meter(&mut function, functions);
    function
}
