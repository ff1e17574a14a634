//! What the targets in `fuzz/` call. Each panics if it finds a fault. This is no part of the API.

use crate::diagnostic::Outcome;
use crate::report::{self, Colours};
use crate::semantics::{self, Dialect};
use crate::session::{Rigour, Session, Settings};
use crate::source::{self, Source};
use crate::support::limits::Limits;
use crate::syntax::Scope;
use crate::term::isolated;
use crate::theory::Theory;

const LIMITS: Limits = Limits {
    states: 200,
    transitions: 4000,
    terms: 4000,
    depth: 200,
    steps: 4000,
    instances: 200,
    output: 100_000,
};

/// No text makes the kernel and the semantic checker disagree, and every error can be drawn.
pub fn proof(bytes: &[u8]) {
    // An import would read whatever file the fuzzer happens to name.
    let Some((text, _)) = source::decode(bytes)
        .ok()
        .filter(|(text, _)| !text.contains("import"))
    else {
        return;
    };
    isolated(|| {
        let report = Session::new(Settings::new(LIMITS, Rigour::Certified))
            .load_text(&Source::new("fuzz", &text));
        assert_ne!(report.outcome(), Outcome::Disagreement);
        for diagnostic in &report.diagnostics {
            assert!(
                !report::render(diagnostic, Colours(false)).contains("this is a bug")
                    || text.contains("bug")
            );
        }
    });
}

/// A formula that parses is printed as text that parses to it again, and can be evaluated.
pub fn formula(bytes: &[u8]) {
    isolated(|| {
        let source = Source::new("fuzz", &String::from_utf8_lossy(bytes));
        match Scope::new(LIMITS).formula(&source.text) {
            Err(error) => _ = report::render(&error.within(&source), Colours(false)),
            Ok(formula) => {
                let file = semantics::aut::read(
                    "fuzz",
                    &b"des (0,4,2)\n(0,a,1)\n(0,t,1)\n(1,tau,0)\n(1,b,1)"[..],
                    &LIMITS,
                );
                _ = file.map(|file| {
                    semantics::holds(&Dialect::default().read(file), 0, None, formula, &LIMITS)
                });
                if let Ok(text) = formula.print(LIMITS.output) {
                    assert!(
                        Scope::default()
                            .formula(&text)
                            .is_ok_and(|parsed| parsed.print(LIMITS.output).is_ok())
                    );
                }
            }
        }
    });
}

/// A system that is read can be minimised, and is equivalent to the result.
pub fn aut(bytes: &[u8]) {
    isolated(|| match semantics::aut::read("fuzz", bytes, &LIMITS) {
        Err(error) => _ = report::render(&error, Colours(false)),
        Ok(file) => {
            let initial = file.initial;
            let mut lts = Dialect::default().read(file);
            let theory = Theory::ALL[bytes.len() % 5];
            let Ok(minimal) = semantics::minimize(lts.clone(), initial, theory, &LIMITS) else {
                return;
            };
            let roots = vec![initial, lts.append(&minimal)];
            let system = semantics::System { lts, roots };
            let relation = semantics::Relation {
                theory,
                rooted: false,
                environment: None,
            };
            assert!(
                semantics::compare(&system, relation, &LIMITS)
                    .ok()
                    .is_none_or(|comparison| comparison.equivalent)
            );
        }
    });
}

/// Whatever a certificate is said to prove is true.
pub fn certificate(bytes: &[u8]) {
    isolated(|| {
        if let Ok(theorem) = crate::write::certificate::verify(bytes, &LIMITS) {
            let session = Session::new(Settings::new(LIMITS, Rigour::Certified));
            assert!(
                theorem.is_assumed()
                    || !matches!(
                        session.refutation(theorem.context().theory, theorem.equation()),
                        Ok(Some(_))
                    )
            );
        }
    });
}
