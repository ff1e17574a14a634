//! `:help`, and the list of the commands.

use crate::axioms::Axiom;
use crate::diagnostic::{Diagnostic, Fallible, did_you_mean};
use crate::report;
use crate::session::Session;
use crate::syntax::forms::{self, Form};
use crate::term::Name;
use crate::theory::Theory;

/// A command as `:help` lists it.
pub struct Command {
    /// Its name, without the colon.
    pub name: &'static str,
    pub argument: &'static str,
    effect: &'static str,
}

pub const COMMANDS: [Command; 16] = [
    Command {
        name: "help",
        argument: "[NAME]",
        effect: "this list; or an axiom, a step, an item or a theorem",
    },
    Command {
        name: "axioms",
        argument: "",
        effect: "the axioms of the current theory",
    },
    Command {
        name: "goals",
        argument: "",
        effect: "the open goals",
    },
    Command {
        name: "hint",
        argument: "",
        effect: "one next step that leads to a proof",
    },
    Command {
        name: "exercises",
        argument: "",
        effect: "the exercises, their points, and which are solved",
    },
    Command {
        name: "exercise",
        argument: "NAME",
        effect: "begin to prove an exercise",
    },
    Command {
        name: "undo",
        argument: "",
        effect: "take back the last step or item",
    },
    Command {
        name: "abort",
        argument: "",
        effect: "give up the open proof",
    },
    Command {
        name: "load",
        argument: "FILE",
        effect: "read a file as if it were typed",
    },
    Command {
        name: "save",
        argument: "FILE",
        effect: "write what was accepted as a file that checks",
    },
    Command {
        name: "show",
        argument: "NAME",
        effect: "a theorem's proof, without `auto` or `saturate`",
    },
    Command {
        name: "saturate",
        argument: "[E = F]",
        effect: "one round of equality saturation on the goal, or on E = F, or on E",
    },
    Command {
        name: "egraph",
        argument: "[FILE]",
        effect: "the classes of that e-graph; or write it as .svg, .dot or .json",
    },
    Command {
        name: "lts",
        argument: "E",
        effect: "the states and transitions of a process",
    },
    Command {
        name: "holds",
        argument: "E |= F",
        effect: "whether a process satisfies a formula",
    },
    Command {
        name: "quit",
        argument: "",
        effect: "leave; so does Ctrl-D",
    },
];

const INTRODUCTION: &str = "\
Type an equation, and get a proof or a reason why there is none:
  a.t.t.b = a.t.b
Type a term, and get the smallest equal one that saturation finds:
  hide{b}(a.b.c + a.c)
Or define, state and prove, as in a .proof file:
  proc Clock = tick.Clock;
  theorem unfold: Clock = tick.Clock proof
  by rdp;
  qed
";

fn line(written: &str, effect: &str) -> String {
    format!("  {written:36} {effect}\n")
}

fn lines<'a>(forms: impl IntoIterator<Item = &'a Form>) -> String {
    forms
        .into_iter()
        .map(|form| line(form.written, form.effect))
        .collect()
}

fn command_lines(is_wanted: impl Fn(&str) -> bool) -> String {
    let wanted = COMMANDS.iter().filter(|command| is_wanted(command.name));
    wanted
        .map(|command| {
            line(
                &format!(":{} {}", command.name, command.argument),
                command.effect,
            )
        })
        .collect()
}

/// Everything that goes by this name, or the overview if the topic is empty.
pub fn help(session: &Session, topic: &str) -> Fallible<String> {
    let topic = topic.trim_start_matches(':');
    if topic.is_empty() {
        let items = lines(forms::ITEMS);
        let steps = lines(forms::STEPS);
        let commands = command_lines(|_| true);
        return Ok(format!(
            "{INTRODUCTION}\nItems:\n{items}\nSteps:\n{steps}\nCommands:\n{commands}"
        ));
    }
    let mut text = Axiom::named(topic)
        .map(report::axiom_in_full)
        .unwrap_or_default();
    text += &lines(forms::all().filter(|form| form.topics.contains(&topic)));
    text += &command_lines(|name| name == topic);
    if let Ok(theory) = topic.parse::<Theory>() {
        text += &line(
            &format!("theory {theory};"),
            "choose this theory; `:axioms` then lists its axioms",
        );
    }
    if let Some(equation) = session.statement_named(Name::new(topic)) {
        text += &format!("{topic}: {}\n", session.scope.names.equation(equation));
    }
    if let Some(definition) = session.scope.text_of(Name::new(topic)) {
        text += &format!("{definition}\n");
    }
    if text.is_empty() {
        let advice = did_you_mean(topic, topics(session).filter(|other| other != topic));
        return Err(Diagnostic::unreadable(format!("there is no help on `{topic}`")).notes(advice));
    }
    Ok(text)
}

fn topics(session: &Session) -> impl Iterator<Item = String> {
    let fixed = forms::all().flat_map(|form| form.topics.iter().copied());
    let fixed = fixed
        .chain(COMMANDS.map(|command| command.name))
        .chain(Theory::ALL.map(Theory::name));
    let axioms = Axiom::all().map(|axiom| axiom.to_string());
    fixed
        .map(String::from)
        .chain(axioms)
        .chain(session.theorem_names().map(|name| name.to_string()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::session::{Rigour, Settings};
    use crate::support::limits::Limits;
    use crate::syntax::lexer::Keyword;

    #[test]
    fn each_keyword_has_help() {
        let session = Session::new(Settings::new(Limits::default(), Rigour::Proofs));
        for keyword in Keyword::ALL {
            assert!(
                help(&session, keyword).is_ok_and(|text| text.contains(keyword)),
                "{keyword}"
            );
        }
    }
}
