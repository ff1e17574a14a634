//! Each proof step, on what it accepts and what it refuses.

use crate::check;

#[track_caller]
fn accepts(claim: &str) {
    check(format!("{PRELUDE}theorem it: {claim}")).exits(0);
}

#[track_caller]
fn rejects(claim: &str, complaint: &str) {
    check(format!("{PRELUDE}theorem it: {claim}"))
        .exits(1)
        .says(complaint);
}

const PRELUDE: &str = "proc Clock = tick.Clock;\n\
    theorem priority: tau.x + t.y = tau.x by saturate;\n\
    theorem kept: hide{I}(alpha) = alpha if alpha notin I by saturate;\n";

#[test]
fn by_uses_its_names_anywhere_and_in_either_direction() {
    accepts("a.b + c.tau.d = a.tau.b + c.d by branching;");
    accepts("hide{a}(b + c + d + e) + f = f + hide{a}(b + d) + hide{a}(e + c) by hide_sum;");
    accepts(
        "hide{a}(b + c) + hide{b}(c + d) = hide{a}(b) + hide{a}(c) + hide{b}(c) + hide{b}(d) \
         by hide_sum;",
    );
    accepts("c + t.b + tau.a = tau.a + c by priority;");
    accepts("tau.a + t.b = tau.a + t.c by priority, priority;");
    accepts("<x | x = a.y, y = b.tau.x> = <z | w = b.z, z = a.w> by branching;");
    accepts("<x | x = a.tau.t.t.b.x> = <y | y = a.t.b.y> by t_branching, branching;");
    accepts(
        "<x | x = a.tau.y, y = b.z, z = c.w, w = d.x1, x1 = e.x> = <P | Q = b.R, P = a.Q, R \
         = c.S, S = d.T, T = e.P> by branching;",
    );
    accepts("<x | x = a.tau.x> = a.<x | x = a.x> by rdp, branching;");
    accepts("<x | x = a.y, y = b.x> = <x | y = b.x, x = a.y> by aci;");
    accepts("a.(tau.b || c) + c.(a.tau.b || 0) = a.b || c by expansion, branching;");
    accepts(
        "tau.(a || c) + t.(b || c) + c.((tau.a + t.b) || 0) = tau.a || c by expansion, priority;",
    );
    accepts(
        "theta{L}{U}(x + tau + beta.z) = theta{L}{U}(x + tau) if beta notin U + {tau} \
         by theta_block;",
    );
    accepts("a.(b + alpha.b) = a.b if alpha = tau by branching;");
    accepts("a.(x || b) + b.(a.x || 0) + c = c + a.x || b by hnf;");
}

#[test]
fn by_uses_nothing_else() {
    rejects(
        "a.tau.t.t.b = a.t.b by branching;",
        "`by branching, t_branching` proves it",
    );
    rejects(
        "tau.a + t.b = tau.a by branching;",
        "`by priority` proves it",
    );
    rejects("hide{I}(a) = a by kept;", "this step is false");
    rejects("t.t.b = t.b by t_branching;", "this step is false");
    rejects("tau.b = b by branching;", "needs a prefix in front");
    rejects(
        "theta{a}(tau) = tau by theta_prefix;",
        "the side condition `tau != tau`",
    );
    rejects("a.tau = a by brnaching;", "did you mean `branching`?");
    rejects("a = a by it;", "only what stands before it");
}

#[test]
fn saturation_reaches_inside_and_splits_cases() {
    accepts("c.(a + t.(a.b + tau.d)) || e = c.(a + t.d) || e by saturate;");
    accepts("x + a + t.(a.b + tau.d) = x + a + t.d by saturate;");
    accepts("<x | x = a.x + t.(a.b + tau.c.x)> = <y | y = a.y + t.c.y> by saturate;");
    accepts("hide{I}(alpha) + tau + alpha = tau + alpha by saturate;");
    accepts("<x | x = a.x + b.y> = <z | z = a.(a.z + b.y) + b.y> by saturate;");
    accepts("hide{b}(<x | x = a.b.x>) = <x | x = a.x> by saturate;");
    rejects("a.(x + y) = a.x + a.y by auto;", "this step is false");
}

#[test]
fn rw_counts_matches_in_reading_order() {
    let goal = "a.tau.b + c.tau.d = e.tau.f proof";
    rejects(
        &format!("{goal} rw branching; qed"),
        "goal: a.b + c.tau.d = e.tau.f",
    );
    rejects(
        &format!("{goal} rw branching at 2; qed"),
        "goal: a.tau.b + c.d = e.tau.f",
    );
    rejects(
        &format!("{goal} rw branching at 3; qed"),
        "goal: a.tau.b + c.tau.d = e.f",
    );
    rejects(
        &format!("{goal} rw branching at 4; qed"),
        "has only 3 matches",
    );
    rejects(
        &format!("{goal} rw branching with alpha := c; qed"),
        "goal: a.tau.b + c.d = e.tau.f",
    );
    rejects(
        &format!("{goal} rw branching with z := c; qed"),
        "has no variable `z`",
    );
    rejects("a = b proof rw branching; qed", "matches nowhere");
    rejects(
        "a + b + c = d proof rw assoc; qed",
        "`rw <- assoc;` does apply",
    );
    rejects("hide{a}(a) = tau proof rw hide_keep; qed", "side condition");
    rejects(
        "tau.a = tau.a + t.b proof rw <- priority; qed",
        "add `with y := ...`",
    );
    accepts("tau.a + c = c + tau.a + t.b proof rw <- priority with y := b; qed");
    accepts("a.(b + c) = a.(tau.(b + c) + b) proof rw <- branching with x := b; qed");
    accepts("<x | x = a.tau.x> = <y | y = a.y> proof rw branching; qed");
    accepts("tick.tick.Clock = Clock proof rw <- rdp; rw <- rdp; qed");
    accepts("x + y = y + x proof rw comm; qed");
}

#[test]
fn calc_runs_from_left_to_right() {
    accepts("b + a.tau = a + b proof calc a.tau + b = b + a by branching; qed");
    rejects(
        "a.tau = a proof calc a = a.tau by branching; qed",
        "must start with the left side",
    );
    rejects(
        "a.tau.tau = a proof calc a.tau.tau = a.tau by branching; qed",
        "must end with the right side",
    );
    rejects(
        "a.t.t.b = a.b proof calc a.t.t.b = a.t.b by t_branching = a.b by t_branching; qed",
        "differs from `a.t.b`",
    );
}

#[test]
fn a_lemma_belongs_to_its_goal_and_its_conditions() {
    accepts(
        "c.a.tau = c.a proof have h: x + a.tau = x + a proof cong; by aci; by branching; qed by h; \
         qed",
    );
    accepts("hide{a}(b) = b proof have h: hide{I}(b) = b if b notin I by kept; by h; qed");
    rejects(
        "a.tau + b.a.tau = a + b.a proof cong; have h: a.tau = a by branching; by h; by h; qed",
        "no axiom or theorem `h`",
    );
    rejects(
        "a + t.b = a proof raa X; cases a in X; \
         have h: psi{X}(a + t.b) = psi{X}(a) by psi_preempt; by h; by h; qed",
        "no axiom or theorem `h`",
    );
    rejects(
        "hide{I}(a) = hide{I}(a) if a notin I proof have g: hide{I}(a) = a by kept; \
         have h: hide{a}(a) = a by g; by aci; qed",
        "is false",
    );
}

#[test]
fn structural_steps_open_goals() {
    accepts("a.b = a.b.tau proof symm; cong; calc b.tau = b by branching; qed");
    accepts("<x | x = a.tau.x> = <y | y = a.y> proof cong; calc a.tau.x = a.x by branching; qed");
    accepts("hide{a}(a + x) = tau.hide{a}(0) + hide{a}(x) proof hnf; by aci; qed");
    accepts("a = a proof cases a in {a}; by aci; by aci; qed");
    accepts(
        "alpha.b + tau.b = tau.b if alpha in {tau, t} proof cases alpha = t; by priority; by aci; \
         qed",
    );
    rejects("a = a proof hnf; qed", "a goal is still open");
    rejects("a = a proof by aci; by aci; qed", "no goal is left");
    rejects("a.b = b.b proof cong; qed", "the same operator");
    rejects("psi{X}(a) = a proof raa X; by saturate; qed", "must be new");
    rejects("a = a if a in X proof raa X; by aci; qed", "must be new");
    rejects(
        "Clock = Clock proof rsp <x | x = tick.y, y = tick.x>; qed",
        "`y` needs a value on the left",
    );
    rejects(
        "Clock = a proof rsp <x | x = tick.x>; by rdp; by rdp; qed",
        "this step is false",
    );
}
