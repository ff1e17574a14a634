import Ccsp.Checker.Results
import Ccsp.Paper.Table3
import Ccsp.Beyond.Loops

/-!
# The laws of `axioms/`

Each entry states a law as `axioms/table3.axioms` or `axioms/beyond.axioms` does, and carries its
proof. `ccsp-recheck --laws` prints this table, and a test holds that against those two files.

A law with a `where` has a `Schema`, which says how `Checker/Axioms.lean` deals with it.
-/

namespace Ccsp.Checker

open Term

inductive Schema where
  /-- The equation is all that there is to the law. -/
  | plain
  /-- The right side is the sum of the left side's steps. -/
  | sumOfSteps
  | tBranching
  | rdp
  | thetaIdle
  /-- It has premises, and so is a rule of its own. -/
  | rule
  deriving DecidableEq

structure Law where
  name : String
  theories : List Theory := [.reactive, .tbranching, .concrete, .strongReactive, .strong]
  left : Term
  right : Term
  conditions : Conditions := []
  schema : Schema := .plain
  /-- The words after `where`. -/
  proviso : Option String := none
  sound : schema = .plain → ∀ th ∈ theories, Holds th conditions left right := by
    intro plain; cases plain

namespace Law

abbrev x := var "x"
abbrev y := var "y"
abbrev z := var "z"
abbrev alpha := Action.var "alpha"
abbrev beta := Action.var "beta"
abbrev set (name : String) := SetTerm.of [] [name]
abbrev R := Renaming.var "R"
scoped infixl:65 " +++ " => Term.sum
scoped infixr:70 " ⬝ " => Term.pre

@[simp] theorem visibles_set {ρ name} : (set name).visibles ρ = ρ.set name := by
  ext a; simp [SetTerm.visibles]

theorem in_or {α : Act} {L U : ActionSet} : α.In (fun a => L a ∨ U a) ↔ α.In L ∨ α.In U := by
  cases α <;> simp

/-- Brings a law of this table into the form of `Paper/Table3.lean`, and applies the theorem. -/
local macro "from " law:term : tactic => `(tactic| (
  intro _ th theory ρ valid meets
  simp at meets theory ⊢
  apply $law <;> (try simp only [in_or]) <;> grind [Theory.elides]))

def tBranchingLeft := alpha ⬝ (.timeout ⬝ (x +++ y) +++ x)
def tBranchingRight := alpha ⬝ (x +++ y)

def table3 : List Law := [
  { name := "assoc"
    left := x +++ (y +++ z), right := x +++ y +++ z
    sound := by from Table3.assoc },
  { name := "comm", left := x +++ y, right := y +++ x, sound := by from Table3.comm },
  { name := "idem", left := x +++ x, right := x, sound := by from Table3.idem },
  { name := "unit", left := x +++ nil, right := x, sound := by from Table3.unit },

  { name := "hide_zero"
    left := hide (set "I") nil, right := nil
    sound := by from Table3.hide_zero },
  { name := "hide_sum"
    left := hide (set "I") (x +++ y), right := hide (set "I") x +++ hide (set "I") y
    sound := by from Table3.hide_sum },
  { name := "hide_keep"
    left := hide (set "I") (alpha ⬝ x), right := alpha ⬝ hide (set "I") x
    conditions := [.member alpha false (set "I")]
    sound := by from Table3.hide_keep },
  { name := "hide_tau"
    left := hide (set "I") (alpha ⬝ x), right := .tau ⬝ hide (set "I") x
    conditions := [.member alpha true (set "I")]
    sound := by from Table3.hide_tau },

  { name := "rename_zero"
    left := rename R nil, right := nil
    sound := by from Table3.rename_zero },
  { name := "rename_sum"
    left := rename R (x +++ y), right := rename R x +++ rename R y
    sound := by from Table3.rename_sum },
  { name := "rename_tau"
    left := rename R (.tau ⬝ x), right := .tau ⬝ rename R x
    sound := by from Table3.rename_tau },
  { name := "rename_t"
    left := rename R (.timeout ⬝ x), right := .timeout ⬝ rename R x
    sound := by from Table3.rename_t },
  { name := "rename_action", schema := .sumOfSteps
    left := rename R (alpha ⬝ x), right := z
    conditions := [.member alpha false (.of [.tau, .timeout])]
    proviso := "z is the sum of b.rename{R}(x) over all b that R renames alpha to" },

  { name := "expansion", schema := .sumOfSteps
    left := par (set "S") x y, right := z
    proviso := "x and y are sums of prefixes, and z is the sum of: alpha.(x' ||{S} y) for each \
      alpha.x' in x with alpha notin S; beta.(x ||{S} y') for each beta.y' in y with beta notin S; \
      and alpha.(x' ||{S} y') for each alpha.x' in x and alpha.y' in y with alpha in S" },

  { name := "branching", theories := [.reactive, .tbranching, .concrete]
    left := alpha ⬝ (.tau ⬝ (x +++ y) +++ x), right := alpha ⬝ (x +++ y)
    sound := by from Table3.branching },
  { name := "t_branching", theories := [.reactive, .tbranching], schema := .tBranching
    left := tBranchingLeft, right := tBranchingRight
    proviso := "y is a sum of time-outs t.y1 + ... + t.yn, or 0" },
  { name := "tau_t_branching", theories := [.reactive, .tbranching, .concrete]
    left := alpha ⬝ (.tau ⬝ (x +++ y) +++ .timeout ⬝ (x +++ y) +++ x), right := alpha ⬝ (x +++ y)
    sound := by from Table3.tau_t_branching },

  { name := "rdp", schema := .rdp, left := x, right := z
    proviso := "x is a recursion <y | S>, and z is the right side of y's equation with <w | S> for \
      each variable w of S" },
  { name := "rsp", schema := .rule, left := x, right := y
    proviso := "x and y are values for the same variable in two solutions of a guarded \
      specification, none of whose variables lies under hide" },

  { name := "theta_idle", schema := .thetaIdle
    left := theta (set "L") (set "U") x, right := x
    proviso := "x is a sum of prefixes alpha.y, each with alpha notin L + {tau}" },
  { name := "theta_block"
    left := theta (set "L") (set "U") (x +++ alpha ⬝ y +++ beta ⬝ z)
    right := theta (set "L") (set "U") (x +++ alpha ⬝ y)
    conditions :=
      [.member alpha true (.of [.tau] ["L"]), .member beta false (.of [.tau] ["L", "U"])]
    sound := by from Table3.theta_block },
  { name := "theta_split"
    left := theta (set "L") (set "U") (x +++ alpha ⬝ y +++ beta ⬝ z)
    right := theta (set "L") (set "U") (x +++ alpha ⬝ y) +++ theta (set "L") (set "U") (beta ⬝ z)
    conditions := [.member alpha true (.of [.tau] ["L"]), .member beta true (.of [.tau] ["L", "U"])]
    sound := by from Table3.theta_split },
  { name := "theta_prefix"
    left := theta (set "L") (set "U") (alpha ⬝ x), right := alpha ⬝ x
    conditions := [.member alpha false (.of [.tau])]
    sound := by from Table3.theta_prefix },
  { name := "theta_tau"
    left := theta (set "L") (set "U") (.tau ⬝ x), right := .tau ⬝ theta (set "L") (set "U") x
    sound := by from Table3.theta_tau },

  { name := "psi_skip"
    left := psi (set "X") (x +++ alpha ⬝ y), right := psi (set "X") x +++ alpha ⬝ y
    conditions := [.member alpha false (.of [.tau, .timeout] ["X"])]
    sound := by from Table3.psi_skip },
  { name := "psi_preempt"
    left := psi (set "X") (x +++ alpha ⬝ y +++ .timeout ⬝ z), right :=
      psi (set "X") (x +++ alpha ⬝ y)
    conditions := [.member alpha true (.of [.tau] ["X"])]
    sound := by from Table3.psi_preempt },
  { name := "psi_split"
    left := psi (set "X") (x +++ alpha ⬝ y +++ beta ⬝ z)
    right := psi (set "X") (x +++ alpha ⬝ y) +++ beta ⬝ z
    conditions := [.member alpha true (.of [.tau] ["X"]), .member beta true (.of [.tau] ["X"])]
    sound := by from Table3.psi_split },
  { name := "psi_prefix"
    left := psi (set "X") (alpha ⬝ x), right := alpha ⬝ x
    conditions := [.member alpha false (.of [.timeout])]
    sound := by from Table3.psi_prefix },
  { name := "psi_timeouts", schema := .sumOfSteps
    left := psi (set "X") x, right := z
    proviso := "x is a sum of time-outs t.y, or 0, and z is the sum of t.theta{X}(y)" },

  { name := "raa", theories := [.reactive, .concrete, .strongReactive], schema := .rule
    left := x, right := y
    proviso := "psi{X}(x) = psi{X}(y) for a set variable X that occurs nowhere else" }]

/-- `⟨x | x = body⟩` -/
abbrev loop (body : Term) := (Op.recursion 0).on (.of #[body])

def beyond : List Law := [
  { name := "t_loop", theories := [.reactive, .tbranching]
    left := alpha ⬝ loop (.timeout ⬝ bound 0 0 +++ y), right := alpha ⬝ y
    sound := fun _ th theory ρ valid _ => by
      simpa using Beyond.t_loop (y := ρ.process "y") (by grind [Theory.elides]) (valid _)
        (by simp) },
  { name := "tau_loop", theories := [.reactive, .tbranching, .concrete]
    left := alpha ⬝ loop (.tau ⬝ bound 0 0 +++ .tau ⬝ y +++ z), right := alpha ⬝ (.tau ⬝ y +++ z)
    sound := fun _ th theory ρ valid _ => by
      simpa using Beyond.tau_loop (y := ρ.process "y") (z := ρ.process "z")
        (by grind [Theory.elides])
        (valid _) (valid _) (by simp) },
  { name := "bisim", schema := .rule, left := x, right := y
    proviso := "x and y are a pair of a bisimulation: the theory's own if they are closed, and a \
      strong one if they have variables" }]

def all : List Law :=
  table3 ++ beyond

end Law

end Ccsp.Checker
