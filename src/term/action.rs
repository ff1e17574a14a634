//! Names, and the actions made from them.

use super::Pool;
use rustc_hash::FxBuildHasher;
use std::cell::RefCell;
use std::fmt;
use std::hash::BuildHasher;
use std::rc::Rc;

/// An interned piece of text.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(u32);

thread_local! {
    static NAMES: RefCell<Pool<NameData>> = RefCell::default();
}

struct NameData {
    text: Rc<str>,
    kind: NameKind,
}

/// What an unquoted name stands for, unless it is bound or declared with `var`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NameKind {
    Tau,
    Timeout,
    ProcessVariable,
    ActionVariable,
    /// A process name, or inside braces a set variable.
    Capitalised,
    Action,
}

impl NameKind {
    pub fn of(text: &str) -> NameKind {
        match stem(text) {
            _ if text == "tau" => NameKind::Tau,
            _ if text == "t" => NameKind::Timeout,
            "w" | "x" | "y" | "z" => NameKind::ProcessVariable,
            "alpha" | "beta" => NameKind::ActionVariable,
            _ if text.starts_with(char::is_uppercase) => NameKind::Capitalised,
            _ => NameKind::Action,
        }
    }
}

/// A name without the digits and primes at its end: `x` for `x1'`.
fn stem(text: &str) -> &str {
    text.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'')
}

/// Large models number their names. Those that differ only in the last character get neighbouring
/// places in the table (the low bits) but different tags (the high ones).
fn hash(text: &str) -> u64 {
    let (last, front) = text.as_bytes().split_last().unwrap_or((&0, &[]));
    let offset = u32::from(*last) << 25 | u32::from(*last);
    u64::from((FxBuildHasher.hash_one(front) as u32).wrapping_add(offset))
}

impl Name {
    pub fn new(text: &str) -> Name {
        let is_it = |known: &NameData, text: &&str| *known.text == **text;
        let entry = |text: &str| NameData {
            text: Rc::from(text),
            kind: NameKind::of(text),
        };
        Name(NAMES.with_borrow_mut(|names| names.intern_with(hash(text), text, is_it, entry)))
    }

    /// Whether anything read so far has this name.
    pub fn is_known(text: &str) -> bool {
        let is_it = |known: &NameData| *known.text == *text;
        NAMES.with_borrow(|names| names.find_with(hash(text), is_it).is_some())
    }

    /// A small number that no other name has.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn text(self) -> Rc<str> {
        NAMES.with_borrow(|names| names.get(self.0).text.clone())
    }

    #[inline]
    pub fn kind(self) -> NameKind {
        NAMES.with_borrow(|names| names.get(self.0).kind)
    }

    /// Whether it is one of the letters that textbooks use for actions, beside processes `A`, `B`,
    /// `C` and `D`.
    pub fn is_usual_action(self) -> bool {
        matches!(stem(&self.text()), "a" | "b" | "c" | "d")
    }

    /// Whether a name may begin with this character.
    pub fn may_start(c: char) -> bool {
        c == '_' || unicode_ident::is_xid_start(c)
    }

    /// Whether a name may go on with this character.
    pub fn may_continue(c: char) -> bool {
        c == '\'' || unicode_ident::is_xid_continue(c)
    }

    /// The ASCII spelling of a name that begins with one of the paper's Greek letters.
    pub fn respell(text: &str) -> Option<String> {
        let mut rest = text.chars();
        let first = rest.next()?;
        let rest = rest.as_str();
        let numbered = rest.chars().all(|c| c.is_ascii_digit() || c == '\'');
        match first {
            'τ' | '𝜏' if rest.is_empty() => Some("tau".into()),
            'θ' | 'ϑ' | '𝜃' if rest.is_empty() => Some("theta".into()),
            'ψ' | '𝜓' if rest.is_empty() => Some("psi".into()),
            'α' | '𝛼' if numbered => Some(format!("alpha{rest}")),
            'β' | '𝛽' if numbered => Some(format!("beta{rest}")),
            _ => None,
        }
    }

    /// Whether a reader would overlook the character, or take it for a space.
    pub fn is_unseen(c: char) -> bool {
        // Unicode's default ignorable characters: soft hyphens, joiners, direction marks and so on.
        let is_ignorable = matches!(c as u32,
            0xad | 0x34f | 0x61c | 0x115f | 0x1160 | 0x17b4 | 0x17b5 | 0x180b..=0x180f
            | 0x200b..=0x200f | 0x202a..=0x202e | 0x2060..=0x206f | 0x3164 | 0xfe00..=0xfe0f
            | 0xfeff | 0xffa0 | 0xe0000..=0xe0fff
        );
        is_ignorable || c.is_control() || (c.is_whitespace() && c != ' ')
    }

    /// Whether the text, written without quotes, is read back as this name, by the parser and by a
    /// person.
    pub fn is_identifier(text: &str) -> bool {
        let mut chars = text.chars();
        chars.next().is_some_and(Name::may_start)
            && chars.all(Name::may_continue)
            && (text.is_ascii() || !text.contains(Name::is_unseen))
            && Name::respell(text).is_none()
    }

    /// The names among `stem`, `stem1`, `stem2`, ... that are not taken.
    pub fn fresh(stem: &str, taken: impl Fn(Name) -> bool) -> impl Iterator<Item = Name> {
        let numbered = move |n: u64| {
            if n == 0 {
                Name::new(stem)
            } else {
                Name::new(&format!("{stem}{n}"))
            }
        };
        (0..).map(numbered).filter(move |&name| !taken(name))
    }

    /// The first of [`Name::fresh`].
    pub fn first_fresh(stem: &str, taken: impl Fn(Name) -> bool) -> Name {
        Name::fresh(stem, taken)
            .next()
            .expect("there are more names than anything can take")
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Tau, the time-out, a visible action, or a variable that ranges over all three kinds.
///
/// Tau is 0 and the time-out is 1, so they sort first. After them each name has two numbers: an
/// even one as a visible action, and the next as a variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Action(u32);

impl Action {
    pub const TAU: Action = Action(0);
    pub const TIMEOUT: Action = Action(1);

    pub fn visible(name: Name) -> Action {
        Action(2 + 2 * name.0)
    }

    pub fn var(name: Name) -> Action {
        Action(3 + 2 * name.0)
    }

    /// Whether this is a visible action, and not a variable that might be one.
    pub fn is_visible(self) -> bool {
        self.0 >= 2 && self.0.is_multiple_of(2)
    }

    /// The name that it was made from. It must not be tau or the time-out.
    fn underlying_name(self) -> Name {
        Name(self.0 / 2 - 1)
    }

    pub fn is_tau_or_timeout(self) -> bool {
        matches!(self, Action::TAU | Action::TIMEOUT)
    }

    /// The name of a visible action.
    pub fn name(self) -> Option<Name> {
        self.is_visible().then(|| self.underlying_name())
    }

    /// The name of an action variable.
    pub fn variable(self) -> Option<Name> {
        (self.0 >= 2 && !self.is_visible()).then(|| self.underlying_name())
    }

    /// The action as an edge label of a transition system.
    pub const fn label(self) -> u32 {
        self.0
    }

    /// The inverse of [`Action::label`].
    pub fn from_label(label: u32) -> Action {
        Action(label)
    }

    /// The action's text without any quotes.
    pub fn text(self) -> Rc<str> {
        match self {
            Action::TAU => "tau".into(),
            Action::TIMEOUT => "t".into(),
            _ => self.underlying_name().text(),
        }
    }
}
