//! Random families: what is proved for all values holds for each small one, when that is written
//! out.

use super::{errors, session};
use crate::judge::{TO_REFUTE, Verdict};
use crate::kernel::Theorem;
use crate::session::{Rigour, Session};
use crate::source::Source;
use crate::support::limits::Limits;
use crate::syntax;
use crate::term::Name;
use crate::testing::{Random, for_seeds};
use crate::theory::Theory;
use crate::write::{Script, certificate};

/// Each unknown is tried up to this value.
const LARGEST: usize = 4;

/// A summand of a family with the parameters `n` and `k`, in which `#` stands for its own name. No
/// number grows without a bound, so each instance is finite and is written out by the parser.
fn summand(random: &mut Random) -> String {
    let action = random.pick(&["a", "a", "b", "tau", "t"]);
    let (guard, next) = random.pick(&[
        ("n > 0", "#(n - 1, k)"),
        ("n > 0", "#(n - 1, k)"),
        ("n > 0", "#(n - 1, k + 1)"),
        ("n > 1", "#(n - 2, k)"),
        ("n >= 0", "#(n - 1, k)"),
        ("k > 0", "#(n + 1, k - 1)"),
        ("k > 0", "#(n, k - 1)"),
        ("k < n & n + k < 5", "#(n, k + 1)"),
        ("true", "#(n, k)"),
        ("n = 0", "0"),
        ("n != 2", "b"),
        ("n + k > 0", "0"),
    ]);
    format!("[{guard}] {action}.{next}")
}

/// Two families and a statement about them, in which `N` and `K` stand for the unknowns.
pub struct Case {
    pub theory: Theory,
    pub definitions: String,
    equation: String,
    condition: &'static str,
}

impl Case {
    pub fn random(random: &mut Random) -> Case {
        let first: Vec<String> = (0..=random.below(3)).map(|_| summand(random)).collect();
        let mut second = first.clone();
        match random.below(6) {
            0 => second.push(summand(random)),
            1 => second[0] = summand(random),
            2 => second[0] = second[0].replace(".#", ".tau.#"),
            3 => second[0] = second[0].replace("t.", "t.t."),
            _ => second.reverse(),
        }
        let define = |name, body: Vec<String>| {
            format!(
                "proc {name}(n, k) = {};\n",
                body.join(" + ").replace('#', name)
            )
        };
        let row = "proc Row(n) = [n > 0] (a || Row(n - 1));\n";
        let equation = random.pick(&[
            "F(N, K) = G(N, K)",
            "F(N, K) = G(N, K)",
            "c.F(N, K) = c.G(N, K)",
            "c.F(N, K) = c.G(0, K)",
            "c.F(N + 1, K) = c.G(N, K)",
            "F(N, 0) = G(N, K)",
            "F(N, K) = G(K, N)",
            "F(N, K) || 0 = G(N, K)",
            "a || F(N, 0) = G(N + 1, 0)",
            "c.hide{a}(F(N, K)) = c.hide{a}(G(0, K))",
            "Row(N) = G(N, 0)",
            "F(N - 1, K) = G(N - 1, K)",
        ]);
        Case {
            theory: random.pick(&Theory::ALL),
            definitions: define("F", first) + &define("G", second) + row,
            equation: equation.to_owned(),
            condition: random.pick(&["true", "true", "N > 0", "K <= N", "N != 1"]),
        }
    }

    fn statement(&self) -> String {
        let text = format!("{} if {}", self.equation, self.condition);
        format!(
            "forall{{n in Nat, k in Nat}} {}",
            text.replace('N', "n").replace('K', "k")
        )
    }

    fn session(&self) -> Session {
        let mut session = session(self.theory, Rigour::Proofs, true);
        let report = session.load_text(&Source::new("definitions", &self.definitions));
        assert!(
            report.is_success(),
            "{}\n{}",
            self.definitions,
            errors(&report)
        );
        session.theory = self.theory;
        session
    }

    /// What each of some proofs gives. Only `auto` asks the semantic checker first, so the others
    /// bring false statements to the kernel too.
    pub fn theorems(&self) -> Vec<Theorem> {
        let (left, right) = self.equation.split_once(" = ").unwrap();
        let in_unknowns = |side: &str| side.replace('N', "n").replace('K', "k");
        let [left, right] = [left, right].map(in_unknowns);
        let laws = if self.theory == Theory::Reactive {
            ", branching, t_branching"
        } else {
            ""
        };
        let proofs = [
            "by auto;".to_owned(),
            "bisim {F(n, k) ~ G(n, k), F(-1, k) ~ G(-1, k)};".to_owned(),
            format!("induction n; by rdp{laws}; by rdp, ih{laws};"),
            format!(
                "rsp G left {{G(n, k) := {left}}} right {{G(n, k) := {right}}}; by hnf; by hnf;"
            ),
        ];
        let check = |proof: &String| {
            let mut session = self.session();
            let text = format!(
                "theory {}; theorem it: {} proof {proof} qed",
                self.theory,
                self.statement()
            );
            session.load_text(&Source::new("theorem", &text));
            session.theorem_named(Name::new("it")).cloned()
        };
        proofs.iter().filter_map(check).collect()
    }

    /// The first small instance that is false, when it is read without `forall`.
    fn false_instance(&self) -> Option<String> {
        let mut session = self.session();
        let values = (0..=LARGEST).flat_map(|n| (0..=LARGEST).map(move |k| (n, k)));
        let instance = |(n, k): (usize, usize)| {
            let (left, right) = self.equation.split_once(" = ").unwrap();
            let text = format!("[{0}] ({left}) = [{0}] ({right})", self.condition);
            text.replace('N', &n.to_string())
                .replace('K', &k.to_string())
        };
        values.map(instance).find(|text| {
            let equation = session
                .scope
                .statement(&syntax::statement(text).unwrap())
                .unwrap();
            assert!(!equation.has_families(), "{}{text}", self.definitions);
            match session.judge(self.theory).verdict(equation, TO_REFUTE) {
                Verdict::Unknown(_) => panic!("{}{text} is undecided", self.definitions),
                verdict => matches!(verdict, Verdict::False(..)),
            }
        })
    }
}

/// The printed proof checks in a file of its own, and the certificate verifies.
fn assert_reproducible(case: &Case, theorem: &Theorem) {
    let limits = Limits::default();
    let script = Script::of(theorem, Name::new("goal"), &Default::default(), &limits);
    let script = script.unwrap().to_text().unwrap();
    let report = session(Theory::default(), Rigour::Proofs, false)
        .load_text(&Source::new("printed", &script));
    assert!(
        report.is_success(),
        "{}{script}\n{}",
        case.definitions,
        errors(&report)
    );
    let verified = certificate::verify(&certificate::write(theorem).unwrap(), &limits).unwrap();
    assert_eq!(verified.equation(), theorem.equation());
}

#[test]
fn what_is_proved_for_all_values_holds_for_each_small_one() {
    let proved = for_seeds(100, |random| {
        let case = Case::random(random);
        let theorems = case.theorems();
        if let Some(instance) = case.false_instance() {
            assert!(
                theorems.is_empty(),
                "in {}:\n{}{instance}",
                case.theory,
                case.definitions
            );
        }
        theorems
            .iter()
            .for_each(|theorem| assert_reproducible(&case, theorem));
        !theorems.is_empty()
    });
    assert!(proved > 20, "{proved}");
}
