//! Seeded histories of edits, saves, journalled batches, undos, copies, moves and reads, with a failure
//! or a kill injected into their calls to the file system.
//!
//! After each step every file must read as the [`world`]'s model allows, and no read may have changed a
//! byte. `LABFMT_CASES` makes the run longer, and `LABFMT_SEED` another.

mod calls;
mod world;

use self::world::{Action, Step, World};
use crate::model::random::dice::{Dice, mix};
use crate::storage::faults::Fault;

/// What labfmt does, and so can be interrupted.
const OWN_ACTIONS: [Action; 8] = [
    Action::SetOneField,
    Action::SetTwoFields,
    Action::Rewrite,
    Action::Save,
    Action::Batch,
    Action::Undo,
    Action::Recover,
    Action::Read,
];

/// What other programs do.
const OTHER_ACTIONS: [Action; 5] =
    [Action::CopyFolder, Action::MoveFolder, Action::Overwrite, Action::RenameOver, Action::Remove];

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

fn dice_for(case: u64) -> Dice<'static> {
    Dice::new(mix(setting("LABFMT_SEED", 1), case), &[])
}

fn random_step(dice: &mut Dice<'_>) -> Step {
    /// About as many as the longest step makes.
    const CALLS: usize = 60;

    let action = match dice.within(0..=9) {
        0..=1 => dice.pick(&OTHER_ACTIONS),
        2..=3 => dice.pick(&[Action::Batch, Action::Undo]),
        _ => dice.pick(&OWN_ACTIONS),
    };
    let fault = match dice.within(0..=3) {
        0 => Fault::Failure(dice.within(0..=CALLS)),
        1 => Fault::Kill(dice.within(0..=CALLS)),
        _ => Fault::None,
    };
    Step { action, fault, folder: dice.within(0..=5), file: dice.within(0..=1), choice: dice.word() }
}

/// Runs `steps` in a new world, and then undoes every journal. Returns the calls of each step.
fn run(steps: &[Step]) -> Vec<Vec<&'static str>> {
    let mut world = World::new();
    let mut calls = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let made = world.take(step).unwrap_or_else(|why| panic!("step {index}: {why}\n{:#?}", &steps[..=index]));
        calls.push(made);
    }
    world.undo_everything().unwrap_or_else(|why| panic!("the last undo: {why}\n{steps:#?}"));
    calls
}

/// The calls of the step at `index`, when that meets no fault.
fn calls_of(steps: &[Step], index: usize) -> Vec<&'static str> {
    let mut steps = steps[..=index].to_vec();
    steps[index].fault = Fault::None;
    run(&steps).remove(index)
}

#[test]
fn long_histories_with_random_faults_keep_to_the_model() {
    for case in 0..setting("LABFMT_CASES", 48) / 2 {
        let mut dice = dice_for(case);
        run(&Vec::from_iter((0..30).map(|_| random_step(&mut dice))));
    }
}

/// Runs a short history again for each call of its middle step, which meets the `fault` there.
fn meet_at_each_call(fault: fn(usize) -> Fault) {
    const MIDDLE: usize = 2;

    for case in 0..setting("LABFMT_CASES", 48) / 6 {
        let mut dice = dice_for(case);
        let [first, second, middle, last] = [(); 4].map(|()| random_step(&mut dice));
        // So that there is something to undo, and a rollback file for the middle step to find.
        let first = Step { action: Action::Batch, fault: Fault::None, ..first };
        let middle = Step { action: OWN_ACTIONS[case as usize % OWN_ACTIONS.len()], folder: 0, ..middle };
        let mut steps = [first, second, middle, last];
        if middle.action == Action::Recover || dice.one_in(2) {
            steps[1] = Step { action: Action::Batch, folder: 0, file: middle.file, ..second };
            let writes = calls_of(&steps, 1).into_iter().enumerate().filter(|&(_, call)| call == "write");
            // The journal and the rollback file come first, and then the two places in the file.
            steps[1].fault = Fault::Kill(writes.map(|(number, _)| number).nth(3).unwrap());
        }
        for call in 0..calls_of(&steps, MIDDLE).len() {
            steps[MIDDLE].fault = fault(call);
            run(&steps);
        }
    }
}

#[test]
fn a_failure_of_each_call_in_turn_keeps_to_the_model() {
    meet_at_each_call(Fault::Failure);
}

#[test]
fn a_kill_at_each_call_in_turn_keeps_to_the_model() {
    meet_at_each_call(Fault::Kill);
}
