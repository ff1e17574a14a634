import Ccsp.Checker.Values

/-!
# Unfolding an instance of a family

The values go into the body of its member, and each call there becomes an instance again.
-/

namespace Ccsp.Checker

open Std

def Family.definition (F : Family) : M (Definition F) := do
  let some ⟨known, definition⟩ := (← get).families[F.place]?
    | throw (.damaged "an instance has no family")
  let ⟨same⟩ ← ensure (known = F) "an instance has no family"
  return same ▸ definition

/-- A table with the value of each name. -/
def tableOf {α : Type} (value : String → α) (names : List String) : HashMap String α :=
  names.foldr (fun x table => table.insert x (value x)) {}

theorem get_tableOf {α} {value : String → α} {names x} :
    (tableOf value names)[x]? = if x ∈ names then some (value x) else none := by
  induction names <;> grind [tableOf]

/-- Calls of a family, each with the value that `ofCall` gives it. -/
def Binding.ofCalls (Fits : Valuation → (Nat → Proc) → Prop)
    (ofCall : ∀ member data,
      M { t // ∀ ρ f, Fits ρ f → f (callOf ρ member data).number = ⟦t⟧ρ }) : Binding :=
  ⟨Fits, fun _ => throw (.damaged "a variable of a specification is bound by a family"), ofCall⟩

def unfoldInstance (F : Family) (member : Nat) (data : List Data) (processes : Args) :
    M { t // ∀ ρ : Valuation, ρ.Valid →
      ⟦t⟧ρ = Proc.unfold (F.specification (⟦processes.get ·⟧ρ))
          (callOf ρ member data).number } := do
  let ⟨names, members, _, means⟩ ← F.definition
  spend (names.length * names.length)
  let ⟨items⟩ ← checkEach Term.checkClosed processes.items.toList
  have closed := Args.forall_get (p := Term.Closed) (by simp [Term.Closed, Proc.Valid]) items
  let ⟨assignment, assigns⟩ ← Assignment.of (members.get member).parameters data
  let σ : Values :=
    { assignment, processes := tableOf (fun x => ⟨processes.get (names.idxOf x), closed _⟩) names }
  have gives ρ : σ.apply ρ =
      members.inside (ρ.withProcesses names (⟦processes.get ·⟧ρ)) (callOf ρ member data) := by
    simp only [σ, Values.apply, assigns, get_tableOf, Members.inside, Valuation.withData,
      Valuation.withProcesses]
    congr 1 <;> funext x <;> by_cases h : x ∈ names <;> simp [h]
  let ⟨body, isBody⟩ ← σ.onTerm (members.get member).body
  let instances := Binding.ofCalls
    (fun ρ f => f = .recursion (F.specification (⟦processes.get ·⟧ρ))) fun member data =>
      pure ⟨(Op.instance_ F member data).on processes, by simp +contextual⟩
  let ⟨t, opened⟩ ← (body.openBody instances).run' {}
  return ⟨t, fun ρ valid => by
    rw [opened ρ _ valid rfl, Proc.unfold, isBody, gives]
    simp [means ρ, Members.specification, Members.solution]⟩

/-- The term is a recursion, whose equation has this right side. -/
def UnfoldsTo (t body : Term) : Prop :=
  ∀ ρ : Valuation, ρ.Valid →
    ∃ spec index, ⟦t⟧ρ = .recursion spec index ∧ ⟦body⟧ρ = Proc.unfold spec index

/-- Unfolds a recursion or an instance. -/
def Term.unfold (t : Term) : M { body // UnfoldsTo t body } := do
  match op : t.op with
  | .recursion index =>
    let ⟨body, h⟩ ← Checker.unfold t.args index
    return ⟨body, fun ρ valid => ⟨_, _, t.eval_of op ρ, h ρ valid⟩⟩
  | .instance_ F member data =>
    let ⟨body, h⟩ ← unfoldInstance F member data t.args
    return ⟨body, fun ρ valid => ⟨_, _, t.eval_of op ρ, h ρ valid⟩⟩
  | _ => refuse "the left side does not have the form that this axiom needs"

end Ccsp.Checker
