//! The lint for an action that is listed but never performed, beside a similar one that is.

use super::actions::{ActionForm, ActionNotes, Listing, ListingKind, Mention, Occurrence};
use super::notes::{ItemNotes, Notes};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::support::limits::{Limit, Meter};
use crate::syntax::evaluate::Constants;
use crate::syntax::similar::{distance, folded, most_similar};
use crate::syntax::values::Value;
use crate::term::{Name, respaced};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// The work for one item, in occurrences visited. Deeply nested operators take quadratic time.
const MAX_WORK_PER_ITEM: usize = 2_000_000;
/// The work that is counted for comparing two names.
const COMPARISON_COST: usize = 20;

/// The actions in the text of a term and of all definitions that it leads to.
#[derive(Default)]
struct WrittenActions {
    forms_by_name: FxHashMap<Name, FxHashSet<ActionForm>>,
    removed: FxHashSet<ActionForm>,
    symbols: FxHashSet<Name>,
    irregular_labels: Vec<Name>,
    /// Whether the term itself has a parameter or a recursion variable.
    has_bound_name: bool,
    /// Whether it or a definition has one, so that a symbol may be an action.
    has_ports: bool,
    /// Whether it names a process that is not defined yet.
    is_incomplete: bool,
}

impl WrittenActions {
    fn contains(&self, form: &ActionForm) -> bool {
        let mut forms = self.forms_by_name.get(&form.name).into_iter().flatten();
        forms.any(|other| other.overlaps(form))
    }

    /// An action that differs from `form` at most in its spaces.
    fn find_respaced(&self, form: &ActionForm) -> Option<&ActionForm> {
        let mut forms = self.forms_by_name.get(&form.name)?.iter();
        forms.find(|other| other.overlaps_up_to_spacing(form))
    }

    fn add_symbols_of(&mut self, value: &Value) {
        if let Value::Symbol(text) = value {
            let form = ActionForm::from_text(Name::new(text), true);
            self.symbols.insert(form.name);
            self.symbols.extend(form.arguments().iter().flatten());
        }
        for part in value.parts() {
            self.add_symbols_of(part);
        }
    }
}

/// What the lint found in one item.
#[derive(Default)]
pub struct ActionFindings {
    pub diagnostics: Vec<Diagnostic>,
    /// The mentions in formulas that need no warning about an action that the process lacks.
    pub settled_spans: Vec<Span>,
}

pub struct ActionLint<'a> {
    notes: &'a Notes,
    constants: &'a Constants,
    actions: &'a ActionNotes,
    meter: Meter,
    findings: ActionFindings,
}

impl<'a> ActionLint<'a> {
    /// Checks the listings of `item`. `subject` has the process of a formula that has none in its
    /// own item.
    pub fn run(
        notes: &'a Notes,
        constants: &'a Constants,
        item: &'a ItemNotes,
        subject: &[Occurrence],
    ) -> ActionFindings {
        let mut lint = ActionLint {
            notes,
            constants,
            actions: &item.actions,
            meter: Meter::new(MAX_WORK_PER_ITEM, Limit::Steps(MAX_WORK_PER_ITEM)),
            findings: ActionFindings::default(),
        };
        // The likeliest typos come first, in case the work runs out.
        let mut listings: Vec<&Listing> = item.actions.listings.iter().collect();
        listings.sort_by_cached_key(|listing| {
            let is_performed = |it: &Mention| notes.usage(it.form.name).is_performed;
            let is_formula = listing.kind == ListingKind::Formula;
            !is_formula && listing.mentions.iter().all(is_performed)
        });
        let occurrences = &item.actions.occurrences;
        _ = listings.into_iter().try_for_each(|listing| {
            let mut operands: Vec<&[Occurrence]> = Vec::new();
            operands.extend(listing.operands.iter().map(|it| &occurrences[it.clone()]));
            if operands.is_empty() {
                operands.push(subject);
            }
            lint.check_listing(listing, &operands)
        });
        if item.owner.is_none() && notes.has_irregular_labels {
            _ = lint.check_label_spacing(item);
        }
        lint.findings
    }

    fn collect_actions(&mut self, operand: &[Occurrence]) -> Result<WrittenActions, Limit> {
        let mut written = WrittenActions {
            has_bound_name: operand.iter().any(|it| matches!(it, Occurrence::Bound)),
            ..WrittenActions::default()
        };
        let mut visited = FxHashSet::default();
        let mut worklist = vec![operand];
        while let Some(occurrences) = worklist.pop() {
            self.meter.spend(occurrences.len())?;
            for occurrence in occurrences {
                let name = match occurrence {
                    // A definition may name a constant that comes after it.
                    Occurrence::Action(form) if self.constants.contains_key(&form.name) => {
                        let forms = written.forms_by_name.entry(form.name).or_default();
                        forms.insert(form.clone());
                        form.name
                    }
                    Occurrence::Action(form) => {
                        let forms = written.forms_by_name.entry(form.name).or_default();
                        forms.insert(form.clone());
                        continue;
                    }
                    Occurrence::Removed(form) => {
                        written.removed.insert(form.clone());
                        continue;
                    }
                    Occurrence::IrregularLabel(label) => {
                        written.irregular_labels.push(*label);
                        continue;
                    }
                    Occurrence::Symbol(name) => {
                        written.symbols.insert(*name);
                        continue;
                    }
                    Occurrence::Bound => {
                        written.has_ports = true;
                        continue;
                    }
                    Occurrence::Reference(name) => *name,
                };
                if !visited.insert(name) {
                    continue;
                }
                if let Some(value) = self.constants.get(&name) {
                    self.meter.spend(value.size())?;
                    written.add_symbols_of(value);
                } else if let Some(definitions) = self.notes.definitions.get(name) {
                    worklist.extend(definitions.iter().map(|it| &it.actions.occurrences[..]));
                } else {
                    written.is_incomplete = true;
                }
            }
        }
        Ok(written)
    }

    /// The forms that a mention stands for: its own, or those of the members of a constant.
    fn expand_mention(&self, mention: &Mention) -> Vec<ActionForm> {
        let constant = self.constants.get(&mention.word.name);
        let Some(value) = constant.filter(|_| !mention.word.quoted) else {
            return vec![mention.form.clone()];
        };
        let members = match value {
            Value::Set(members) => &members[..],
            _ => std::slice::from_ref(value),
        };
        let form_of = |member: &Value| match member {
            Value::Symbol(text) if mention.form.arguments.is_some() => Some(ActionForm {
                name: Name::new(text),
                ..mention.form.clone()
            }),
            Value::Symbol(text) => Some(ActionForm::from_text(Name::new(text), false)),
            Value::Pattern(name, arguments) => Some(ActionForm {
                name: Name::new(name),
                arguments: Some(vec![None; arguments.len()].into()),
                is_variadic: arguments.last() == Some(&Value::Any),
                irregular_text: None,
            }),
            _ => None,
        };
        let mut seen = FxHashSet::default();
        let forms = members.iter().filter_map(form_of);
        forms.filter(|form| seen.insert(form.clone())).collect()
    }

    fn check_listing(
        &mut self,
        listing: &Listing,
        operands: &[&[Occurrence]],
    ) -> Result<(), Limit> {
        const NEARBY_OCCURRENCE_COUNT: usize = 16;
        let mut listed = Vec::new();
        for mention in &listing.mentions {
            let forms = self.expand_mention(mention);
            self.meter.spend(forms.len())?;
            listed.extend(forms.into_iter().map(|form| (mention, form)));
        }
        let is_formula = listing.kind == ListingKind::Formula;
        // Most sets in a large term list an action that is close by, which takes no search.
        let is_nearby = |form: &ActionForm, operand: &[Occurrence]| {
            let mut nearby = operand.iter().take(NEARBY_OCCURRENCE_COUNT);
            let is_removed =
                |it: &Occurrence| matches!(it, Occurrence::Removed(other) if other == form);
            nearby.any(|it| matches!(it, Occurrence::Action(other) if other == form))
                && !operand
                    .iter()
                    .rev()
                    .take(NEARBY_OCCURRENCE_COUNT)
                    .any(is_removed)
        };
        let is_settled = |(_, form): &(_, _)| operands.iter().all(|it| is_nearby(form, it));
        if !is_formula && listed.iter().all(is_settled) {
            return Ok(());
        }
        let operands = operands.iter().map(|it| self.collect_actions(it));
        let operands = operands.collect::<Result<Vec<_>, _>>()?;
        let mut listed_by_name = FxHashMap::<Name, Vec<&ActionForm>>::default();
        for (_, form) in listed.iter().filter(|_| !is_formula) {
            listed_by_name.entry(form.name).or_default().push(form);
        }
        let is_unlisted = |candidate: &ActionForm| {
            let mut forms = listed_by_name.get(&candidate.name).into_iter().flatten();
            !forms.any(|form| form.overlaps(candidate))
        };
        for (mention, form) in &listed {
            let is_constant = mention.form != *form;
            let is_quoted =
                mention.word.quoted || (is_constant && self.notes.usage(form.name).is_quoted);
            let lacking: Vec<&WrittenActions> = operands
                .iter()
                .enumerate()
                .filter(|&(index, written)| {
                    !self.may_perform(written, form)
                        || (!is_formula
                            && written.removed.contains(form)
                            && self.is_removed_throughout(&listing.operands[index], form))
                })
                .map(|(_, written)| written)
                .collect();
            let is_nowhere = lacking.len() == operands.len();
            let typo = if is_quoted {
                None
            } else if lacking.is_empty() {
                self.find_misspelled_argument(form, &operands, is_formula)?
            } else {
                // Listing an action that only one side has is the usual way to block it, so a
                // sibling such as `a2` for `a1` is suggested only if no side has the action.
                let forms = lacking.iter().flat_map(|it| it.forms_by_name.values());
                let candidates = forms.flatten().filter(|it| is_unlisted(it));
                // Known symbols in a new combination are what a safety property often names.
                let is_known = |argument: &Option<Name>| {
                    argument.is_some_and(|it| {
                        is_symbol(it)
                            && operands.iter().any(|operand| operand.symbols.contains(&it))
                    })
                };
                let has_known_symbols =
                    form.arguments.is_some() && form.arguments().iter().all(is_known);
                let is_sibling = |it: &ActionForm| {
                    it.name == form.name
                        && it.matches_arity(form)
                        && !it.overlaps_up_to_spacing(form)
                };
                let candidates = candidates.filter(|it| !(has_known_symbols && is_sibling(it)));
                match self.find_similar_action(form, candidates, is_nowhere)? {
                    None if is_nowhere => self
                        .find_similar_passed_action(form, &operands)?
                        .filter(|name| !listed_by_name.contains_key(name))
                        .map(|name| format!("did you mean `{name}`?")),
                    advice => advice,
                }
            };
            if is_formula {
                let is_removed = operands[0].removed.iter().any(|it| it.overlaps(form));
                if is_quoted || typo.is_some() || (!is_nowhere && !is_removed) {
                    self.findings.settled_spans.push(mention.span);
                }
            }
            let diagnostic = match typo {
                Some(advice) => make_typo_error(listing.kind, is_nowhere, mention, form, advice),
                None if is_nowhere && mention.is_wildcard && !is_quoted && !is_formula => {
                    Diagnostic::warning(format!("no action here has the form `{form}`"))
                        .at(mention.span)
                }
                None if let Some(twin) = lacking.iter().find_map(|it| it.find_respaced(form)) => {
                    Diagnostic::warning(format!(
                        "`{form}` is not `{twin}`, since their spaces differ"
                    ))
                    .at(mention.span)
                }
                None => continue,
            };
            self.findings.diagnostics.push(*diagnostic);
        }
        Ok(())
    }

    /// Whether the operand with the occurrences in `range` has `form` only under an operator that
    /// hides or renames it.
    fn is_removed_throughout(&self, range: &Range<usize>, form: &ActionForm) -> bool {
        let listings = self.actions.listings.iter();
        let mut inner_listings = listings.filter(|it| it.kind == ListingKind::UnaryOperator);
        inner_listings.any(|inner| {
            let inner_range = &inner.operands[0];
            if inner_range.start != range.start || inner_range.end >= range.end {
                return false;
            }
            let rest = &self.actions.occurrences[inner_range.end..range.end];
            inner.mentions.iter().any(|it| it.form == *form)
                && rest.iter().all(|it| match it {
                    Occurrence::Action(other) => !other.overlaps(form),
                    Occurrence::Removed(_) => true,
                    _ => false,
                })
                && rest
                    .iter()
                    .any(|it| matches!(it, Occurrence::Removed(other) if other == form))
        })
    }

    fn may_perform(&self, written: &WrittenActions, form: &ActionForm) -> bool {
        let usage = self.notes.usage(form.name);
        written.is_incomplete
            || written.contains(form)
            || written.symbols.contains(&form.name)
            || (written.has_bound_name && (usage.is_performed || usage.is_made()))
    }

    /// The advice for a form whose name matches, but which has a symbol that is written nowhere.
    fn find_misspelled_argument(
        &mut self,
        form: &ActionForm,
        operands: &[WrittenActions],
        is_formula: bool,
    ) -> Result<Option<String>, Limit> {
        for &symbol in form.arguments().iter().flatten() {
            let usage = self.notes.usage(symbol);
            let is_written = operands.iter().any(|it| it.symbols.contains(&symbol));
            let is_constant = self.constants.contains_key(&symbol);
            if is_written || is_constant || usage.is_made() || !is_symbol(symbol) {
                continue;
            }
            if usage.is_parameter || usage.is_generated {
                return Ok(Some(format!(
                    "no parameter or generator binds `{symbol}` here, so it is read as a symbol"
                )));
            }
            let symbols = || operands.iter().flat_map(|it| it.symbols.iter().copied());
            self.meter.spend(COMPARISON_COST * symbols().count())?;
            if let Some(similar) = most_similar(symbol, symbols()) {
                return Ok(Some(format!(
                    "`{symbol}` is similar to the symbol `{similar}`"
                )));
            }
            if is_formula && operands.iter().all(|it| !it.is_incomplete) {
                return Ok(Some(format!(
                    "nothing binds `{symbol}` here, and the process has no such symbol"
                )));
            }
        }
        Ok(None)
    }

    /// A name like that of `form`, which a parameter may bring into one of `operands` as an action.
    fn find_similar_passed_action(
        &mut self,
        form: &ActionForm,
        operands: &[WrittenActions],
    ) -> Result<Option<Name>, Limit> {
        let mut names = Vec::new();
        for operand in operands.iter().filter(|it| it.has_ports) {
            names.extend(&operand.symbols);
        }
        if operands.iter().any(|it| it.has_bound_name) {
            let usages = self.notes.usages();
            names.extend(
                usages
                    .filter(|it| it.1.is_performed || it.1.is_passed)
                    .map(|it| it.0),
            );
        }
        self.meter.spend(COMPARISON_COST * names.len())?;
        let written = folded(&form.name.text());
        names.retain(|it| {
            *it != form.name && distance(&written, &folded(&it.text()), false).is_some()
        });
        Ok(most_similar(form.name, names.into_iter()))
    }

    /// The advice that names the candidate nearest to `form`, if one is similar.
    fn find_similar_action<'b>(
        &mut self,
        form: &ActionForm,
        candidates: impl Iterator<Item = &'b ActionForm>,
        allow_siblings: bool,
    ) -> Result<Option<String>, Limit> {
        let name = folded(&form.name.text());
        match &*form.name.text() {
            "true" | "_" if form.arguments.is_none() => {
                return Ok(Some(format!(
                    "here `{}` is an action like any other; in a formula, `!{{}}` is any action, \
                     as in `[!{{}}]false`",
                    form.name
                )));
            }
            _ => {}
        }
        let mut nearest = None;
        for candidate in candidates {
            self.meter.spend(COMPARISON_COST)?;
            let is_similar = if candidate.name == form.name {
                allow_siblings || !candidate.matches_arity(form)
            } else {
                distance(&name, &folded(&candidate.name.text()), allow_siblings).is_some()
            };
            if is_similar {
                // A misspelt name keeps the arguments that it was written with.
                let keeps_arguments = candidate.name != form.name && candidate.matches_arity(form);
                let suggestion = ActionForm {
                    name: candidate.name,
                    ..if keeps_arguments { form } else { candidate }.clone()
                };
                let text = suggestion.to_string();
                let scored = (strsim::damerau_levenshtein(&form.to_string(), &text), text);
                nearest = Some(nearest.map_or(scored.clone(), |other| scored.min(other)));
            }
        }
        Ok(nearest.map(|(_, text)| format!("did you mean `{text}`?")))
    }

    /// Reports a label of an imported system that the statement also has with our spacing.
    fn check_label_spacing(&mut self, item: &ItemNotes) -> Result<(), Limit> {
        let written = self.collect_actions(&item.actions.occurrences)?;
        let mentions = || item.actions.listings.iter().flat_map(|it| &it.mentions);
        for &label in &written.irregular_labels {
            self.meter.spend(COMPARISON_COST)?;
            let form = ActionForm::from_text(Name::new(&respaced(&label.text())), true);
            let is_mentioned =
                |it: &Mention| !it.is_wildcard && !it.word.quoted && it.form.overlaps(&form);
            let is_used = written.contains(&form) || mentions().any(is_mentioned);
            if is_used && !self.notes.usage(label).is_quoted {
                let quoted = label.quoted();
                let error = Diagnostic::probable_typo(format!(
                    "the imported label `{label}` is not the action `{form}`, since their spaces \
                     differ"
                ))
                .note(format!(
                    "write `{quoted}` for it, or rename it: `rename{{{quoted} -> {form}}}(...)`"
                ));
                self.findings.diagnostics.push(*error);
                break;
            }
        }
        Ok(())
    }
}

fn is_symbol(literal: Name) -> bool {
    let text = literal.text();
    Name::is_identifier(&text) && !matches!(&*text, "true" | "false" | "tau" | "t")
}

fn make_typo_error(
    kind: ListingKind,
    is_nowhere: bool,
    mention: &Mention,
    form: &ActionForm,
    advice: String,
) -> Box<Diagnostic> {
    let subject = match kind {
        ListingKind::Formula => "the process has no",
        ListingKind::UnaryOperator => "the process under this operator has no",
        ListingKind::Parallel if is_nowhere => "neither side of this `||` has the",
        ListingKind::Parallel => "only one side of this `||` has the",
    };
    let error = Diagnostic::probable_typo(format!("{subject} action `{form}`")).note(advice);
    let quoted = form.name.quoted();
    if mention.form == *form {
        return error.with_confirmation(quoted).at(mention.word.span);
    }
    error.at(mention.span).note(format!(
        "if the text is correct, write `{quoted}` in the constant `{}`: quotes keep it as it is",
        mention.word.name
    ))
}
