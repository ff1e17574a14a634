import Ccsp.Checker.Entailment

/-!
# Lists of moves that say what they contain

A `Listing Γ S` is a list of moves that yields just the transitions in `S`. The combinators here
build one piece by piece, so that the rules of Figure 1 can be written down as they stand.
-/

namespace Ccsp.Checker

abbrev Transitions := Valuation → Act → Proc → Prop

structure Listing (Γ : Conditions) (S : Transitions) where
  moves : List Move
  yields : ∀ {ρ : Valuation}, Meets ρ Γ → ∀ α Z, Yields moves ρ α Z ↔ S ρ α Z

@[simp] theorem yields_nil {ρ α Z} : ¬Yields [] ρ α Z := by simp [Yields]

@[simp] theorem yields_append {a b ρ α Z} : Yields (a ++ b) ρ α Z ↔
    Yields a ρ α Z ∨ Yields b ρ α Z := by
  grind [Yields]

@[simp] theorem yields_singleton {move : Move} {ρ α Z} :
    Yields [move] ρ α Z ↔ move.needs.Holds ρ ∧ move.action.eval ρ = α ∧ ⟦move.target⟧ρ = Z := by
  simp only [Yields, List.mem_singleton, exists_eq_left]

@[simp] theorem Case.holds_empty {ρ} : ({} : Case).Holds ρ := ⟨nofun, nofun, nofun⟩

namespace Listing

variable {Γ : Conditions} {S T : Transitions}

@[inline] def as (listing : Listing Γ S) (same : ∀ ρ, Meets ρ Γ → ∀ α Z, S ρ α Z ↔ T ρ α Z) :
    Listing Γ T :=
  ⟨listing.moves, fun meets α Z => (listing.yields meets α Z).trans (same _ meets α Z)⟩

def empty : M (Listing Γ fun _ _ _ => False) :=
  pure ⟨[], by simp⟩

/-- One move that needs nothing. Its target is given before it is shared. -/
def single (action : Action) (target : Term) :
    M (Listing Γ fun ρ α Z => α = action.eval ρ ∧ Z = ⟦target⟧ρ) := do
  let ⟨shared, h⟩ ← share target
  return ⟨[{ action, target := shared }], by simp [h, eq_comm]⟩

def append (a : Listing Γ S) (b : Listing Γ T) : Listing Γ fun ρ α Z => S ρ α Z ∨ T ρ α Z :=
  ⟨a.moves ++ b.moves, fun meets α Z => by rw [yields_append, a.yields meets, b.yields meets]⟩

def needing (case : Case) (listing : Listing Γ S) : Listing Γ fun ρ α Z => case.Holds ρ ∧ S ρ α Z :=
  ⟨listing.moves.map fun move => { move with needs := case.and move.needs }, fun meets α Z => by
    rw [← listing.yields meets]
    simp only [Yields, List.mem_map]
    constructor
    · rintro ⟨_, ⟨move, member, rfl⟩, holds, h⟩
      exact ⟨(Case.holds_and.mp holds).1, move, member, (Case.holds_and.mp holds).2, h⟩
    · rintro ⟨holds, move, member, own, h⟩
      exact ⟨_, ⟨move, member, rfl⟩, Case.holds_and.mpr ⟨holds, own⟩, h⟩⟩

/-- Where the conditions do not say whether `p` holds, the moves of both branches need what they
assume. `condition` states `p` or its negation. -/
@[inline] def branch {p : Valuation → Prop} (verdict : Verdict Γ p) (condition : Bool → Condition)
    (states : ∀ ρ truth, (condition truth).eval ρ ↔ (p ρ ↔ truth)) (yes : M (Listing Γ S))
      (no : M (Listing Γ T)) :
    M (Listing Γ fun ρ α Z => p ρ ∧ S ρ α Z ∨ ¬p ρ ∧ T ρ α Z) := do
  match verdict with
  | .yes h => return (← yes).as fun ρ meets => by simp [h ρ meets]
  | .no h => return (← no).as fun ρ meets => by simp [h ρ meets]
  | .unknown =>
    let yes := (← yes).needing { conditions := [condition true] }
    let no := (← no).needing { conditions := [condition false] }
    return (yes.append no).as fun ρ _ => by simp [Case.holds_iff, states]

@[inline] def ifIn (action : Action) (set : SetTerm) (yes : M (Listing Γ S))
    (no : M (Listing Γ T)) :
    M (Listing Γ fun ρ α Z => (action.eval ρ).In (set.visibles ρ) ∧ S ρ α Z ∨
      ¬(action.eval ρ).In (set.visibles ρ) ∧ T ρ α Z) := do
  let ⟨visible⟩ ← ensure set.isVisible "the set of an operator has an action that is not visible"
  let listing ← branch (← liesIn Γ action set) (.member action · set) (fun _ _ => Iff.rfl) yes no
  return listing.as fun _ _ _ _ => by rw [SetTerm.in_visibles visible]

@[inline] def ifEqual (action other : Action) (yes : M (Listing Γ S)) (no : M (Listing Γ T)) :
    M (Listing Γ fun ρ α Z => action.eval ρ = other.eval ρ ∧ S ρ α Z ∨
        ¬action.eval ρ = other.eval ρ ∧ T ρ α Z) := do
  branch (← areEqual Γ action other) (.member action · (.of [other]))
    (fun _ _ => by simp [eq_comm]) yes no

@[inline] def ifIdle (term : Term) (allowed : SetTerm) (yes : M (Listing Γ S)) :
    M (Listing Γ fun ρ α Z => Idles (⟦term⟧ρ) (allowed.visibles ρ) ∧ S ρ α Z) := do
  return ((← yes).needing { idle := [⟨term, allowed⟩] }).as (by simp [Case.holds_iff, Idling.Holds])

@[specialize] def each {ι : Type} {S : ι → Transitions} (f : ∀ i, M (Listing Γ (S i))) :
    (items : List ι) → M (Listing Γ fun ρ α Z => ∃ i ∈ items, S i ρ α Z)
  | [] => return (← empty).as (by simp)
  | first :: rest => do
    spend
    return ((← f first).append (← each f rest)).as (by simp)

/-- For each move, the moves that `f` makes of its label and its target. -/
@[inline] def bind (moves : List Move) (rule : Valuation → Act → Proc → Act → Proc → Prop)
    (f : ∀ (action : Action) (target : Term),
      M (Listing Γ fun ρ => rule ρ (action.eval ρ) (⟦target⟧ρ))) :
    M (Listing Γ fun ρ β Z => ∃ α P', Yields moves ρ α P' ∧ rule ρ α P' β Z) := do
  let all ← each (items := moves) fun move =>
    return (← f move.action move.target).needing move.needs
  return all.as fun _ _ _ _ => by simp only [Yields]; grind

end Listing

end Ccsp.Checker
