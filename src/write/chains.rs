//! From the DAG of inferences to lemmas and chains.

use super::families::{goals_of_rsp, is_arithmetic, pairs_with_unknowns, solutions};
use super::outline::{Lemma, Link, Reason, ScriptStep, ScriptStepKind};
use crate::axioms::Axiom;
use crate::derive::{Shapes, Written, is_rule};
use crate::kernel::{Context, Rule, Theorem, Title};
use crate::support::limits::{Limit, Limits, Meter};
use crate::support::stack::deep;
use crate::term::{Name, Node, Substitution, Term, sorted};
use rustc_hash::{FxHashMap, FxHashSet};

/// A longer chain under an operator becomes a lemma, so that its context is not repeated on every
/// line.
const LONGEST_INSIDE: usize = 6;

/// How finely a proof is cut into links.
#[derive(Clone, Copy, Default)]
pub struct Grain {
    /// Whether terms that differ by `aci` are different.
    pub exact: bool,
    /// Whether a link should have only one reason.
    pub stepwise: bool,
}

/// The file that a proof is to stand in.
pub struct Surroundings<'a> {
    /// The theorem that a name cites there.
    pub known: &'a dyn Fn(Name) -> Option<Theorem>,
    pub is_taken: &'a dyn Fn(Name) -> bool,
}

impl Surroundings<'_> {
    pub const NONE: Surroundings<'static> = Surroundings {
        known: &|_| None,
        is_taken: &|_| false,
    };
}

/// The proof as a list of lemmas, of which the last is the theorem itself. A theorem that the
/// surroundings know becomes a lemma without steps.
pub fn lemmas(
    theorem: &Theorem,
    name: Name,
    limits: &Limits,
    Grain { exact, stepwise }: Grain,
    surroundings: &Surroundings,
) -> Result<Vec<Lemma>, Limit> {
    let mut theorem = theorem;
    while let Rule::Titled(Title::Lemma(name)) = theorem.rule()
        && (surroundings.known)(*name).is_none()
    {
        theorem = &theorem.premises()[0];
    }

    let meter = Meter::new(limits.output / 8, Limit::Output(limits.output));
    let mut taken = FxHashSet::from_iter([name]);
    let mut writer = Writer {
        uses: uses(theorem, &mut taken),
        lemmas: Vec::new(),
        shared: FxHashMap::default(),
        stated: FxHashMap::default(),
        taken,
        numbered: 0,
        meter,
        reading: Written { exact },
        surroundings,
        stepwise,
    };
    let mut steps = Vec::new();
    if !matches!(*theorem.rule(), Rule::Assumption(assumed) if assumed == name) {
        writer.steps(theorem, 0, &mut steps)?;
    }
    // A theorem that would only cite a lemma of the same statement takes over that lemma's proof.
    if let Some(&index) = writer.stated.get(&writer.statement(theorem))
        && !writer.lemmas[index].steps.is_empty()
    {
        steps = std::mem::take(&mut writer.lemmas[index].steps);
    }
    writer.lemmas.push(Lemma {
        name,
        theory: theorem.context().theory,
        equation: theorem.equation(),
        steps,
    });
    Ok(without_unused(writer.lemmas))
}

/// How often each inference is a premise. The insides of head normal forms and of colourings do
/// not count, since a script leaves them out. The names of hypotheses are added to those that are
/// `taken`, since each would hide a lemma of its name.
fn uses(theorem: &Theorem, taken: &mut FxHashSet<Name>) -> FxHashMap<usize, u32> {
    let mut uses = FxHashMap::default();
    let mut todo = vec![theorem];
    while let Some(step) = todo.pop() {
        let conditions = step.context().conditions.get();
        taken.extend(
            conditions
                .hypotheses
                .iter()
                .map(|hypothesis| hypothesis.name),
        );
        if matches!(
            step.rule(),
            Rule::Titled(Title::HeadNormalForm) | Rule::Colouring(_)
        ) {
            continue;
        }
        let premises = match step.rule() {
            Rule::Titled(Title::Solutions) => {
                goals_of_rsp(step).into_iter().map(|it| it.proof).collect()
            }
            _ => Vec::from_iter(step.premises()),
        };
        for premise in premises {
            let count = uses.entry(premise.identity()).or_insert(0);
            *count += 1;
            if *count == 1 {
                todo.push(premise);
            }
        }
    }
    uses
}

/// Drops the lemmas that the theorem does not need. Shortening a chain can leave one uncited.
fn without_unused(mut lemmas: Vec<Lemma>) -> Vec<Lemma> {
    fn cited(lemma: &mut Lemma) -> impl Iterator<Item = &mut usize> {
        lemma.reasons().filter_map(|reason| match reason {
            Reason::Lemma(index) => Some(index),
            Reason::Aci
            | Reason::Hnf
            | Reason::Axiom(_)
            | Reason::Hypothesis(_)
            | Reason::InductionHypothesis => None,
        })
    }
    // A lemma cites only earlier ones, so one pass back from the theorem finds all that are used.
    let mut is_used = vec![false; lemmas.len()];
    is_used[lemmas.len() - 1] = true;
    for index in (0..lemmas.len()).rev() {
        if is_used[index] {
            for earlier in cited(&mut lemmas[index]) {
                is_used[*earlier] = true;
            }
        }
    }
    let mut kept = Vec::new();
    let mut new_places = Vec::new();
    for (lemma, is_used) in lemmas.into_iter().zip(is_used) {
        new_places.push(kept.len());
        if is_used {
            kept.push(lemma);
        }
    }
    for index in kept.iter_mut().flat_map(cited) {
        *index = new_places[*index];
    }
    kept
}

/// What a lemma says, with its sides up to `aci` unless the grain is exact.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Statement {
    context: Context,
    left: Term,
    right: Term,
}

struct Writer<'a> {
    surroundings: &'a Surroundings<'a>,
    /// How often each inference is a premise, by its identity.
    uses: FxHashMap<usize, u32>,
    lemmas: Vec<Lemma>,
    /// The chains of inferences that are used more than once. None has more than one link.
    shared: FxHashMap<usize, Vec<Link>>,
    /// The lemma for each statement, so that none is proved twice.
    stated: FxHashMap<Statement, usize>,
    /// The names of the theorem, of the hypotheses, and of the lemmas so far.
    taken: FxHashSet<Name>,
    /// The number in the last name of the form `h1`, `h2`, ... that was tried.
    numbered: usize,
    meter: Meter,
    reading: Written,
    stepwise: bool,
}

/// A chain of one link, to the theorem's right side.
fn link(theorem: &Theorem, reason: Reason) -> Vec<Link> {
    vec![Link {
        term: theorem.right(),
        reasons: vec![reason],
    }]
}

/// Pairs whose least equivalence is the colouring: each state with the smallest of its colour.
fn pairs_of(theorem: &Theorem, colours: &[u32]) -> Vec<[Term; 2]> {
    let states = || theorem.premises().iter().map(Theorem::left).zip(colours);
    let mut smallest: FxHashMap<u32, Term> = FxHashMap::default();
    for (state, &colour) in states() {
        let known = smallest.entry(colour).or_insert(state);
        *known = std::cmp::min_by_key(state, *known, |term| term.size());
    }
    let goal = sorted([theorem.left(), theorem.right()].map(Term::normal));
    let is_needed = |pair: &[Term; 2]| {
        pair[0].normal() != pair[1].normal() && sorted(pair.map(Term::normal)) != goal
    };
    states()
        .map(|(state, colour)| [state, smallest[colour]])
        .filter(is_needed)
        .collect()
}

/// The chain without any stretch that ends where it began.
fn shortened(reading: Written, start: Term, links: Vec<Link>) -> Vec<Link> {
    let mut kept: Vec<Link> = Vec::new();
    let mut places = FxHashMap::from_iter([(reading.class(start), 0)]);
    for link in links {
        match places.get(&reading.class(link.term)).copied() {
            Some(place) => {
                for dropped in kept.drain(place..) {
                    places.remove(&reading.class(dropped.term));
                }
            }
            None => {
                places.insert(reading.class(link.term), kept.len() + 1);
                kept.push(link);
            }
        }
    }
    kept
}

/// The one axiom that a small proof uses once, if it uses no other.
fn only_axiom(theorem: &Theorem) -> Option<Axiom> {
    const MOST_INFERENCES: usize = 12;
    let mut todo = vec![theorem];
    let mut found = None;
    for _ in 0..MOST_INFERENCES {
        let Some(step) = todo.pop() else { return found };
        if let Rule::Axiom(axiom, _) = *step.rule()
            && found.replace(axiom).is_some()
        {
            return None;
        }
        todo.extend(step.premises());
    }
    None
}

/// The lemma that these steps cite, if that is all they do.
fn only_lemma(steps: &[ScriptStep]) -> Option<usize> {
    if let [step] = steps
        && let ScriptStepKind::Chain(_, links) = &step.kind
        && let [link] = &links[..]
        && let [Reason::Lemma(index)] = link.reasons[..]
    {
        return Some(index);
    }
    None
}

impl Writer<'_> {
    fn statement(&self, theorem: &Theorem) -> Statement {
        Statement {
            context: theorem.context(),
            left: self.reading.class(theorem.left()),
            right: self.reading.class(theorem.right()),
        }
    }

    /// Whether this name already cites this very theorem in the surroundings.
    fn is_known(&self, name: Name, theorem: &Theorem) -> bool {
        (self.surroundings.known)(name).is_some_and(|known| known.identity() == theorem.identity())
    }

    fn is_shared(&self, theorem: &Theorem) -> bool {
        self.uses
            .get(&theorem.identity())
            .is_some_and(|&count| count > 1)
    }

    /// The steps that close a goal, which is the theorem's equation up to `aci`.
    fn steps(
        &mut self,
        theorem: &Theorem,
        depth: usize,
        out: &mut Vec<ScriptStep>,
    ) -> Result<(), Limit> {
        let mut premises = theorem.premises();
        let goals: Vec<Theorem>;
        let is_aci = |theorem: &Theorem| matches!(theorem.rule(), Rule::Aci);
        let mut push = |kind| out.push(ScriptStep::new(depth, kind));
        match (theorem.rule(), premises) {
            (Rule::Transitivity, [aci, rest] | [rest, aci])
                if is_aci(aci) && !self.is_shared(rest) =>
            {
                return deep(|| self.steps(rest, depth, out));
            }
            (Rule::Raa, [premise]) if let Node::Psi(set, _) = premise.left().node() => {
                push(ScriptStepKind::Raa(set.get().variables[0]))
            }
            (&Rule::Cases(condition), _) => push(ScriptStepKind::Cases(condition)),
            (Rule::Pairs(_, pairs), _) => push(ScriptStepKind::Bisim(pairs.to_vec())),
            (&Rule::Split(split), _) => push(ScriptStepKind::Split(split)),
            (&Rule::Induction(unknown, _), _) => push(ScriptStepKind::Induction(unknown)),
            (Rule::Covering(covering), _) => {
                push(ScriptStepKind::Covering(pairs_with_unknowns(covering)))
            }
            (Rule::Titled(Title::Solutions), _) => {
                let all = goals_of_rsp(theorem);
                push(ScriptStepKind::Solutions(solutions(&all)));
                goals = all.iter().map(|it| it.proof.clone()).collect();
                premises = &goals;
            }
            // The step finds the states' transitions again.
            (Rule::Colouring(colours), _) => {
                push(ScriptStepKind::Bisim(pairs_of(theorem, colours)));
                return Ok(());
            }
            (&Rule::Rsp(spec, index), _) => {
                let (left, right) = premises.split_at(spec.len());
                let solutions = [left, right].map(|side| side.iter().map(Theorem::left).collect());
                push(ScriptStepKind::Rsp(spec, index, solutions));
            }
            _ => {
                let links = deep(|| self.unshared_chain(theorem))?;
                let links = shortened(self.reading, theorem.left(), links);
                push(ScriptStepKind::Chain(theorem.left(), links));
                return Ok(());
            }
        }
        // Each premise is a subgoal. Several subgoals are indented under their step.
        let depth = depth + usize::from(premises.len() > 1);
        for (number, premise) in premises.iter().enumerate() {
            let first = out.len();
            if self.is_shared(premise) {
                let chain = ScriptStepKind::Chain(premise.left(), self.chain(premise)?);
                out.push(ScriptStep::new(depth, chain));
            } else {
                deep(|| self.steps(premise, depth, out))?;
            }
            if matches!(theorem.rule(), Rule::Rsp(..)) {
                out[first].goal = Some(number);
            }
        }
        Ok(())
    }

    /// States the theorem as a lemma, and returns the link that cites it.
    fn lemma(
        &mut self,
        theorem: &Theorem,
        title: Option<Name>,
        steps: impl FnOnce(&mut Self) -> Result<Vec<ScriptStep>, Limit>,
    ) -> Result<Vec<Link>, Limit> {
        let statement = self.statement(theorem);
        if statement.left == statement.right {
            return Ok(Vec::new());
        }
        if let Some(&index) = self.stated.get(&statement) {
            return Ok(self.citation(theorem, index));
        }
        let steps = steps(self)?;
        if title.is_none()
            && let Some(index) = only_lemma(&steps)
        {
            return Ok(self.citation(theorem, index));
        }
        let name = self.name_for(theorem, title);
        let index = self.lemmas.len();
        self.lemmas.push(Lemma {
            name,
            theory: theorem.context().theory,
            equation: theorem.equation(),
            steps,
        });
        self.stated.insert(statement, index);
        Ok(self.citation(theorem, index))
    }

    /// The link that cites the lemma with this index. Its hypotheses are cited beside it.
    fn citation(&self, theorem: &Theorem, index: usize) -> Vec<Link> {
        let conditions = self.lemmas[index].equation.conditions.get();
        let mut links = link(theorem, Reason::Lemma(index));
        links[0].reasons.extend(
            conditions
                .hypotheses
                .iter()
                .copied()
                .map(Reason::Hypothesis),
        );
        links
    }

    /// The name of a lemma: its title if that can be used, and otherwise a numbered one. A theorem
    /// that the surroundings know can only be cited by its title.
    fn name_for(&mut self, theorem: &Theorem, title: Option<Name>) -> Name {
        match title {
            Some(title) if self.is_known(title, theorem) => title,
            Some(title) if Name::is_identifier(&title.text()) && self.reserve(title) => title,
            _ => self.numbered_name(),
        }
    }

    /// Takes a name for a lemma, and says whether it was free.
    fn reserve(&mut self, name: Name) -> bool {
        let has_meaning = (self.surroundings.is_taken)(name)
            || is_rule(name)
            || Axiom::named(&name.text()).is_some();
        !has_meaning && self.taken.insert(name)
    }

    /// Takes the next free name among `h1`, `h2`, ...
    fn numbered_name(&mut self) -> Name {
        loop {
            self.numbered += 1;
            let name = Name::new(&format!("h{}", self.numbered));
            if self.reserve(name) {
                return name;
            }
        }
    }

    fn proved_lemma(&mut self, theorem: &Theorem, title: Option<Name>) -> Result<Vec<Link>, Limit> {
        self.lemma(theorem, title, |this| {
            let mut steps = Vec::new();
            this.steps(theorem, 0, &mut steps)?;
            Ok(steps)
        })
    }

    /// The chain of a theorem, or if that has more than `most` links, a lemma for it.
    fn at_most(
        &mut self,
        most: usize,
        theorem: &Theorem,
        links: Vec<Link>,
    ) -> Result<Vec<Link>, Limit> {
        let links = if links.len() > 1 {
            shortened(self.reading, theorem.left(), links)
        } else {
            links
        };
        // Where only one link may stand, it must not have too many reasons either.
        let has_few_reasons = |link: &Link| link.reasons.len() <= LONGEST_INSIDE;
        if links.len() <= most && (most > 1 || links.iter().all(has_few_reasons)) {
            return Ok(links);
        }
        self.lemma(theorem, None, |_| {
            let chain = ScriptStepKind::Chain(theorem.left(), links);
            Ok(vec![ScriptStep::new(0, chain)])
        })
    }

    /// Links from the theorem's left side to its right, each up to `aci`.
    fn chain(&mut self, theorem: &Theorem) -> Result<Vec<Link>, Limit> {
        if !self.is_shared(theorem) {
            return deep(|| self.unshared_chain(theorem));
        }
        if !self.shared.contains_key(&theorem.identity()) {
            let links = deep(|| self.unshared_chain(theorem))?;
            let links = self.at_most(1, theorem, links)?;
            self.shared.insert(theorem.identity(), links);
        }
        Ok(self.shared[&theorem.identity()].clone())
    }

    /// As [`Writer::chain`], whether or not the inference is used elsewhere too.
    fn unshared_chain(&mut self, theorem: &Theorem) -> Result<Vec<Link>, Limit> {
        let premises = theorem.premises();
        self.meter.spend(1)?;
        Ok(match theorem.rule() {
            // Only a long proof is forgotten, and only where nobody is to read it.
            Rule::Forgotten => return Err(Limit::Output(0)),
            Rule::Reflexivity | Rule::Aci => Vec::new(),
            Rule::Axiom(axiom, _) if axiom.is_choice() && !self.reading.exact => Vec::new(),
            &Rule::Axiom(axiom, _) => link(theorem, Reason::Axiom(axiom)),
            &Rule::Hypothesis(index) => {
                let hypothesis = theorem.context().conditions.get().hypotheses[index];
                link(theorem, Reason::Hypothesis(hypothesis))
            }
            Rule::Discharge => self.discharge(theorem)?,
            Rule::InductionHypothesis => link(theorem, Reason::InductionHypothesis),
            Rule::Titled(Title::Solves(..)) => self.chain(&premises[0])?,
            // The title of the step that made it stands above it.
            Rule::FamilyRsp(..) => link(theorem, Reason::Axiom(Axiom::Rsp)),
            // Any step splits by itself, as far as guards need it.
            Rule::Split(_) if is_arithmetic(theorem) => link(theorem, Reason::Aci),
            Rule::Vacuous | Rule::Guard => link(theorem, Reason::Aci),
            Rule::Steps => link(theorem, Reason::Hnf),
            Rule::Titled(Title::HeadNormalForm) => link(
                theorem,
                only_axiom(theorem).map_or(Reason::Hnf, Reason::Axiom),
            ),
            &Rule::Titled(Title::Lemma(name))
                if matches!(premises[0].rule(), Rule::Assumption(_))
                    || self.is_known(name, theorem) =>
            {
                self.lemma(theorem, Some(name), |_| Ok(Vec::new()))?
            }
            &Rule::Titled(Title::Lemma(name)) => self.proved_lemma(&premises[0], Some(name))?,
            Rule::Assumption(_) => self.lemma(theorem, None, |_| Ok(Vec::new()))?,
            Rule::Raa
            | Rule::Cases(_)
            | Rule::Rsp(..)
            | Rule::Colouring(_)
            | Rule::Pairs(..)
            | Rule::Split(_)
            | Rule::Induction(..)
            | Rule::Covering(_)
            | Rule::Titled(Title::Solutions) => self.proved_lemma(theorem, None)?,
            Rule::Transitivity => {
                let mut links = self.chain(&premises[0])?;
                let more = self.chain(&premises[1])?;
                self.meter.spend(more.len() / 16)?;
                links.extend(more);
                links
            }
            Rule::Symmetry => {
                let mut links = self.chain(&premises[0])?;
                let mut before = theorem.right();
                for link in links.iter_mut() {
                    std::mem::swap(&mut link.term, &mut before);
                }
                links.reverse();
                links
            }
            Rule::Instantiate(values) => {
                let links = self.chain(&premises[0])?;
                let is_borrowed = premises[0].context().theory != theorem.context().theory;
                // A chain of another theory may not check in this one, so it becomes a lemma.
                let most = if is_borrowed { 1 } else { LONGEST_INSIDE };
                let mut links = self.at_most(most, &premises[0], links)?;
                for link in links.iter_mut() {
                    link.term = values.on_term(link.term);
                    for reason in &mut link.reasons {
                        *reason = in_context(*reason, values, theorem.context());
                    }
                }
                links
            }
            Rule::Congruence => self.congruence(theorem)?,
            Rule::Recursion(_) => self.recursion(theorem)?,
        })
    }

    /// The chain of the first premise, with the reasons for each proof in place of its hypothesis.
    fn discharge(&mut self, theorem: &Theorem) -> Result<Vec<Link>, Limit> {
        let general = &theorem.premises()[0];
        let proofs = &theorem.premises()[1..];
        let mut links = self.chain(general)?;
        let all = general.context().conditions.get();
        let discharged = &all.hypotheses[all.hypotheses.len() - proofs.len()..];
        let mut instead = FxHashMap::default();
        for (&hypothesis, proof) in discharged.iter().zip(proofs) {
            let chain = self.chain(proof)?;
            let reasons = self
                .at_most(1, proof, chain)?
                .into_iter()
                .flat_map(|link| link.reasons);
            instead.insert(Reason::Hypothesis(hypothesis), reasons.collect::<Vec<_>>());
        }
        for link in &mut links {
            for reason in std::mem::take(&mut link.reasons) {
                merge(
                    &mut link.reasons,
                    instead.get(&reason).map_or(&[reason], Vec::as_slice),
                );
            }
        }
        Ok(links)
    }

    /// One link for all the equations, since a term in between might not be a valid expression.
    fn recursion(&mut self, theorem: &Theorem) -> Result<Vec<Link>, Limit> {
        let mut reasons = Vec::new();
        for premise in theorem.premises() {
            let links = self.chain(premise)?;
            for link in self.at_most(1, premise, links)? {
                merge(&mut reasons, &link.reasons);
            }
        }
        if reasons.is_empty() {
            reasons.push(Reason::Aci);
        }
        Ok(vec![Link {
            term: theorem.right(),
            reasons,
        }])
    }

    /// The arguments take their steps side by side.
    fn congruence(&mut self, theorem: &Theorem) -> Result<Vec<Link>, Limit> {
        let operator = theorem.left().node();
        let mut arguments = theorem.left().node().children().to_vec();
        let mut chains = Vec::new();
        for premise in theorem.premises() {
            let links = self.chain(premise)?;
            chains.push(self.at_most(LONGEST_INSIDE, premise, links)?.into_iter());
        }
        let mut links = Vec::new();
        while chains.iter().any(|chain| chain.len() > 0) {
            let mut reasons = Vec::new();
            for (argument, chain) in arguments.iter_mut().zip(&mut chains) {
                // A stepwise link has one reason, so an argument that needs another has to wait.
                let has_other_reasons =
                    |link: &Link| !reasons.is_empty() && link.reasons != reasons;
                if self.stepwise && chain.as_slice().first().is_some_and(has_other_reasons) {
                    continue;
                }
                let Some(link) = chain.next() else {
                    continue;
                };
                *argument = link.term;
                if reasons.is_empty() {
                    reasons = link.reasons
                } else {
                    merge(&mut reasons, &link.reasons)
                }
            }
            self.meter.spend(1 + reasons.len() / 64)?;
            links.push(Link {
                term: operator.apply(arguments.iter().copied()),
                reasons,
            });
        }
        // Two prefixes may have different actions that the conditions make equal.
        if operator.operator() != theorem.right().node().operator() {
            links.extend(link(theorem, Reason::Aci));
        }
        Ok(links)
    }
}

/// What a reason becomes when its theorem gets these values, and is moved into this context.
fn in_context(reason: Reason, values: &Substitution, context: Context) -> Reason {
    let Reason::Hypothesis(hypothesis) = reason else {
        return reason;
    };
    let instance = values.on_hypothesis(hypothesis);
    let all = context.conditions.get();
    let same = all
        .hypotheses
        .iter()
        .find(|own| own.says_the_same_as(instance));
    same.copied().map_or(reason, Reason::Hypothesis)
}

fn merge(reasons: &mut Vec<Reason>, more: &[Reason]) {
    for reason in more {
        if !reasons.contains(reason) {
            reasons.push(*reason);
        }
    }
}
