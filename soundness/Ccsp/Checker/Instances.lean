import Ccsp.Beyond.Waiting
import Ccsp.Checker.Axioms
import Ccsp.Checker.Cases

/-!
# Instances of pairs

A pair stands for all values of its process variables.
-/

namespace Ccsp.Checker

open Beyond

/-- Guesses values for the process variables that turn each pattern into its term. No proof relies
on the guess. -/
def guessValues (todo : List (Term × Term)) : M (Option Values) := do
  let mut σ : Values := {}
  let mut todo := todo
  while true do
    let (pattern, term) :: rest := todo | break
    todo := rest
    spend
    if let .var x := pattern.op then
      if x ∉ σ.processes then
        if (← term.facts).loose > 0 then return none
        let ⟨closed⟩ ← term.checkClosed
        σ := { σ with processes := σ.processes.insert x ⟨term, closed⟩ }
    else if (← pattern.facts).isOpen then
      if pattern.op ≠ term.op ∨ pattern.arguments.size ≠ term.arguments.size then return none
      todo := (pattern.arguments.zip term.arguments).toList.reverse ++ todo
  return σ

variable (Γ : Conditions) (pairs : List (Term × Term))

/-- The closed instances of the pairs. -/
def Instance (P Q : Proc) : Prop :=
  ∃ pair ∈ pairs, ∃ ρ : Valuation, ρ.Valid ∧ Meets ρ Γ ∧ P = ⟦pair.1⟧ρ ∧ Q = ⟦pair.2⟧ρ

def AreNear (case : Case) (left right : Term) : Prop :=
  case.Gives fun ρ => Near (Instance Γ pairs) (⟦left⟧ρ) (⟦right⟧ρ)

/-- Whether two terms are an instance of a pair, in this order. -/
def isInstance (case : Case) (left right : Term) :
    M (Option (Proof (AreNear Γ pairs case left right))) := do
  let some ⟨h⟩ ← onePasses (as := pairs) (p := fun pair => case.Gives fun ρ => ∃ ρ' : Valuation,
    ρ'.Valid ∧ Meets ρ' Γ ∧
      Strong (⟦left⟧ρ) (⟦pair.1⟧ρ') ∧ Strong (⟦pair.2⟧ρ') (⟦right⟧ρ)) (fun pair => do
    let guess ← guessValues [(pair.2, right), (pair.1, left)]
    -- The terms may also be the pair itself, with their summands in another order.
    let found ← onePasses (as := guess.toList ++ [{}]) fun (σ : Values) => do
      let ⟨first, isFirst⟩ ← σ.onTerm pair.1
      let some ⟨before⟩ ← same? left first | return none
      let ⟨second, isSecond⟩ ← σ.onTerm pair.2
      let some ⟨after⟩ ← same? second right | return none
      let ⟨discharged⟩ ← σ.discharge case.conditions Γ
      return some (α := Proof (case.Gives fun ρ => ∃ ρ' : Valuation, ρ'.Valid ∧ Meets ρ' Γ ∧
          Strong (⟦left⟧ρ) (⟦pair.1⟧ρ') ∧ Strong (⟦pair.2⟧ρ') (⟦right⟧ρ)))
        ⟨fun ρ valid holds => ⟨_, σ.apply_valid valid, discharged ρ holds.conditions,
          isFirst ρ ▸ before ρ valid, isSecond ρ ▸ after ρ valid⟩⟩
    return found.map fun ⟨h⟩ => ⟨h.elim fun _ => And.right⟩) | return none
  return some ⟨fun ρ valid holds =>
    have ⟨pair, member, h⟩ := h
    have ⟨ρ', valid', meets, before, after⟩ := h ρ valid holds
    .pair before (.inl ⟨pair, member, ρ', valid', meets, rfl, rfl⟩) after⟩

/-- Whether two terms are equal by `aci`, or an instance of a pair in either order. -/
def areNear (case : Case) (left right : Term) :
    M (Option (Proof (AreNear Γ pairs case left right))) := do
  spend
  if let some ⟨same⟩ ← same? left right then return some ⟨fun ρ valid _ => .strong (same ρ valid)⟩
  if let some h ← isInstance Γ pairs case left right then return some h
  let some ⟨h⟩ ← isInstance Γ pairs case right left | return none
  return some ⟨fun ρ valid holds => (h ρ valid holds).symm⟩

/-- Whether the defender has a step with the label of the challenge, and with a target that passes
the test for `R`. -/
def hasStep (R : Proc → Proc → Prop) (case : Case) (defender : Term) (challenge : Move)
    (test : ∀ left right : Term, M (Option (Proof (case.Gives fun ρ => R (⟦left⟧ρ) (⟦right⟧ρ))))) :
    M (Option (Proof (case.Gives fun ρ =>
      ∃ Q', Step (⟦defender⟧ρ) (challenge.action.eval ρ) Q' ∧ R (⟦challenge.target⟧ρ) Q'))) := do
  let all ← defender.moves (.given challenge.needs.premises) case.conditions
  let found ← onePasses (as := all.moves) (p := fun move => case.Gives fun ρ => move.needs.Holds ρ ∧
      move.action.eval ρ = challenge.action.eval ρ ∧ R (⟦challenge.target⟧ρ) (⟦move.target⟧ρ))
    fun move => do
      if (← areEqual case.conditions move.action challenge.action) matches .no _ then return none
      let some ⟨targets⟩ ← test challenge.target move.target | return none
      let some ⟨labels⟩ ← case.settlesEqual move.action challenge.action | return none
      let some ⟨possible⟩ ← case.provides maxDepth move.needs | return none
      return some ⟨fun ρ valid holds =>
        ⟨possible ρ valid holds, labels ρ valid holds, targets ρ valid holds⟩⟩
  return found.map fun ⟨h⟩ => ⟨fun ρ valid holds =>
    have ⟨move, member, h⟩ := h
    have ⟨possible, label, related⟩ := h ρ valid holds
    ⟨_, all.sound valid holds.conditions ⟨move, member, possible, label, rfl⟩, related⟩⟩

/-- A case in which no answer has been found must be one that cannot arise. -/
def Case.orImpossible (case : Case) {goal} :
    Option (Proof (case.Gives goal)) → M (Proof (case.Gives goal))
  | some found => pure found
  | none => do
    let some ⟨never⟩ ← case.isImpossible
      | refuse "this is no bisimulation: a step of one side has no answer"
    return ⟨fun ρ valid holds => (never ρ valid holds).elim⟩

/-- Proves `goal` of each step of the attacker, from a test of each move in each case. -/
def checkMoves (goal : Proc → Proc → Act → Proc → Prop) (attacker defender : Term)
    (test : ∀ (move : Move) (case : Case), M (Option (Proof (case.Gives fun ρ =>
      goal (⟦attacker⟧ρ) (⟦defender⟧ρ) (move.action.eval ρ) (⟦move.target⟧ρ))))) :
    M (Proof (∀ ρ : Valuation, ρ.Valid → Meets ρ Γ →
      ∀ α P', Step (⟦attacker⟧ρ) α P' → goal (⟦attacker⟧ρ) (⟦defender⟧ρ) α P')) := do
  let start : Case := { conditions := Γ }
  let ⟨h⟩ ← start.forEachStep maxDepth attacker [attacker, defender]
    (fun α P' ρ => goal (⟦attacker⟧ρ) (⟦defender⟧ρ) α P') (fun _ _ _ _ same => by simp_all)
    fun move => inEachCase [attacker, defender, .pre move.action move.target]
      (fun _ _ same => by simp_all) (fun case => test move case >>= case.orImpossible) maxDepth _
  return ⟨fun ρ valid meets => h ρ valid ⟨meets, nofun, nofun⟩⟩

end Ccsp.Checker
