import Ccsp.Checker.Laws
import Ccsp.Checker.Steps

/-!
# Instances of theorems and of laws
-/

namespace Ccsp.Checker

/-- An equation that has been proved in a theory, under some conditions. -/
structure Proved (th : Theory) (Γ : Conditions) where
  left : Term
  right : Term
  holds : Holds th Γ left right

variable {th : Theory} {Γ Δ : Conditions}

/-- The context must imply the conditions `Δ`, with these values put in. -/
def Values.discharge (σ : Values) (Γ Δ : Conditions) :
    M (Proof (∀ ρ, Meets ρ Γ → Meets (σ.apply ρ) Δ)) := do
  σ.assignment.spendOn (Δ.tests.flatMap (·.sides))
  let ⟨each⟩ ← checkEach (fun c => checkEntails Γ (σ.onCondition c)) Δ
  return ⟨fun ρ meets c member => σ.eval_onCondition.mp (each c member ρ meets)⟩

def Proved.instantiate (general : Proved th Δ) (σ : Values) : M (Proved th Γ) := do
  let ⟨discharged⟩ ← σ.discharge Γ Δ
  let ⟨left, isLeft⟩ ← σ.onTerm general.left
  let ⟨right, isRight⟩ ← σ.onTerm general.right
  return ⟨left, right, fun ρ valid meets =>
    isLeft ρ ▸ isRight ρ ▸ general.holds _ (σ.apply_valid valid) (discharged ρ meets)⟩

/-- No proof needs this. It only refuses what the kernel refuses. -/
def checkPrefixes (t : Term) : M Unit := do
  for summand in (← t.summands).val do
    unless summand.op matches .pre _ do
      refuse "the side condition fails: it needs a sum of prefixes"

def checkTimeouts (Γ : Conditions) (t : Term) :
    M (Proof (∀ ρ : Valuation, ρ.Valid → Meets ρ Γ → ∀ α Z, Step (⟦t⟧ρ) α Z → α = .timeout)) := do
  checkPrefixes t
  let ⟨steps, has⟩ ← t.steps Γ
  let ⟨each⟩ ← checkEach (p := fun step => ∀ ρ, Meets ρ Γ → step.1.eval ρ = .timeout) (as := steps)
      fun step => do
    let .yes h ← areEqual Γ step.1 .timeout
      | refuse "the side condition fails: it needs a sum of time-outs"
    return ⟨h⟩
  return ⟨fun ρ valid meets α Z step => by have := (has valid meets α Z).mp step; grind⟩

def Law.instance (law : Law) (σ : Values) : M (Proved th Γ) := do
  let ⟨theory⟩ ← ensure (th ∈ law.theories) "the theory does not have this axiom"
  if plain : law.schema = .plain then
    return ← Proved.instantiate ⟨law.left, law.right, law.sound plain th theory⟩ σ
  _ ← σ.discharge Γ law.conditions
  let ⟨left, _⟩ ← σ.onTerm law.left
  match law.schema, op : left.op with
  | .sumOfSteps, _ =>
    left.arguments.forM checkPrefixes
    if left.op matches .psi _ then _ ← checkTimeouts Γ (left.arg 0)
    let ⟨right, h⟩ ← left.headNormalForm Γ
    return ⟨left, right, h th⟩
  | .tBranching, _ =>
    let ⟨elides⟩ ← ensure (th.elides .timeout) "the theory does not have this axiom"
    let ⟨left, isLeft⟩ ← σ.onTerm tBranchingLeft
    let ⟨right, isRight⟩ ← σ.onTerm tBranchingRight
    let ⟨rest, isRest⟩ ← σ.onTerm y
    let ⟨timeouts⟩ ← checkTimeouts Γ rest
    return ⟨left, right, fun ρ valid meets => by
      simpa [isLeft ρ, isRight ρ, isRest ρ, tBranchingLeft, tBranchingRight] using
        Table3.t_branching elides (timeouts ρ valid meets)⟩
  | .rdp, _ =>
    let ⟨right, h⟩ ← left.unfold
    return ⟨left, right, fun ρ valid _ =>
      have ⟨_, _, isLeft, isRight⟩ := h ρ valid
      isLeft ▸ isRight ▸ Table3.rdp⟩
  | .thetaIdle, .theta L _ =>
    checkPrefixes (left.arg 0)
    let ⟨_, has⟩ ← (left.arg 0).steps Γ
    let ⟨true, h⟩ ← idles ⟨left.arg 0, L⟩ has
      | refuse "the side condition fails: the process does not idle"
    return ⟨left, left.arg 0, fun ρ valid meets => by
      rw [left.eval_of op]; exact Table3.theta_idle ((h valid meets).mpr rfl)⟩
  | .rule, _ => refuse "this axiom has premises, so it has no instances"
  | _, _ => refuse "the left side does not have the form that this axiom needs"

end Ccsp.Checker
