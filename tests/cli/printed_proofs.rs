//! Printed proofs check, and no search ends in a hang or in a step that the kernel refuses.

use crate::{Folder, check};

const MODEL: &str = "
    proc Rep(n, x) = [n > 0] (x || Rep(n - 1, x));
    proc Alt(n, x, y) = [n = 0] x + [n > 0] a.Alt(n - 1, y, x);
    proc Timeout(x, y) = x + t.y;
    proc Loop(x) = b.Loop(x) + x;
    proc Pipe(x, y) = hide{m}(rename{b->m}(x) ||{m} rename{a->m}(y));
    proc Send(d, x) = c(d).x + [d = 1] tau.x;
    proc Buf(n) = [n < 2] a.Buf(n + 1) + [n > 0] b.Buf(n - 1);
    proc Nested(n, x) = Rep(n, x) + sum{i in 1..n}(c(i).Timeout(x, Poll));
    proc Poll = Timeout(a, b.Poll);
";

/// A seeded linear congruential generator.
struct Random(u64);

impl Random {
    fn next_below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    fn generate_term(&mut self, depth: usize) -> String {
        const LEAVES: [&str; 8] = ["a", "b", "0", "a.b", "tau.a", "t.b", "Poll", "Buf(1)"];
        if depth == 0 {
            return LEAVES[self.next_below(LEAVES.len())].into();
        }
        let [x, y] = [(); 2].map(|()| {
            let depth = self.next_below(depth);
            self.generate_term(depth)
        });
        let n = self.next_below(3);
        match self.next_below(8) {
            0 => format!("Rep({n}, {x})"),
            1 => format!("Alt({n}, {x}, {y})"),
            2 => format!("Timeout({x}, {y})"),
            3 => format!("Loop({x})"),
            4 => format!("Pipe({x}, {y})"),
            5 => format!("Send({n}, {x})"),
            6 => format!("Nested({n}, {x})"),
            _ => format!("({x} + {y})"),
        }
    }
}

/// Runs `command` on `subject`, and checks the proof that it prints. Returns whether it found one.
fn recheck_printed_proof(folder: &Folder, command: &str, subject: &str) -> bool {
    let flags = ["--load", "model.proof", "--max-steps", "300000"];
    let ran = folder.ccsp(&[&[command, subject, "-o", "out.proof"], &flags[..]].concat());
    assert!(matches!(ran.code, 0 | 3), "{subject}: {}", ran.shown());
    if ran.code == 0 {
        let rechecked = folder.ccsp(&["check", "out.proof"]);
        assert_eq!(rechecked.code, 0, "{subject}: {}", rechecked.shown());
    }
    ran.code == 0
}

#[test]
fn printed_proofs_of_random_models_with_operators_and_data_check() {
    const CASE_COUNT: usize = 90;
    let folder = Folder::with("model.proof", MODEL);
    assert!(recheck_printed_proof(
        &folder,
        "prove",
        "Rep(2, a.b) = a.b || a.b"
    ));
    let mut random = Random(1);
    let mut proof_count = 0;
    for index in 0..CASE_COUNT {
        let term = random.generate_term(2);
        let (command, subject) = match index % 3 {
            0 => ("prove", format!("{term} || 0 = {term}")),
            1 => ("prove", format!("a.tau.{term} = a.hide{{h}}({term})")),
            _ => ("simplify", term),
        };
        proof_count += usize::from(recheck_printed_proof(&folder, command, &subject));
    }
    assert!(proof_count > CASE_COUNT * 3 / 4, "{proof_count} proofs");
}

#[test]
fn guards_with_multiples_are_read_within_the_limit_on_steps() {
    for guard in ["2*n != 3", "3*n != 7 & 5*n != 11"] {
        check(format!(
            "proc F(n) = [{guard}] a; theorem f: forall{{n in Nat}} F(n) = F(n) by aci;"
        ))
        .exits(0);
    }
}

#[test]
fn a_hypothesis_may_use_the_variables_of_the_search_s_own_laws() {
    let model = "proc L(x, y) = hide{m, n}(x ||{m, n} rename{a -> m, b -> n}(y));\n\
                 proc C = a.L(C, C) + b.D;\nproc D = m.C;\n\
                 theorem c: L(C, x) = a.L(L(C, C), x) + b.L(D, x) if h: x = a.y + b.w by auto;";
    let ran = Folder::with("it.proof", model).ccsp(&["check", ".", "--max-steps", "500000"]);
    assert!(matches!(ran.code, 0 | 1 | 3), "{}", ran.shown());
    let long = "a.tau.".repeat(40);
    let short = "a.".repeat(40);
    check(format!(
        "theorem g: {long}(tau.b + t.c + x) = {short}(tau.b + x) if h: x = y + z by auto;"
    ))
    .exits(0);
}

#[test]
fn verify_gives_variables_of_one_name_distinct_names() {
    let folder = Folder::with(
        "it.proof",
        "var other; theorem g: forall{n in Nat} [n > 0] other + 0 = [n > 0] other by unit;",
    );
    folder.ccsp(&["check", ".", "--certificates", "."]).exits(0);
    folder.write("same.json", folder.read("it.g.json").replace("other", "n"));
    folder.ccsp(&["verify", "same.json"]).exits(0).says("n1");
}
