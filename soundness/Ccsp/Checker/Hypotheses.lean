import Ccsp.Checker.Axioms

/-!
# Theorems with hypotheses

A hypothesis is an equation that is assumed of the values of the variables. It holds in the theory
of its theorem and in no finer one, so it can be met only in that same theory. A rule that gives
other values to some variables must leave those of the hypotheses alone.
-/

namespace Ccsp.Checker

variable {C : Setting} {a b c : Term}

def Setting.Gives (C : Setting) (left right : Term) : Prop :=
  ∀ ρ : Valuation, ρ.Valid → C.Admits ρ → Rooted C.theory (⟦left⟧ρ) (⟦right⟧ρ)

theorem Setting.Gives.symm (h : C.Gives a b) : C.Gives b a :=
  fun ρ valid admits => (h ρ valid admits).symm

theorem Setting.Gives.trans (h : C.Gives a b) (h' : C.Gives b c) : C.Gives a c :=
  fun ρ valid admits => (h ρ valid admits).trans (h' ρ valid admits)

/-- An equation that has been proved in a setting. -/
structure Derived (C : Setting) where
  left : Term
  right : Term
  holds : C.Gives left right

structure Theorem where
  setting : Setting
  derived : Derived setting

/-- What needs no hypotheses holds with them too. -/
def Proved.derived (proved : Proved C.theory C.conditions) : Derived C :=
  ⟨proved.left, proved.right, fun ρ valid admits => proved.holds ρ valid admits.conditions⟩

def Setting.assumed (C : Setting) : List (Derived C) :=
  C.hypotheses.attach.map fun ⟨h, member⟩ =>
    ⟨h.1, h.2, fun _ _ admits => admits.hypotheses h member⟩

/-- The two terms are equal by `aci`. Under conditions that nothing meets, any two will do. -/
def expect (found wanted : Term) : M (Proof (C.Gives found wanted)) := do
  if let some ⟨same⟩ ← same? found wanted then return ⟨fun ρ valid _ => (same ρ valid).rooted⟩
  let some ⟨never⟩ ← contradictory? C.conditions
    | refuse "a premise is not the equation that the rule needs"
  return ⟨fun ρ _ admits => (never ρ admits.conditions).elim⟩

def Derived.expect (premise : Derived C) (left right : Term) : M (Proof (C.Gives left right)) := do
  let ⟨before⟩ ← Checker.expect left premise.left
  let ⟨after⟩ ← Checker.expect premise.right right
  return ⟨(before.trans premise.holds).trans after⟩

/-- One of the `known` equations is this one, up to `aci`. -/
def checkAmong (known : List (Derived C)) (left right : Term) : M (Proof (C.Gives left right)) := do
  let found ← onePasses (as := known) (p := fun _ => C.Gives left right) fun equation => do
    spend
    let some ⟨before⟩ ← same? left equation.left | return none
    let some ⟨after⟩ ← same? equation.right right | return none
    return some ⟨fun ρ valid admits =>
      ((before ρ valid).rooted.trans (equation.holds ρ valid admits)).trans (after ρ valid).rooted⟩
  let some ⟨h⟩ := found | refuse "a hypothesis of a premise is not met"
  return ⟨h.elim fun _ => And.right⟩

/-- With these values, each hypothesis of `D` is one of the `known` equations. -/
def Values.checkHypotheses (σ : Values) (D : Setting) (known : List (Derived C)) :
    M (Proof (∀ ρ : Valuation, ρ.Valid → C.Admits ρ →
      ∀ h ∈ D.hypotheses, Rooted D.theory (⟦h.1⟧(σ.apply ρ)) (⟦h.2⟧(σ.apply ρ)))) := do
  if none_ : D.hypotheses = [] then return ⟨by simp [none_]⟩
  let ⟨same⟩ ← ensure (D.theory = C.theory) "the hypotheses of a premise are of another theory"
  let ⟨each⟩ ← checkEach (as := D.hypotheses) (p := fun h => ∀ ρ : Valuation, ρ.Valid → C.Admits ρ →
      Rooted C.theory (⟦h.1⟧(σ.apply ρ)) (⟦h.2⟧(σ.apply ρ))) fun h => do
    let ⟨left, isLeft⟩ ← σ.onTerm h.1
    let ⟨right, isRight⟩ ← σ.onTerm h.2
    let ⟨holds⟩ ← checkAmong known left right
    return ⟨fun ρ valid admits => isLeft ρ ▸ isRight ρ ▸ holds ρ valid admits⟩
  return ⟨fun ρ valid admits h member => same ▸ each h member ρ valid admits⟩

/-- With these values, each hypothesis of an induction in `D` is one of the setting's. -/
def Values.checkInductions (σ : Values) (D : Setting) :
    M (Proof (∀ ρ, C.Admits ρ → D.inductions.Hold D.theory (σ.apply ρ))) := do
  if none_ : D.inductions = .none then return ⟨by simp [none_, Inductions.Hold]⟩
  let ⟨same⟩ ← ensure (D.theory = C.theory) "the hypotheses of a premise are of another theory"
  σ.assignment.spendOn D.inductions.values
  spend (D.inductions.size * C.inductions.values.length)
  let ⟨among⟩ ← ensure (∀ one ∈ (D.inductions.map σ.onData).each, one ∈ C.inductions.each)
    "the hypothesis of an induction is used at another value"
  return ⟨fun _ admits => same ▸ (Inductions.hold_map fun _ _ => σ.eval_onData).mp
    (Inductions.hold_iff.mpr (Inductions.hold_iff.mp admits.inductions _ <| among · ·))⟩

/-- An instance of a theorem of `D`. Each of its hypotheses must be one of the setting's, or have
one of the `proofs`. -/
def Derived.instantiate {D : Setting} (general : Derived D) (σ : Values)
    (proofs : List (Derived C)) : M (Derived C) := do
  let ⟨implies⟩ ← ensure (D.theory.implies C.theory)
    "a premise is of a theory that does not imply this one"
  let ⟨conditions⟩ ← σ.discharge C.conditions D.conditions
  let ⟨hypotheses⟩ ← σ.checkHypotheses D (C.assumed ++ proofs)
  let ⟨inductions⟩ ← σ.checkInductions (C := C) D
  let ⟨left, isLeft⟩ ← σ.onTerm general.left
  let ⟨right, isRight⟩ ← σ.onTerm general.right
  return ⟨left, right, fun ρ valid admits => isLeft ρ ▸ isRight ρ ▸
    (general.holds _ (σ.apply_valid valid)
      ⟨conditions ρ admits.conditions, hypotheses ρ valid admits, inductions ρ admits⟩).coarsen
      implies⟩

/-- The setting does not speak of these variables. -/
def Setting.checkAvoids (C : Setting) (changed : Variables) :
    M (Proof (∀ {ρ ρ'}, Agree changed ρ ρ' → C.Admits ρ → C.Admits ρ')) := do
  let ⟨conditions⟩ ←
    ensure (C.conditions.all (·.avoids changed)) "a variable that must be new is in a condition"
  let ⟨values⟩ ← ensure (∀ d ∈ C.inductions.values, d.avoids changed)
    "a variable that must be new is in the hypothesis of an induction"
  let ⟨each⟩ ← checkEach (as := C.hypotheses) fun h => checkAvoid changed [h.1, h.2]
  return ⟨fun agree admits => ⟨admits.conditions.congr conditions agree, fun h member => by
    rw [← each h member h.1 (by simp) agree, ← each h member h.2 (by simp) agree]
    exact admits.hypotheses h member,
    (Inductions.hold_congr (Data.avoids_eval (agree := agree) <| values · ·)).mp admits.inductions⟩⟩

end Ccsp.Checker
