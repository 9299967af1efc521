//! Trying every way through a rule, up to the next step that reads something or to its end.

use super::{ClashPolicy, Progress};
use crate::disjunction::Waiting;
use crate::grammar::{Goal, Grammar, Step};
use crate::term::Pattern;

/// What a search through a rule does at the steps whose outcome is not just a unification.
pub trait Search {
    /// Why the whole search stops, as opposed to one attempt.
    type Error;

    /// The policy with which equations and constraints are taken.
    fn clash_policy(&mut self) -> impl ClashPolicy + '_;

    /// Whether the attempt is still worth going on with. It is asked before each step.
    #[inline]
    fn may_go_on(&mut self) -> bool {
        true
    }

    /// Notes that the step at which `progress` stands has been taken.
    fn record(&mut self, progress: &mut Progress);

    /// Explores the first branch of a fork, at whose start `branch` stands, and then takes back all
    /// that this did.
    fn try_branch(&mut self, branch: Progress) -> Result<(), Self::Error>;

    /// Explores the rest of the rule after each solution of the goal at which `progress` stands.
    /// This is the policy for failed goals: with no solution, it may still go on.
    fn solve(&mut self, goal: &Goal, progress: &mut Progress) -> Result<(), Self::Error>;

    /// The suspensions that must be woken before the next step.
    fn due(&mut self, progress: &Progress) -> Vec<Waiting>;

    /// Explores the rest of the rule after each solution of the suspensions that are `due`.
    fn wake(&mut self, due: &[Waiting], progress: &mut Progress) -> Result<(), Self::Error>;

    /// Multiplies the attempt's weight by what the pattern is bound to.
    fn weigh(&mut self, weight: &Pattern, progress: &mut Progress) -> Result<(), Self::Error>;

    /// Takes an attempt that stands at a step that reads, or at the rule's last step.
    fn arrive(&mut self, progress: &mut Progress) -> Result<(), Self::Error>;
}

/// Calls [`Search::arrive`] once for each way from where `progress` stands to a step that reads or
/// ends, in Prolog's order. It recurses, through the search, once for each fork or goal on the way.
pub fn explore<S: Search>(
    search: &mut S,
    grammar: &Grammar,
    progress: &mut Progress,
) -> Result<(), S::Error> {
    while search.may_go_on() {
        if progress.constraints.has_waiting() {
            let due = search.due(progress);
            if !due.is_empty() {
                return search.wake(&due, progress);
            }
        }

        let pc = progress.pc;
        let step = grammar.step(pc);
        match step {
            Step::Word(_)
            | Step::Character(_)
            | Step::Unknown(_)
            | Step::Match(..)
            | Step::Call(_)
            | Step::Finish(_)
            | Step::Entry { .. } => {
                return if progress.is_silent() { Ok(()) } else { search.arrive(progress) };
            }
            Step::Goal(goal) => return search.solve(goal, progress),

            Step::Unify(_) | Step::Constrain(_) => {
                if !search.clash_policy().take(step, progress) {
                    return Ok(());
                }
            }
            Step::Round(_) => {
                search.clash_policy().take(step, progress);
                progress.rounds.push(pc);
            }
            Step::Weight(weight) => search.weigh(weight, progress)?,
            // These take effect only when a parse is read out.
            Step::Deferred(_) | Step::Position(_) | Step::Annotate(_) => {}

            // A loop that has read nothing in this round would never end.
            Step::Repeat(round) if progress.rounds.contains(round) => return Ok(()),
            &Step::Jump(target) | &Step::Repeat(target) => {
                progress.pc = target;
                continue;
            }
            &Step::Fork(second_branch) => {
                search.try_branch(Progress {
                    pc: pc.next(),
                    is_last: false,
                    ..progress.clone()
                })?;
                progress.pc = second_branch;
                continue;
            }
            Step::Pick(group) => {
                if !progress.leave_item(group) {
                    return Ok(());
                }
                for branch in progress.next_items(group) {
                    search.try_branch(branch)?;
                }
                if !progress.close(group) {
                    return Ok(());
                }
                continue;
            }
        }
        search.record(progress);
        progress.pc.advance();
    }
    Ok(())
}
