//! The definitions that a script needs for the user's own operators.
//!
//! They are written from the templates, with all data expanded, as any other definition is. A
//! family that also takes values gets a guarded summand for each choice of values that the script
//! uses.

use crate::term::{Argument, Name, Printer, Substitution, Template, Term, Value, sorted};
use std::rc::Rc;

pub struct Operator {
    pub family: Name,
    parameters: Vec<Name>,
    /// Each guard, which may be empty, with its term.
    cases: Vec<(String, Term)>,
}

impl Operator {
    /// One for each family among the templates.
    pub fn all_of(templates: &[Rc<Template>]) -> Vec<Operator> {
        let mut families = sorted(templates.iter().map(|template| template.family));
        families.sort_by_cached_key(|family| family.text());
        let of_family = |family| {
            let own: Vec<&Template> = templates
                .iter()
                .map(Rc::as_ref)
                .filter(|it| it.family == family)
                .collect();
            Operator::of(&own)
        };
        families.into_iter().map(of_family).collect()
    }

    fn of(templates: &[&Template]) -> Operator {
        let parameters = parameters(templates);
        let mut cases = Vec::new();
        for template in templates {
            let mut guards = Vec::new();
            let mut values = Substitution::default();
            for (argument, &parameter) in template.arguments.iter().zip(&parameters) {
                match argument {
                    Argument::Value(text) => guards.push(format!("{parameter} = {text}")),
                    Argument::Placeholder(name) => {
                        values.set(*name, Value::Process(Term::var(parameter)))
                    }
                    Argument::Process(_) => {}
                }
            }
            cases.push((guards.join(" & "), values.on_term(template.body)));
        }
        cases.sort();
        Operator {
            family: templates[0].family,
            parameters,
            cases,
        }
    }

    /// `Timeout(x, y)`
    pub fn head(&self) -> Name {
        let parameters: Vec<String> = self.parameters.iter().map(Name::to_string).collect();
        Name::new(&format!("{}({})", self.family, parameters.join(", ")))
    }

    pub fn write_body(&self, printer: &mut Printer) {
        for (place, (guard, body)) in self.cases.iter().enumerate() {
            if place > 0 {
                printer.text(" + ");
            }
            printer.case_of_family(&self.parameters, guard, *body);
        }
    }
}

/// Names for the parameters. None is a symbol in the arguments of an action, which it would
/// capture.
fn parameters(templates: &[&Template]) -> Vec<Name> {
    let bodies: Vec<Term> = templates.iter().map(|template| template.body).collect();
    let mut text = String::new();
    for term in Term::subterms(&bodies, |_| true) {
        for action in &term.node().parameters().get().actions {
            text += action
                .text()
                .split_once('(')
                .map_or("", |(_, arguments)| arguments);
        }
    }
    let is_taken = |name: Name| text.contains(&*name.text());
    let usual = ["x", "y", "z"]
        .map(Name::new)
        .into_iter()
        .filter(|&name| !is_taken(name));
    let mut for_processes =
        usual.chain(Name::fresh("x", is_taken).filter(|name| &*name.text() != "x"));
    let mut for_values = Name::fresh("value", is_taken);
    let name = |argument: &Argument| match argument {
        Argument::Value(_) => for_values.next(),
        Argument::Placeholder(_) | Argument::Process(_) => for_processes.next(),
    };
    templates[0].arguments.iter().filter_map(name).collect()
}
