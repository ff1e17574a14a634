import Ccsp.Checker.Colouring
import Ccsp.Checker.Covers
import Ccsp.Checker.FamilyRsp

/-!
# One step of a certificate

A theorem may be used in any theory that its own implies. `tbranching` does not imply `reactive`, so
a theorem gets from the one to the other only if its whole derivation is checked again there. That
is done in `Checker/Recheck.lean`, and needs no proof of its own.
-/

namespace Ccsp.Checker

variable {th : Theory} {C : Setting}

/-- The premise in this setting, which must have all that it assumes. -/
def Theorem.use (premise : Theorem) (C : Setting) : M (Derived C) := do
  let ⟨D, derived⟩ := premise
  spend (D.conditions.length + D.hypotheses.length + D.inductions.size)
  let ⟨implies⟩ ←
    ensure (D.theory.implies C.theory) "a premise is of a theory that does not imply this one"
  let ⟨conditions⟩ ← ensure (D.conditions = C.conditions ∨ ∀ c ∈ D.conditions, c ∈ C.conditions)
    "a premise has other conditions"
  let ⟨hypotheses⟩ ← ensure (D.hypotheses = [] ∨ D.theory = C.theory ∧ D.hypotheses = C.hypotheses)
    "a premise has other hypotheses"
  let ⟨inductions⟩ ←
    ensure (D.inductions = .none ∨ D.theory = C.theory ∧ D.inductions = C.inductions)
    "a premise has other hypotheses"
  return ⟨derived.left, derived.right, fun ρ valid admits =>
    (derived.holds ρ valid ⟨by have := admits.conditions; grind [Meets],
      by have := admits.hypotheses; grind,
      by have := admits.inductions; grind [Inductions.Hold]⟩).coarsen implies⟩

/-- A premise of `strong` that assumes nothing. -/
def Theorem.strong (premise : Theorem) : M (Proved .strong []) := do
  let ⟨left, right, holds⟩ ← premise.use { theory := .strong }
  return ⟨left, right, fun ρ valid meets => holds ρ valid ⟨meets, nofun, trivial⟩⟩

def Op.arity : Op → Nat
  | .nil | .var _ | .bound .. | .recursion _ | .call .. | .instance_ .. => 0
  | .pre _ | .hide _ | .rename _ | .theta .. | .psi _ | .guard _ => 1
  | .sum | .par _ => 2

/-- Theorem `thm:congruence`, for the operators. -/
theorem Op.rooted (op : Op) (hasArguments : op.arity ≠ 0) {ρ f g} (h : ∀ i, Rooted th (f i) (g i)) :
    Rooted th (op.apply ρ f) (op.apply ρ g) :=
  match op, hasArguments with
  | .pre _, _ => .pre (h 0).bisim
  | .sum, _ => (h 0).sum (h 1)
  | .par _, _ => (h 0).par (h 1)
  | .hide _, _ => (h 0).hide
  | .rename _, _ => (h 0).rename
  | .theta .., _ => (h 0).theta
  | .psi _, _ => (h 0).psi
  | .guard _, _ => by simp only [apply]; split; exact h 0; exact .refl

/-- Two prefixes may have any actions that the conditions make equal. -/
def checkSameOperator (Γ : Conditions) :
    (a b : Op) → M (Proof (∀ ρ, Meets ρ Γ → ∀ args, a.apply ρ args = b.apply ρ args))
  | .pre α, .pre β => do
    if h : α = β then return ⟨by simp [h]⟩
    let ⟨equal⟩ ← checkEntails Γ (.member α true (.of [β]))
    return ⟨fun ρ meets _ => by simpa [eq_comm] using equal ρ meets⟩
  | a, b => do
    let ⟨same⟩ ← ensure (a = b) "the two sides have different operators"
    return ⟨by simp only [same, implies_true]⟩

def congruenceRule (left right : Term) (premises : Array (Derived C)) : M (Derived C) := do
  _ ← ensure (premises.size = left.op.arity) "it does not have one premise for each argument"
  let different := "the two sides have different operators"
  if left.op.arity = 0 then
    let ⟨same⟩ ← checkSame left right different
    return ⟨left, right, fun ρ valid _ => (same ρ valid).rooted⟩
  let ⟨lefts, isLefts⟩ ← (Args.of (premises.map (·.left))).share
  let ⟨rights, isRights⟩ ← (Args.of (premises.map (·.right))).share
  have equal i : C.Gives (lefts.get i) (rights.get i) := by
    simp only [isLefts, isRights, Args.get_of, Array.getElem?_map]
    cases premises[i]? with
    | none => exact fun _ _ _ => .refl
    | some premise => exact premise.holds
  let op := left.op
  let ⟨notRecursion⟩ ← ensure (op.arity ≠ 0) different
  let ⟨same⟩ ← checkSameOperator C.conditions op right.op
  return ⟨op.on lefts, right.op.on rights, fun ρ valid admits => by
    rw [Op.eval_on, Op.eval_on, ← same ρ admits.conditions]
    exact op.rooted notRecursion (equal · ρ valid admits)⟩

/-- From the equation with a condition, and the equation with its negation. -/
def casesRule (c : Condition) (yes no : Theorem) : M (Derived C) := do
  let .member α isMember S := c | refuse "it can split only on a condition on an action"
  let case (isMember : Bool) := { C with conditions := .member α isMember S :: C.conditions }
  let yes ← yes.use (case isMember)
  let ⟨no⟩ ← (← no.use (case !isMember)).expect yes.left yes.right
  return ⟨yes.left, yes.right, fun ρ valid admits => by
    have := yes.holds ρ valid; have := no ρ valid
    simp only [case, Setting.admits_iff, meets_cons, Condition.eval] at *
    grind⟩

/-- From `psi{X}(E) = psi{X}(F)`, where `X` occurs nowhere else, conclude `E = F`. -/
def raaRule (premise : Derived C) : M (Derived C) := do
  let ⟨environments⟩ ←
    ensure C.theory.hasEnvironments "the theory does not have reactive approximation"
  let form := "the premise must be `psi{X}(E) = psi{X}(F)` for a set variable X"
  let X := match premise.left.op with
    | .psi S => S.variables.headD ""
    | _ => ""
  let ⟨ops⟩ ← ensure (premise.left.op = .psi (Law.set X) ∧ premise.right.op = .psi (Law.set X)) form
  let isX : Variables := fun kind name => kind = .set && name = X
  let ⟨new⟩ ← checkAvoid isX [premise.left.arg 0, premise.right.arg 0]
  let ⟨newInSetting⟩ ← C.checkAvoids isX
  return ⟨premise.left.arg 0, premise.right.arg 0, fun ρ valid admits =>
      Table3.raa environments fun environment => by
    let ρ' := { ρ with set := fun name => if name = X then environment else ρ.set name }
    have agree : Agree isX ρ ρ' := by constructor <;> simp +contextual [ρ', isX, Valuation.value]
    have := premise.holds ρ' valid (newInSetting agree admits)
    rw [new _ (by simp) agree, new (premise.right.arg 0) (by simp) agree]
    simpa [premise.left.eval_of ops.1, premise.right.eval_of ops.2, ρ'] using this⟩

def infer {objects} (table : Table objects) (C : Setting) (rule : Rule) (premises : Array Theorem) :
    M (Derived C) := do
  let term (place : Ref) : M Term := return (← table.term place).val
  let pairs (places : List (Ref × Ref)) :=
    places.mapM fun (left, right) => return (← term left, ← term right)
  let all : Unit → M (Array (Derived C)) := fun _ => premises.mapM (·.use C)
  match rule, premises.toList with
  | .law name values, [] =>
    let some law := Law.all.find? (·.name = name)
      | throw (.damaged s!"there is no axiom {name.quote}")
    Proved.derived <$> law.instance (← table.values values)
  | .reflexivity t, [] =>
    let t ← term t
    return ⟨t, t, fun _ _ _ => .refl⟩
  | .symmetry, [premise] =>
    let premise ← premise.use C
    return ⟨premise.right, premise.left, premise.holds.symm⟩
  | .transitivity, [first, second] =>
    let first ← first.use C
    let second ← second.use C
    let ⟨middle⟩ ← expect first.right second.left
    return ⟨first.left, second.right, (first.holds.trans middle).trans second.holds⟩
  | .aci left right, [] =>
    let left ← term left
    let right ← term right
    let ⟨same⟩ ← checkSame left right "the two sides are not equal by the laws of choice"
    return Proved.derived ⟨left, right, same.holds⟩
  | .congruence left right, _ => congruenceRule (← term left) (← term right) (← all ())
  | .recursion left right ours theirs, _ =>
    recursionRule (← term left) (← term right) ours theirs (← all ())
  | .instantiate values, [premise] => premise.derived.instantiate (← table.values values) []
  | .hypothesis index, [] =>
    C.assumed[index]?.elim (refuse "the context has no such hypothesis") pure
  | .discharge, premise :: proofs => premise.derived.instantiate {} (← proofs.mapM (·.use C))
  | .cases c, [yes, no] => casesRule (← table.condition c) yes no
  | .vacuous left right, [] =>
    let some ⟨never⟩ ← contradictory? C.conditions | refuse "the conditions can be met"
    return Proved.derived ⟨← term left, ← term right, fun ρ _ meets => (never ρ meets).elim⟩
  | .rsp spec index, _ => rspRule (← table.specification spec) index (← all ())
  | .raa, [premise] => raaRule (← premise.use C)
  | .colouring left right colours, _ =>
    Proved.derived <$>
      colouringRule (← premises.mapM (·.strong)) _ _ (← term left) (← term right) colours
  | .pairs places, [] => Proved.derived <$> pairsRule _ (← pairs places) _
  | .bisimulation places, [] => Proved.derived <$> bisimulationRule _ _ (← pairs places)
  | .steps t, [] =>
    let t ← term t
    let ⟨sum, h⟩ ← t.headNormalForm C.conditions
    return Proved.derived ⟨t, sum, h _⟩
  | .guard t, [] => guardRule (← term t)
  | .split left right split, _ => splitRule table (← term left) (← term right) split premises
  | .induction left right u element, [base, step] =>
    inductionRule (← term left) (← term right) u element base step
  | .inductionHypothesis, [] => inductionHypothesisRule
  | .familyRsp family member measures, _ =>
    let measures ← measures.toArray.mapM fun place => return (← table.number place).val
    familyRspRule (← table.family family).val.2 member measures (← all ())
  | .covering left right isStrong root pairs, [] =>
    Proved.derived <$> coveringRule table _ _ (← term left) (← term right) isStrong root pairs
  | _, _ => throw (.damaged s!"this rule cannot have {premises.size} premises")

end Ccsp.Checker
