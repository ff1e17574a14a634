//! The printer, which adds the brackets and quotes that the parser needs.

use super::templates::{Application, Argument};
use super::{Names, Notation};
use crate::support::limits::Limit;
use crate::support::stack::deep;
use crate::term::call::{arguments_of, is_plain_call, with_symbols_quoted};
use crate::term::{
    Action, Condition, Equation, Family, Hypothesis, Name, NameKind, Node, Renaming, Set,
    SetCondition, Sort, Spec, Term, Value, Variables,
};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// How tightly a place binds, from the loosest. A looser operator needs brackets there.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Sum,
    Parallel,
    Prefix,
}

/// Writes terms into a string, and stops when that gets too long.
pub struct Printer<'a> {
    names: &'a Names,
    pub(super) notation: &'a Notation,
    out: String,
    /// The most bytes that the text may have.
    room: usize,
    /// The variables of the enclosing specifications, outermost first.
    binders: Vec<Vec<Name>>,
    /// Free and bound variables in scope. An action of the same name needs quotes.
    in_scope: FxHashSet<Name>,
    /// The unknowns in scope. An action or a symbol of the same name needs quotes.
    pub(super) unknowns: FxHashSet<Name>,
    /// The family whose bodies are being written, with what its process parameters are called.
    pub(super) family: Option<(Family, Vec<Term>)>,
    /// The next number to try when a bound variable has to be renamed.
    renamed: FxHashMap<Name, usize>,
    /// Whether the body of a `proc` is being written.
    is_in_definition: bool,
    /// Whether the text is for a person only, and need not read back as the same term.
    pub(super) is_casual: bool,
}

impl<'a> Printer<'a> {
    pub fn new(names: &'a Names, notation: &'a Notation, room: usize) -> Printer<'a> {
        Printer {
            names,
            notation,
            out: String::new(),
            room,
            binders: Vec::new(),
            in_scope: FxHashSet::default(),
            unknowns: names.unknowns.iter().copied().collect(),
            family: None,
            renamed: FxHashMap::default(),
            is_in_definition: false,
            is_casual: false,
        }
    }

    /// The text, if it all fitted.
    pub fn finish(self) -> Result<String, Limit> {
        if self.is_full() {
            Err(Limit::Output(self.room))
        } else {
            Ok(self.out)
        }
    }

    /// The text, cut short with `...` if it did not fit.
    pub fn excerpt(mut self) -> String {
        if self.is_full() {
            self.out.truncate(self.out.floor_char_boundary(self.room));
            self.out.push_str("...");
        }
        self.out
    }

    fn is_full(&self) -> bool {
        self.out.len() > self.room
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.out.push_str(text);
        self
    }

    pub fn name(&mut self, name: Name) -> &mut Self {
        (self.notation.name)(&name.text(), &mut self.out);
        self
    }

    /// Writes the items with `between` between them, until the text is full.
    pub(super) fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        between: &str,
        mut write: impl FnMut(&mut Self, T),
    ) {
        for (place, item) in items.into_iter().enumerate() {
            if self.is_full() {
                return;
            }
            if place > 0 {
                self.text(between);
            }
            write(self, item);
        }
    }

    pub fn action(&mut self, action: Action) -> &mut Self {
        let text = action.text();
        match action.name() {
            Some(name) if !self.reads_back_bare(name, &text) => {
                (self.notation.name)(&name.quoted(), &mut self.out)
            }
            _ => (self.notation.name)(&text, &mut self.out),
        }
        self
    }

    /// Whether a visible action's name, whose text is given, means that action without quotes.
    fn reads_back_bare(&self, name: Name, text: &str) -> bool {
        if arguments_of(text).is_some() {
            return is_plain_call(text)
                && !self.names.has_lower_case_constants
                && (self.unknowns.is_empty() || self.with_quotes(text) == text);
        }
        Name::is_identifier(text)
            && NameKind::of(text) == NameKind::Action
            && !self.in_scope.contains(&name)
            && !self.unknowns.contains(&name)
            && !self.names.variables.contains(&name)
            && !self.names.constants.contains(&name)
    }

    /// Writes a set in braces: its variables, then tau and the time-out, then the other actions by
    /// name.
    fn members(&mut self, variables: &[Name], actions: &[Action]) {
        let mut variables = variables.to_vec();
        let mut actions = actions.to_vec();
        variables.sort_by_cached_key(|name| name.text());
        let first_named = Action::from_label(2);
        actions.sort_by_cached_key(|&action| (action.min(first_named), action.text()));
        let [open, close] = self.notation.braces;
        self.text(open);
        let comma = self.notation.comma;
        self.list(&variables, comma, |this, &name| _ = this.name(name));
        if !variables.is_empty() && !actions.is_empty() {
            self.text(comma);
        }
        self.list(actions, comma, |this, action| _ = this.action(action));
        self.text(close);
    }

    pub fn set(&mut self, set: Set) -> &mut Self {
        let set = set.get();
        self.members(&set.variables, &set.actions);
        self
    }

    /// The set of an operator. The paper writes a lone variable without braces.
    fn script(&mut self, before: &str, set: Set) -> &mut Self {
        let end_script = self.notation.end_script;
        let is_papers_notation = !end_script.is_empty();
        self.text(before);
        match set.as_variable().or(self.name_of_set(set)) {
            Some(name) if is_papers_notation => self.name(name),
            Some(name) => self.text("{").name(name).text("}"),
            None => self.set(set),
        };
        self.text(end_script)
    }

    /// What may be written in place of the members of a set.
    fn name_of_set(&self, set: Set) -> Option<Name> {
        if self.is_casual {
            self.names
                .set(set)
                .or_else(|| self.names.patterns.get(&set).copied())
        } else {
            self.names.sets.get(&set).copied()
        }
    }

    fn renaming(&mut self, renaming: Renaming) -> &mut Self {
        let [open, close] = self.notation.braces;
        self.text(open);
        if let Some(name) = renaming.variable() {
            self.name(name);
        }
        let mut pairs = renaming.pairs();
        pairs.sort_by_cached_key(|(from, _)| from.text());
        let arrow = self.notation.arrow;
        self.list(pairs, ", ", |this, (from, to)| {
            this.action(from).text(arrow);
            match to[..] {
                [only] => _ = this.action(only),
                _ => this.members(&[], &to),
            }
        });
        self.text(close)
    }

    pub fn condition(&mut self, condition: Condition) -> &mut Self {
        let Condition {
            action,
            set,
            member,
        } = condition;
        let Notation {
            is_in,
            not_in,
            differs,
            ..
        } = *self.notation;
        let listed = set.get();
        self.action(action);
        if let ([other], []) = (&listed.actions[..], &listed.variables[..]) {
            return self
                .text(if member { " = " } else { differs })
                .action(*other);
        }
        self.text(if member { is_in } else { not_in }).union(set)
    }

    pub fn set_condition(&mut self, condition: SetCondition) -> &mut Self {
        let SetCondition {
            left,
            right,
            subset,
        } = condition;
        let notation = self.notation;
        if subset {
            return self.union(left).text(notation.subset).union(right);
        }
        // In the paper's notation the sets are intersected, which binds tighter than a union.
        let is_intersection = !notation.after_disjoint.is_empty();
        for (set, next) in [(left, notation.disjoint), (right, notation.after_disjoint)] {
            if is_intersection && set.is_open() && set.as_variable().is_none() {
                self.text("(").union(set).text(")");
            } else {
                self.union(set);
            }
            self.text(next);
        }
        self
    }

    /// A set in a condition.
    fn union(&mut self, set: Set) -> &mut Self {
        let set = set.get();
        let union = self.notation.union;
        self.list(&set.variables, union, |this, &name| _ = this.name(name));
        if set.variables.is_empty() {
            self.members(&[], &set.actions);
        } else if !set.actions.is_empty() {
            self.text(union).members(&[], &set.actions);
        }
        self
    }

    pub fn equation(&mut self, equation: Equation) -> &mut Self {
        self.relation(equation, " = ")
    }

    /// An equation, or a pair, with this sign between its sides.
    pub fn relation(&mut self, equation: Equation, sign: &str) -> &mut Self {
        if equation.has_families() {
            self.quantifier_of(equation);
        }
        self.without_quantifier(equation, sign)
    }

    pub fn without_quantifier(&mut self, equation: Equation, sign: &str) -> &mut Self {
        self.in_scope
            .extend(Variables::of(equation).of_sort(Sort::Process));
        self.at(Level::Sum, equation.left);
        self.text(sign).at(Level::Sum, equation.right);
        if equation.conditions.is_empty() {
            return self;
        }
        let conditions = equation.conditions.get();
        let mut before = self.notation.if_word;
        let mut next = || std::mem::replace(&mut before, ", ");
        self.list(&conditions.on_actions, "", |this, &condition| {
            _ = this.text(next()).condition(condition)
        });
        self.list(&conditions.on_sets, "", |this, &condition| {
            _ = this.text(next()).set_condition(condition)
        });
        self.list(&conditions.on_data, "", |this, &test| {
            _ = this.text(next()).test(test)
        });
        self.list(&conditions.hypotheses, "", |this, &hypothesis| {
            _ = this.text(next()).hypothesis(hypothesis)
        });
        self
    }

    pub fn hypothesis(&mut self, Hypothesis { name, left, right }: Hypothesis) -> &mut Self {
        self.name(name)
            .text(": ")
            .term(left)
            .text(" = ")
            .term(right)
    }

    pub fn value(&mut self, value: Value) -> &mut Self {
        match value {
            Value::Process(term) => self.term(term),
            Value::Action(action) => self.action(action),
            Value::Set(set) => self.set(set),
            Value::Renaming(renaming) => self.renaming(renaming),
            Value::Data(range, data) => self.element_or_data(data, range.is_of_members()),
        }
    }

    /// Brings a term's free process variables into scope.
    fn see_variables_of(&mut self, term: Term) -> &mut Self {
        if term.is_open() {
            let variables = Variables::of_terms(&[term]);
            self.in_scope.extend(variables.of_sort(Sort::Process));
            self.unknowns
                .extend(variables.unknowns().iter().map(|it| it.name));
        }
        self
    }

    pub fn term(&mut self, term: Term) -> &mut Self {
        self.see_variables_of(term).at(Level::Sum, term);
        self
    }

    /// Writes `<x | S>` even if it has a name, and returns the names that its variables got.
    pub fn specification(&mut self, spec: Spec, index: u32) -> Vec<Name> {
        self.see_variables_of(spec.solution(0))
            .recursion(spec, index)
    }

    /// A term, spelt out at the top even if it has a name.
    pub fn definition(&mut self, term: Term) -> &mut Self {
        self.is_in_definition = true;
        // With only bare actions and `0` as arguments, it might be the instance being defined.
        let is_bare = |term: Term| matches!(term.node(), Node::Nil | Node::Prefix(_, Term::NIL));
        match self.names.application(term, false) {
            Some(application) if !application.processes().all(is_bare) => {
                self.application(application)
            }
            _ => self.spell(Level::Sum, term),
        }
        self.is_in_definition = false;
        self
    }

    /// The body of a family with these parameters, for the instances that meet the guard.
    pub fn case_of_family(&mut self, parameters: &[Name], guard: &str, body: Term) -> &mut Self {
        self.in_scope.extend(parameters);
        if self.family.is_some() {
            self.unknowns.extend(parameters);
        }
        self.is_in_definition = true;
        if guard.is_empty() {
            self.spell(Level::Sum, body);
        } else {
            self.text("[");
            (self.notation.name)(guard, &mut self.out);
            self.text("] ").spell(Level::Prefix, body);
        }
        self.is_in_definition = false;
        self
    }

    fn application(&mut self, application: Application) {
        self.name(application.template.family).text("(");
        self.list(
            application.arguments,
            ", ",
            |this, argument| match argument {
                Argument::Value(text) => this.spelt_value(&text),
                Argument::Placeholder(name) => _ = this.name(name),
                Argument::Process(term) => this.process_argument(term),
            },
        );
        self.text(")");
    }

    /// A value that is given as it is spelt in an argument.
    pub(super) fn spelt_value(&mut self, text: &str) {
        let quoted = self.with_quotes(&format!("({text})"));
        (self.notation.name)(&quoted[1..quoted.len() - 1], &mut self.out);
    }

    pub(super) fn process_argument(&mut self, term: Term) {
        self.at(Level::Sum, term);
        if self.names.process(term).is_none() && would_read_as_data(term) {
            self.text(self.notation.dot).text("0");
        }
    }

    /// Writes calls as those of this family, whose process parameters are these variables.
    pub fn within_family(&mut self, family: Family, processes: Vec<Term>) -> &mut Self {
        self.family = Some((family, processes));
        self
    }

    /// Whether the action, at the end of a definition, would get the warning that a process may be
    /// meant.
    fn could_be_a_process(&self, action: Action) -> bool {
        let Some(name) = action.name().filter(|_| self.is_in_definition) else {
            return false;
        };
        let text = name.text();
        let (first, rest) = text.split_at(text.ceil_char_boundary(1.min(text.len())));
        let capitalised = first.to_uppercase() + rest;
        !name.is_usual_action()
            && Name::is_known(&capitalised)
            && self.names.has_process(Name::new(&capitalised))
    }

    /// Writes a term at a place of this level, by its name if it has one.
    fn at(&mut self, level: Level, term: Term) {
        if self.is_full() {
            return;
        }
        if let Some(name) = self.names.process(term) {
            self.process_name(name);
        } else if let Some((variable, process)) = self.names.sibling(term) {
            self.sibling(variable, process);
        } else if let Some(application) = self.names.application(term, self.is_casual) {
            deep(|| self.application(application));
        } else {
            deep(|| self.spell(level, term));
        }
    }

    pub(super) fn process_name(&mut self, name: Name) -> &mut Self {
        let names = self.names;
        if !names.has_lower_case_constants
            && names.variables.is_empty()
            && self.in_scope.is_empty()
            && self.unknowns.is_empty()
        {
            return self.name(name);
        }
        let text = self.with_quotes(&name.text());
        (self.notation.name)(&text, &mut self.out);
        self
    }

    /// A name with arguments. A symbol among those is quoted if a constant or a variable has its
    /// name.
    fn with_quotes(&self, text: &str) -> String {
        with_symbols_quoted(text, |symbol| {
            let name = Name::new(symbol);
            self.names.has_constant(name)
                || self.names.variables.contains(&name)
                || self.in_scope.contains(&name)
                || self.unknowns.contains(&name)
        })
    }

    /// `<x | P>`
    pub fn sibling(&mut self, variable: Name, process: Name) -> &mut Self {
        let notation = self.notation;
        self.text(notation.open_recursion)
            .name(variable)
            .text(notation.bar)
            .process_name(process)
            .text(notation.close_recursion)
    }

    fn argument(&mut self, term: Term) {
        self.text("(").at(Level::Sum, term);
        self.text(")");
    }

    fn spell_in_brackets(&mut self, term: Term) {
        self.text("(").spell(Level::Sum, term);
        self.text(")");
    }

    /// A long sum leans to the left. A loop goes down that side, since a browser has little stack.
    fn sum(&mut self, mut left: Term, right: Term) {
        let mut later = SmallVec::<Term, 8>::from([right]);
        while let Node::Sum(x, y) = left.node()
            && self.names.process(left).is_none()
            && self.names.sibling(left).is_none()
            && self.names.application(left, self.is_casual).is_none()
        {
            later.push(y);
            left = x;
        }
        self.at(Level::Sum, left);
        for summand in later.into_iter().rev() {
            self.text(" + ").at(Level::Parallel, summand);
        }
    }

    /// Writes the outermost operator of a term and its arguments, even if the term has a name.
    fn spell(&mut self, level: Level, term: Term) {
        let node = term.node();
        match node {
            Node::Sum(..) if level > Level::Sum => self.spell_in_brackets(term),
            Node::Par(..) if level > Level::Parallel => self.spell_in_brackets(term),
            Node::Nil => _ = self.text("0"),
            Node::Var(name) => _ = self.name(name),
            Node::Bound { up, index } => {
                let binder = self.binders.iter().rev().nth(up as usize);
                match binder.and_then(|names| names.get(index as usize)) {
                    Some(&name) => self.name(name),
                    None => self.text("_"),
                };
            }
            Node::Prefix(action, Term::NIL) if !self.could_be_a_process(action) => {
                _ = self.action(action)
            }
            Node::Instance(instance) => self.instance(instance),
            Node::Prefix(_, rest) | Node::Guard(_, rest) => {
                self.operator(node);
                self.at(Level::Prefix, rest);
            }
            Node::Sum(x, y) => self.sum(x, y),
            Node::Par(set, x, y) => {
                // Parallel composition is associative only where the sets are the same.
                let has_other_set = matches!(x.node(), Node::Par(other, ..) if other != set);
                self.at(
                    if has_other_set {
                        Level::Prefix
                    } else {
                        Level::Parallel
                    },
                    x,
                );
                self.text(" ").operator(node);
                self.text(" ").at(Level::Prefix, y);
            }
            Node::Hide(_, x) | Node::Rename(_, x) | Node::Theta(_, _, x) | Node::Psi(_, x) => {
                self.operator(node);
                self.argument(x);
            }
            Node::Rec(spec, index) => _ = self.recursion(spec, index),
        }
    }

    /// An operator without its arguments. A leaf is written whole.
    pub(super) fn operator(&mut self, node: Node) {
        let notation = self.notation;
        match node {
            Node::Nil | Node::Var(_) | Node::Bound { .. } | Node::Rec(..) | Node::Instance(_) => {
                self.term(Term::new(node))
            }
            Node::Prefix(action, _) => self.action(action).text(notation.dot),
            Node::Guard(test, _) => self.text("[").test(test).text((notation.sign)("] ")),
            Node::Sum(..) => self.text("+"),
            Node::Par(set, ..) if set.is_empty() => self.text(notation.bare_parallel),
            Node::Par(set, ..) => self.script(notation.parallel, set),
            Node::Hide(set, _) => self.script(notation.hide, set),
            Node::Rename(renaming, _) => self
                .text(notation.rename)
                .renaming(renaming)
                .text(notation.end_script),
            Node::Theta(lower, upper, _) if lower == upper => self.script(notation.theta, lower),
            Node::Theta(lower, upper, _) => self
                .script(notation.theta, lower)
                .script(notation.upper_script, upper),
            Node::Psi(set, _) => self.script(notation.psi, set),
        };
    }

    /// Writes `<x | S>`, and returns the names that its variables got.
    fn recursion(&mut self, spec: Spec, index: u32) -> Vec<Name> {
        let data = spec.get();
        let names: Vec<Name> = data.names.iter().map(|&name| self.bind(name)).collect();
        let notation = self.notation;
        let chosen = names
            .get(index as usize)
            .copied()
            .unwrap_or_else(|| Name::new("_"));
        self.text(notation.open_recursion)
            .name(chosen)
            .text(notation.bar);
        self.binders.push(names.clone());
        self.list(
            names.iter().zip(&data.bodies),
            ", ",
            |this, (&name, &body)| {
                this.name(name).text(" = ").at(Level::Sum, body);
            },
        );
        self.text(notation.close_recursion);
        self.binders.pop();
        for name in names.iter() {
            self.in_scope.remove(name);
        }
        if self.binders.is_empty() {
            self.renamed.clear();
        }
        names
    }

    /// Brings a bound variable into scope, under a name that hides no other.
    fn bind(&mut self, written: Name) -> Name {
        let usable = Name::is_identifier(&written.text())
            && !matches!(
                written.kind(),
                NameKind::Tau | NameKind::Timeout | NameKind::ActionVariable
            );
        let stem = if usable { written } else { Name::new("x") };
        let mut name = stem;
        while self.names.has_process(name)
            || self.names.has_constant(name)
            || self.unknowns.contains(&name)
            || !self.in_scope.insert(name)
        {
            let number = self.renamed.entry(stem).or_default();
            *number += 1;
            name = Name::new(&format!("{stem}{number}"));
        }
        name
    }
}

/// Whether the term is a bare action that would mean something else as an argument.
fn would_read_as_data(term: Term) -> bool {
    let Node::Prefix(action, Term::NIL) = term.node() else {
        return false;
    };
    action.variable().is_some() || matches!(&*action.text(), "true" | "false" | "_")
}

impl Names {
    /// Prints the other solutions of this process's specification by way of its name. No name may
    /// be added afterwards.
    pub fn share_specification(&mut self, process: Term) {
        if let (Node::Rec(spec, index), Some(name)) = (process.node(), self.process(process)) {
            let variables = Printer::new(self, &Notation::ASCII, 0).specification(spec, index);
            self.specs.insert(spec, (name, variables.into()));
        }
    }
}

impl Name {
    /// The name in quotes, with escapes for what would end them or cannot be seen.
    pub fn quoted(self) -> String {
        let mut quoted = String::from('"');
        for c in self.text().chars() {
            match c {
                '"' | '\\' => quoted.extend(['\\', c]),
                _ if Name::is_unseen(c) || "“”„".contains(c) => {
                    quoted.extend(c.escape_unicode())
                }
                _ => quoted.push(c),
            }
        }
        quoted + "\""
    }
}

impl Action {
    /// The action in full, as a term would spell it.
    pub fn spelt(self) -> String {
        let names = Names::default();
        let mut printer = Printer::new(&names, &Notation::ASCII, usize::MAX);
        printer.action(self);
        printer.excerpt()
    }
}
