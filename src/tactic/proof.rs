//! The state of an unfinished proof. It is persistent, so undoing a step costs nothing.

use super::library::Citation;
use crate::diagnostic::Fallible;
use crate::kernel::{Context, Derived, Theorem, Title};
use crate::syntax::Setting;
use crate::term::{Conditions, Equation, Name, Names, Term, Unknown, Variables};
use crate::theory::Theory;
use std::rc::Rc;

/// An equation that is still to be proved.
#[derive(Clone)]
pub struct Goal {
    pub context: Context,
    pub left: Term,
    pub right: Term,
    /// Its hypotheses, and what `have` has proved for it.
    pub lemmas: im::HashMap<Name, Theorem, rustc_hash::FxBuildHasher>,
    /// The lemmas that are shown with it: the hypotheses of inductions, and what those have hidden.
    pub shown_lemmas: Vec<Name>,
    pub origin: Option<Origin>,
    /// The unknowns that its steps may name.
    pub unknowns: Rc<[Unknown]>,
    /// Whether the instances in its steps stay instances, also at known arguments.
    pub is_folded: bool,
}

/// The step that a goal stems from, where a reader could not tell otherwise.
#[derive(Clone, Copy)]
pub enum Origin {
    /// With the side, and the variable of the equation.
    Rsp(&'static str, Name),
    /// With the side, and the instance of a family whose equation it is.
    Member(&'static str, Term),
    /// A hypothesis of a theorem that `rw` has used, with the theory if that is a finer one.
    Hypothesis {
        name: Name,
        of: Name,
        theory: Option<Theory>,
    },
}

impl Goal {
    pub fn new(
        theory: Theory,
        Equation {
            left,
            right,
            conditions,
        }: Equation,
    ) -> Goal {
        let goal = Goal {
            context: Context::new(theory),
            left,
            right,
            lemmas: Default::default(),
            shown_lemmas: Vec::new(),
            origin: None,
            unknowns: Rc::default(),
            is_folded: false,
        };
        let goal = goal.under(conditions);
        if goal.equation().has_families() {
            let unknowns = Variables::of(goal.equation()).unknowns();
            return goal.knowing(&unknowns);
        }
        goal
    }

    /// What the terms of its steps are read under.
    pub fn setting(&self) -> Setting {
        Setting {
            unknowns: self.unknowns.to_vec(),
            tests: self.context.conditions.tests(),
            is_folded: self.is_folded,
        }
    }

    /// The goal with more unknowns, which hide any others of their names.
    pub fn knowing(self, unknowns: &[Unknown]) -> Goal {
        let mut setting = self.setting();
        unknowns.iter().for_each(|&unknown| setting.bind(unknown));
        self.read_in(&setting)
    }

    pub fn read_in(self, setting: &Setting) -> Goal {
        Goal {
            unknowns: setting.unknowns.clone().into(),
            is_folded: setting.is_folded,
            ..self
        }
    }

    /// The goal with these sides, and with just these conditions.
    pub fn saying(self, equation: Equation) -> Goal {
        Goal {
            context: self.context.under(equation.conditions),
            left: equation.left,
            right: equation.right,
            ..self
        }
    }

    /// The goal with more conditions. Each new hypothesis can be cited by its name.
    pub fn under(mut self, more: Conditions) -> Goal {
        let known = self.context.conditions.get().hypotheses.len();
        self.context.conditions = self.context.conditions.and_all(more);
        let all = self.context.conditions.get();
        for (index, hypothesis) in all.hypotheses.iter().enumerate().skip(known) {
            if let Ok(theorem) = self.context.hypothesis(index) {
                self.lemmas.insert(hypothesis.name, theorem);
            }
        }
        self
    }

    /// Adds the hypothesis of an induction. A lemma that had `name` stays under a numbered name.
    pub fn add_induction_hypothesis(&mut self, name: Name, hypothesis: Theorem) {
        self.shown_lemmas.retain(|&shown| shown != name);
        if let Some(hidden) = self.lemmas.insert(name, hypothesis) {
            let new_name = Name::first_fresh(&name.text(), |it| self.lemmas.contains_key(&it));
            self.lemmas.insert(new_name, hidden);
            self.shown_lemmas.push(new_name);
        }
        self.shown_lemmas.push(name);
    }

    /// The goal for a message, with what it stems from.
    pub fn describe(&self, names: &Names) -> String {
        let mut text = names.casually(|printer| _ = printer.equation(self.equation()));
        match self.origin {
            Some(Origin::Rsp(side, name)) => text += &format!("  -- {side}, equation {name}"),
            Some(Origin::Member(side, head)) => {
                text += &format!("  -- {side}, equation {}", names.term(head))
            }
            Some(Origin::Hypothesis { name, of, theory }) => {
                text += &format!("  -- hypothesis {name} of {of}");
                text.extend(theory.map(|theory| format!(", in {theory}")));
            }
            None => {}
        }
        for name in &self.shown_lemmas {
            if let Some(lemma) = self.lemmas.get(name) {
                let equation = names.casually(|printer| _ = printer.equation(lemma.equation()));
                text += &format!("  -- {name}: {equation}");
            }
        }
        text
    }

    /// About how many different subterms it has, or none if it is small.
    pub fn symbols_if_large(&self) -> usize {
        let size = self.equation().size();
        // Sharing can make a term's size far greater than its number of subterms. Those were all
        // built before it, so its index bounds their number too.
        if size > 1000 {
            size.min(self.left.max(self.right).index())
        } else {
            0
        }
    }

    pub fn with_sides(&self, left: Term, right: Term) -> Goal {
        Goal {
            left,
            right,
            ..self.clone()
        }
    }

    pub fn equation(&self) -> Equation {
        Equation {
            left: self.left,
            right: self.right,
            conditions: self.context.conditions,
        }
    }
}

/// Proves a goal from proofs of its subgoals.
pub type Justification = Rc<dyn Fn(&[Theorem]) -> Derived>;

#[derive(Clone)]
enum Task {
    Prove(Goal),
    /// Combines this many of the theorems that were proved last.
    Justify(Justification, usize),
    /// Waits for `qed`. With a name it ends a `have`, whose lemma goes to the next goal.
    Close(Option<Name>),
}

/// A stack machine: `tasks` is what remains to be done, the next at the front, and `proved` holds
/// the theorems that wait for a [`Task::Justify`].
#[derive(Clone)]
pub struct Proof {
    tasks: im::Vector<Task>,
    proved: im::Vector<Theorem>,
    pub citations: im::Vector<Citation>,
}

impl Proof {
    pub fn new(goal: Goal) -> Proof {
        Proof {
            tasks: im::vector![Task::Prove(goal), Task::Close(None)],
            proved: im::Vector::new(),
            citations: im::Vector::new(),
        }
    }

    /// The goals that must be closed before the next `qed`.
    pub fn goals(&self) -> impl Iterator<Item = &Goal> {
        let open = self
            .tasks
            .iter()
            .take_while(|task| !matches!(task, Task::Close(_)));
        open.filter_map(|task| match task {
            Task::Prove(goal) => Some(goal),
            Task::Justify(..) | Task::Close(_) => None,
        })
    }

    /// The theorem, once the last `qed` has been given.
    pub fn theorem(&self) -> Option<&Theorem> {
        self.proved.back().filter(|_| self.tasks.is_empty())
    }

    /// Replaces the first goal by subgoals.
    pub fn refine(
        &mut self,
        subgoals: Vec<Goal>,
        justify: impl Fn(&[Theorem]) -> Derived + 'static,
    ) -> Fallible<()> {
        self.tasks.pop_front();
        self.tasks
            .push_front(Task::Justify(Rc::new(justify), subgoals.len()));
        for goal in subgoals.into_iter().rev() {
            self.tasks.push_front(Task::Prove(goal));
        }
        while let Some(Task::Justify(justify, count)) = self.tasks.front().cloned() {
            self.tasks.pop_front();
            let mut premises: Vec<Theorem> =
                (0..count).filter_map(|_| self.proved.pop_back()).collect();
            premises.reverse();
            self.proved.push_back(justify(&premises)?);
        }
        Ok(())
    }

    /// Closes the first goal with a theorem that has its sides, up to `aci`.
    pub fn close(&mut self, goal: &Goal, theorem: &Theorem) -> Fallible<()> {
        let theorem = theorem.fitted(goal.left, goal.right)?;
        self.refine(Vec::new(), move |_| Ok(theorem.clone()))
    }

    /// Puts a lemma's goal in front of the others.
    pub fn begin_lemma(&mut self, name: Name, goal: Goal) {
        self.tasks.push_front(Task::Close(Some(name)));
        self.tasks.push_front(Task::Prove(goal));
    }

    /// `qed`. No goal may be open.
    pub fn end(&mut self) -> Fallible<()> {
        if let Some(Task::Close(Some(name))) = self.tasks.pop_front()
            && let Some(lemma) = self.proved.pop_back()
            && let Some(Task::Prove(goal)) = self.tasks.front_mut()
        {
            goal.lemmas.insert(name, lemma.titled(Title::Lemma(name))?);
        }
        Ok(())
    }
}
