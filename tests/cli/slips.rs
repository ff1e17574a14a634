//! Questions that are probably not the ones that were meant.

use crate::{Folder, ccsp, check};

#[test]
fn a_misspelt_action_gets_the_one_that_was_meant() {
    for (process, meant) in [
        ("hide{sned}(send)", "send"),
        ("hide{send}(\"send(1)\")", "send(1)"),
        ("hide{put(1,2)}(\"put(1,2)\")", "\"put(1,2)\""),
        ("rename{recieve->a}(receive)", "receive"),
        ("psi{sEnd}(send)", "send"),
        ("enter1 ||{enter_1} enter1", "enter1"),
        ("enter1.leave ||{entre1, leave} entre1.leave", "enter1"),
        ("hide{send}(rename{send->sent}(send))", "sent"),
        ("<x | x = hide{sned}(send.x)>", "send"),
    ] {
        let advice = format!("did you mean `{meant}`?");
        ccsp(&["lts", process]).exits(2).says(&advice);
        check(format!("proc P = {process};"))
            .exits(1)
            .says(&advice)
            .says("it.proof:1:");
        check(format!(
            "proc P = {process} + a.Q; proc Q = b;\ntheorem g: P = P by aci;"
        ))
        .exits(1)
        .says(&advice)
        .says("failed    g")
        .says("it.proof:1:");
        ccsp(&["prove", &format!("{process} = {process}")])
            .exits(2)
            .says(&advice);
        Folder::new()
            .repl(&format!("proc P = {process};\n"))
            .says(&advice);
    }
    ccsp(&["equiv", "send", "send", "--env", "sned"])
        .exits(2)
        .says("did you mean `send`?");
}

#[test]
fn a_probable_typo_fails_its_item_and_quotes_confirm_it() {
    let lock = "proc Lock = sum{i in 1..2}(take(i).free(i).Lock);\n";
    for (item, typo, quoted) in [
        (
            "property p: Lock |= always [tkae(1)]false;",
            "tkae",
            "\"tkae\"",
        ),
        (
            "property p: Lock |= always [tkae(_)]false;",
            "tkae",
            "\"tkae\"",
        ),
        ("refute p: a·tau·b = a.b;", "a·tau·b", "\"a·tau·b\""),
        ("refute p: ﬁll = fill;", "ﬁll", "\"ﬁll\""),
    ] {
        check(format!("{lock}{item}"))
            .exits(1)
            .says("failed    p")
            .says(quoted);
        check(format!("{lock}{}", item.replace(typo, quoted))).exits(0);
    }
    check("const size = 1; theorem p: a = b if szie = 0 by aci; theorem q: a = b by p;")
        .says("failed    p")
        .says("0 proved");
}

#[test]
fn plain_uses_stay_quiet() {
    for process in [
        "hide{h}(a)",
        "hide{c1}(c2)",
        "hide{send1, send2}(send1)",
        "enter1 ||{enter1} enter2",
        "a ||{a, b} 0",
        "größe.сок",
        "a.aut + b",
        "hide{send}(rename{send->sent}(send) || send)",
        "hide{send}(send || rename{send->sent}(send))",
        "hide{\"sned\"}(send)",
    ] {
        assert_eq!(ccsp(&["lts", process]).exits(0).err, "", "{process}");
    }
    let proof = ccsp(&["prove", "hide{send}(send.sent.send) = tau.sent"])
        .exits(0)
        .out;
    Folder::with("it.proof", proof)
        .ccsp(&["check", ".", "--deny-warnings"])
        .exits(0);
    assert_eq!(
        ccsp(&["holds", "a ||{bad} bad", "[a][bad]false"])
            .exits(0)
            .err,
        ""
    );
}

#[test]
fn a_formula_is_held_against_the_actions_of_its_process() {
    ccsp(&["holds", "enter1.b", "[enter_1]false"])
        .exits(2)
        .says("<formula>:1:2")
        .says("did you mean `enter1`?");
    ccsp(&["holds", "a", "[true]false"])
        .exits(2)
        .says("the process has no action `true`");
    ccsp(&["holds", "hide{a}(a)", "[t{a}]false"])
        .exits(0)
        .says("no action `a`");
    Folder::with("it.aut", "des (0,1,2)\n(0,\"put(1)\",1)")
        .ccsp(&["holds", "it.aut", "[put]false"])
        .says("did you mean `put(_)`?");
    ccsp(&["holds", "put(1, 2)", "[\"put(1,2)\"]false"]).says("their spaces differ");
}

#[test]
fn names_that_are_not_what_they_seem() {
    let folder = Folder::with("a.aut", "des (0,0,1)");
    folder
        .ccsp(&["equiv", "hide{h}(b.a.aut)", "b"])
        .says("`a.aut` is read as actions here");
    folder.write("lib.proof", "proc P = a;");
    folder.write(
        "it.proof",
        "var P;\nimport \"lib.proof\";\nrefute g: P = a;",
    );
    folder
        .ccsp(&["check", "it.proof"])
        .exits(1)
        .says("`var P` hides the process")
        .says("it.proof:2:8");
    for (name, like) in [
        ("s\u{435}nd", "send"),
        ("\u{445}", "x"),
        ("\u{430}", "a"),
        ("se\u{200d}nd", "send"),
        ("\u{ff42}", "b"),
    ] {
        check(format!("refute g: {name} = a;"))
            .exits(1)
            .says(&format!("looks like `{like}`"));
    }
}

#[test]
fn warnings_can_be_denied() {
    let folder = Folder::with("it.proof", "theorem g: show(\"a, b\") = show(a, b) by aci;");
    folder.ccsp(&["check", "."]).exits(0);
    folder
        .ccsp(&["check", ".", "--deny-warnings"])
        .exits(1)
        .says("loses its quotes");
    folder
        .ccsp(&["check", ".", "--deny-warnings", "--format", "junit"])
        .exits(1)
        .says("failures=\"1\"");
}

/// Files, each with the message for its slip.
const SLIPS: &[(&str, &str)] = &[
    (
        "proc Pre(x) = x.a; theorem g: hide{b}(Pre(x)) = Pre(x) by auto;",
        "`x` is one symbol here, and not a variable",
    ),
    (
        "var p; proc Pre(q) = q.a; theorem g: Pre(p) = Pre(p) by aci;",
        "`p` is one symbol here, and not a variable",
    ),
    (
        "proc Do(v) = v.end; theorem g: Do(alpha) = Do(alpha) by aci;",
        "`alpha` is one symbol",
    ),
    (
        "proc Pre(v) = v.a; proc Loop = <x | x = b.Pre(x)>;",
        "not the recursion variable",
    ),
    (
        "proc Ch(d) = [d = nil] drop + [d != nil] out(d); theorem g: Ch(d) = out(d) by auto;",
        "`d` is one symbol here, and does not stand for every value",
    ),
    (
        "proc Ch(d) = [d = nil] drop + [d != nil] out(d); theorem g: Ch(v) = out(v) by auto;",
        "`v` is one symbol",
    ),
    (
        "proc Lock(held) = [hled != 0] busy + [held = 0] take.Lock(1); \
         theorem g: Lock(0) = busy + take.busy by auto;",
        "did you mean `held`?",
    ),
    (
        "proc Lock(held) = [owner in 1..2] busy;",
        "`owner` is no parameter or constant here",
    ),
    (
        "proc Lock(mode) = [mdoe = fast] go + [mdoe != fast] wait;",
        "did you mean `mode`?",
    ),
    (
        "proc Echo(value) = out(vaule).Echo(value);",
        "did you mean `value`?",
    ),
    (
        "const Most = 2; proc Up(n) = [n != most] a;",
        "did you mean `Most`?",
    ),
    ("proc Up(n) = [n < limit] a;", "a symbol cannot stand here"),
    (
        "proc Buf = sum{d in 0..1}(get(d).Full); proc Full = put(d).Buf;",
        "binds `d` does not reach this place",
    ),
    (
        "proc Gap(n) = [abs(n) = 1] near + [abs(n) != 1] far; theorem g: Gap(-1) = far by auto;",
        "there is no function `abs`",
    ),
    (
        "proc Sign(n) = [parity(n) = even] a;",
        "there is no function `parity`",
    ),
    ("proc Show(q) = out(lne(q));", "did you mean `len`?"),
    (
        "proc Show(n) = out(mod(n, 2));",
        "there is no function `mod`",
    ),
    (
        "proc Vote(v) = [v != yse] abort + [v = yes] commit; \
         theorem g: Vote(yes) = abort + commit by auto;",
        "nothing ever makes the symbol `yse`",
    ),
    (
        "proc Vote(v) = [v in {yes, aye}] commit; proc All = Vote(yes);",
        "nothing ever makes the symbol `aye`",
    ),
    (
        "proc Box(n) = item(n).Bxo(n + 1) + [n > Limt] stop;",
        "did you mean `Box`?",
    ),
    (
        "proc Box(n) = item(n).Bxo(n + 1) + [n > Limt] stop;",
        "no constant `Limt`",
    ),
    (
        "proc Box(n) = [n > 5] Box(n, 1) + a; proc One = Box(1);",
        "`Box` takes 1 argument",
    ),
    ("proc Box(n) = hide{Wires}(a(n));", "no constant `Wires`"),
    (
        "theorem g: sum{i in 1..2, i in 5..6}(e(i)) = 0 by aci;",
        "is read as a filter",
    ),
    (
        "proc P(i) = sum{j in 1..2, i in 5..6}(e(j));",
        "hides the outer one",
    ),
    (
        "theorem g: [{1} in {{1}, {2}}] yes = 0 by aci;",
        "become members of the set around it",
    ),
    (
        "const A = {1}; const B = {2}; theorem g: [A in {A, B}] yes = 0 by aci;",
        "a member of no set",
    ),
    (
        "theorem g: show(\"a, b\") = show(a, b) by aci;",
        "loses its quotes",
    ),
    (
        "proc S(v) = show(v); theorem g: S(\"1\") = S(1) by aci;",
        "loses its quotes",
    ),
    (
        "proc Clock = tick.clock; theorem g: Clock = tick.clock by aci;",
        "did you mean `Clock`?",
    ),
    (
        "proc Work = work.Rest; proc Rest = rest.work;",
        "did you mean `Work`?",
    ),
    ("proc Up(n) = [n < 2] inc.up(n + 1);", "did you mean `Up`?"),
    (
        "proc S(i) = take(i).S(i); property p: S(1) |= always [take(j)]false;",
        "nothing binds `j`",
    ),
    (
        "proc Hide(x) = hide{sned}(x); property p: Hide(send) |= [tau]false;",
        "did you mean `send`?",
    ),
    (
        "proc Fwd(input, output) = input.ouptut.Fwd(input, output);",
        "did you mean `output`?",
    ),
    (
        "proc Fwd(i, o) = i.o.Fwd(i, o); property p: Fwd(input, output) |= always [ouptut]false;",
        "did you mean `output`?",
    ),
    ("refute r: τ_I(a) = tau;", "`hide{a}(P)`"),
    (
        "proc P = sum{i in [1..3]}(a(i));",
        "a range has no brackets",
    ),
    ("proc P = <loop | loop = a.lopo>;", "did you mean `loop`?"),
];

/// The slips that no result depends on, or that are valid on purpose.
const WARNINGS: [&str; 9] = [
    "a symbol cannot stand here",
    "did you mean `Box`?",
    "no constant `",
    "`Box` takes 1 argument",
    "is read as a filter",
    "hides the outer one",
    "become members of the set around it",
    "a member of no set",
    "loses its quotes",
];

#[test]
fn a_slip_in_a_model_gets_a_message_that_says_how_it_was_read() {
    for (model, message) in SLIPS {
        let is_warning = WARNINGS.iter().any(|it| message.starts_with(it));
        let folder = Folder::with("it.proof", model);
        folder
            .ccsp(&["check", "it.proof"])
            .exits(if is_warning { 0 } else { 1 })
            .says(message)
            .says("it.proof:1:");
        folder
            .ccsp(&["check", "it.proof", "--deny-warnings"])
            .exits(1);
    }
}

#[test]
fn models_without_a_slip_stay_quiet() {
    for model in [
        "proc Ch(d) = [d = nil] drop + [d != nil] out(d); theorem g: Ch(\"d\") = out(d) by auto;",
        "proc Ch(d) = [d = nil] drop + [d != nil] out(d); theorem g: Ch(red) = out(red) by auto;",
        "const Keys = {x, y}; proc Reg(k) = read(k).Reg(k); \
         theorem g: Reg(x) = read(x).Reg(x) by auto;",
        "proc Reg(k) = read(k).Reg(k); proc Memory = Reg(x) || Reg(y);",
        "proc Cell(i, o) = i.o.Cell(i, o); proc Two = Cell(i, m) ||{m} Cell(m, o);",
        "proc Lamp(s) = [s = on] dim.Lamp(off) + [s = off] lit.Lamp(on); proc Start = Lamp(off);",
        "proc Slot(v) = [v != none] get(v).Slot(none) + [v = none] put.Slot(1);",
        "proc Vote(v) = [v = yes] commit + [v = no] abort;",
        "proc Vote(v) = [v != \"yse\"] abort; proc All = Vote(yes);",
        "const Mode = fast; proc P = [Mode = fast] a + [Mode = slow] b;",
        "proc Up(n) = [n < Most] inc.Later(n); const Most = 2; proc Later(n) = Up(n + 1);",
        "proc Up(n) = [n < most] inc; const most = 2;",
        "const Wires = {size(_)}; proc P = hide{Wires, {b, c}}(size(1).b.c);",
        "const Wires = {size(1)}; proc P = hide{Wires}(size(1).b);",
        "proc P(n) = hide{c2(_)}(c1(0) + sum{i in 1..n}(c2(i))); proc Q = P(0);",
        "proc Timeout(x, y) = x + t.y; proc Source = sum{b in 0..1}(send(b)); \
         theorem g: Timeout(a, b) = a + t.b by aci;",
        "proc Buf(data) = get(data).Buf(data); proc Sender = send(data).Sender;",
        "const Some = {0..2, 7}; proc P = sum{i in Some, i != 1}(a(i));",
        "proc Stop = stop; proc Go = go.Stop + halt.stop;",
        "proc Clock = tick.clock.0; proc A = b.a;",
        "proc Tea = tea.0; proc Machine = coin.tea;",
        "proc P = show(\"Ada L\", pair(a, b), [1, 2]);",
    ] {
        let ran = Folder::with("it.proof", model).ccsp(&["check", "it.proof", "--deny-warnings"]);
        assert_eq!(ran.err, "", "{model}");
    }
}

#[test]
fn a_property_may_combine_known_symbols_anew() {
    check("proc P = login(alice).P + deny(bob).P; property p: P |= always [login(bob)]false;")
        .exits(0);
}

#[test]
fn an_error_is_not_repeated_as_a_warning() {
    let ran = check("proc Box(n) = item(n).Bxo(n + 1); theorem g: Box(0) = 0 by auto;").exits(2);
    assert!(!ran.err.contains("warning"), "{}", ran.err);
}

#[test]
fn questions_and_the_repl_report_slips_too() {
    let model = "proc Vote(v) = [v != yse] abort + [v = yes] commit;\nproc Pre(x) = x.a;\n";
    let folder = Folder::with("it.proof", model);
    folder
        .ccsp(&["prove", "--load", "it.proof", "Pre(x) = Pre(x)"])
        .exits(2)
        .says("`x` is one symbol");
    folder
        .ccsp(&["lts", "--load", "it.proof", "Vote(yes)"])
        .exits(2)
        .says("did you mean `yes`?");
    folder
        .repl(&format!("{model}Vote(yes) = abort + commit\n"))
        .says("did you mean `yes`?");
    folder
        .repl("proc Clock = tick.clock;\n")
        .says("did you mean `Clock`?");
    assert!(
        !folder
            .repl("proc Up(n) = a.Later(n);\nproc Later(n) = b.Up(n);\n")
            .err
            .contains("warning")
    );
}
