import Ccsp.Checker.Choice
import Ccsp.Checker.Unfolding

/-!
# The definition of a family

A family may have instances only if its bodies are valid, and have no variables but its parameters.
-/

namespace Ccsp.Checker

/-- Congruence, for the values of the process variables of a term. -/
theorem Term.replaces {th} {ρ : Valuation} {f g : String → Proc} (h : ∀ x, Replaces th (f x) (g x))
    (t : Term) : Replaces th (⟦t⟧{ ρ with process := f }) (⟦t⟧{ ρ with process := g }) := by
  obtain ⟨op, _, items⟩ := t
  rw [Term.eval, Term.eval]
  have agree : Agree (fun kind _ => kind = .process) { ρ with process := f } { ρ with
      process := g } := by
    constructor <;> simp [Valuation.value]
  by_cases avoids : op.avoids fun kind _ => kind = .process
  · rw [Op.apply_congr avoids agree]
    refine op.replaces fun i => ?_
    split
    · exact Term.replaces h _
    · exact .refl
  · have ofAction (α : Action) : α.avoids fun kind _ => kind = .process := by cases α <;> rfl
    have ofRenaming (R : Renaming) : R.avoids fun kind _ => kind = .process := by cases R <;> rfl
    cases op <;> simp [Op.avoids, SetTerm.avoids, Data.avoids, ofAction, ofRenaming] at avoids
    exact h _

/-- Each body is a valid expression inside one specification. -/
def Members.checkValid (members : Members) :
    M (Proof (∀ ρ : Valuation, ρ.Valid → ∀ i, (members.specification ρ i).Valid 1)) := do
  let ⟨each⟩ ← checkBelow members.size
    (p := fun k => ∀ ρ : Valuation, ρ.Valid → (⟦(members.get k).body⟧ρ).Valid 1)
    (by simp +contextual [Members.get, Proc.Valid]) fun k => do
      let facts ← (members.get k).body.facts
      let ⟨h⟩ ← ensure (facts.loose ≤ 1) "a family has a variable that it does not bind"
      return ⟨fun ρ valid => (facts.valid ρ valid).mono h⟩
  return ⟨fun _ valid _ => each _ _ valid⟩

/-- No proof needs this. It refuses calls that would be printed as something else. -/
def Members.checkCalls (members : Members) : M Unit := do
  let fitting := Binding.ofCalls (fun _ _ => False) fun member data => do
    _ ← ensure (member < members.size) "a call is of no member"
    _ ← Assignment.of (members.get member).parameters data
    return ⟨.nil, nofun⟩
  (members.forM fun (member : Member Term) => discard (member.body.openBody fitting)).run' {}

def Members.checkClosed (members : Members) (names : List String) :
    M (Proof (∀ (ρ ρ' : Valuation) f,
    members.specification (ρ.withProcesses names f) = members.specification
        (ρ'.withProcesses names f))) := do
  let others (k : Nat) : Variables := fun kind x =>
    !(kind = .process && x ∈ names || Variables.unknowns (members.get k).parameters kind x)
  let ⟨each⟩ ← checkBelow members.size (p := fun k => (members.get k).body.Avoids (others k))
    (by simp +contextual [Members.get, Term.Avoids]) fun k => (members.get k).body.checkAvoids _
  return ⟨fun ρ ρ' f => funext fun i => each _ <| by
    constructor <;> simp +contextual [others, Members.inside, Valuation.value_withData] <;>
      simp +contextual [Variables.unknowns, Valuation.withData, Valuation.withProcesses]⟩

/-- The family at a place, which is checked when its first instance is read. -/
def define (objects : Array Object) (place : Ref) (names : List String) (members : Members)
    (means : ∀ ρ f,
      (meanings ρ objects place).family f = members.specification (ρ.withProcesses names f)) :
    M { F : Family // ∀ ρ, (meanings ρ objects place).family = F.specification } := do
  if let some ⟨F, definition⟩ := (← get).families[place]? then
    have := withPtrEqDecEq F.objects objects fun _ => inferInstance
    let ⟨same⟩ ← ensure (F.objects = objects ∧ F.place = place) "an instance has no family"
    return ⟨F, same.1 ▸ same.2 ▸ definition.closed⟩
  let ⟨valid⟩ ← members.checkValid
  let ⟨closed⟩ ← members.checkClosed names
  members.checkCalls
  let F : Family := {
    objects, place
    valid := fun f each => means .. ▸ valid _ fun x => by
      simp only [Valuation.withProcesses]; split; exact each _; trivial
    replaces := fun {_ f g} each i => by
      rw [means, means]
      exact Term.replaces (ρ := members.inside anyValuation _) (fun x => by
        simp only [Valuation.withProcesses]; split; exact each _; exact .refl) _ }
  have isSpecification (ρ : Valuation) f :
      F.specification f = members.specification (ρ.withProcesses names f) :=
    (means ..).trans (closed ..)
  have same ρ : (meanings ρ objects place).family = F.specification :=
    funext fun f => (means ρ f).trans (isSpecification ρ f).symm
  modify fun state =>
    { state with families := state.families.insert place ⟨F, names, members, same,
      isSpecification⟩ }
  return ⟨F, same⟩

end Ccsp.Checker
