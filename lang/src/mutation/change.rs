//! The identity of a fault, by which a second walk over the tree finds it again.

use crate::diagram::Modifier;
use crate::source::Span;

/// What a mutant changes at its place. No two mutants have both the same place and the same change.
///
/// A count of the faults before it would not identify a mutant: each controller has its own tree, and the fault must
/// be made in every tree that has that place.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Change {
    /// A name, an operator or a literal becomes this text.
    Text(String),
    /// A statement, an operand, a coil or a contact is left out.
    Removal,
    /// A condition gains or loses a NOT.
    Negation,
    /// A set becomes a reset, or a reset becomes a set.
    OppositeLatch,
    /// A statement, a rung or a network runs after the one at this place.
    RunsAfter(Span),
    /// An edge input or a trigger follows the level of its signal.
    LevelForEdge,
    /// A timer is declared as another kind of timer.
    TimerKind,
    /// An element of a diagram gets a new modifier. For a block, `pin` names the input that gets it.
    Modifier { pin: Option<String>, new: Modifier },
    /// The input of a block with this name is left out.
    InputRemoval(String),
    /// The two choices of a SEL block change places.
    SwappedChoices,
    /// A contact is wired in parallel with the contact before it.
    InParallel,
    /// A contact is wired in series with the contact beside it.
    InSeries,
    /// The transition between these steps has the opposite condition.
    TransitionNegation { from: Vec<String>, to: Vec<String> },
    /// An action gets another qualifier in this step.
    Qualifier { step: String },
    /// An action is left out of this step.
    ActionRemoval { step: String },
}
