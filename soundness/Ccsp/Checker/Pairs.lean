import Ccsp.Beyond.UpToCongruence
import Ccsp.Checker.Instances

/-!
# The rule `pairs`

Each move of either side of each pair needs an answer in each case, with a related target. The
closed instances of the pairs are then a strong bisimulation up to congruence.
-/

namespace Ccsp.Checker

open Beyond

variable (Γ : Conditions) (pairs : List (Term × Term))

def Related (case : Case) (left right : Term) : Prop :=
  case.Gives fun ρ => Closure (Instance Γ pairs) (⟦left⟧ρ) (⟦right⟧ρ)

theorem Near.closure {base P Q} : Near base P Q → Closure base P Q
  | .strong h => .strong h
  | .pair before h after =>
    ((Closure.strong before).trans (h.elim .base (Closure.base · |>.symm))).trans (.strong after)

/-- Whether two terms are equal by `aci`, an instance of a pair, or one operator over related
arguments. -/
def related (case : Case) :
    (depth : Nat) → (left right : Term) → M (Option (Proof (Related Γ pairs case left right)))
  | 0, _, _ => tooDeep
  | depth + 1, left, right => do
    if let some ⟨h⟩ ← areNear Γ pairs case left right then
      return some ⟨fun ρ valid holds => Near.closure (h ρ valid holds)⟩
    if left.op = .sum ∨ right.op = .sum then
      let ⟨ours, isSum⟩ ← left.summands
      let ⟨theirs, isSum'⟩ ← right.summands
      let some ⟨forth⟩ ← allPass (as := ours) (fun s => onePasses (related case depth s) theirs)
        | return none
      let some ⟨back⟩ ← allPass (as := theirs) (fun s => onePasses (related case depth · s) ours)
        | return none
      return some ⟨fun ρ valid holds =>
        have ⟨_, _, _, left, right, parts⟩ := isSum.pairs _ isSum' forth back ρ
        .sum _ _ (fun _ _ => left _ additive_step) (fun _ _ => right _ additive_step)
          (parts · ρ valid holds)⟩
    let inside (i : Nat) := related case depth (left.arg i) (right.arg i)
    match ours : left.op, theirs : right.op with
    | .pre α, .pre β =>
      let some ⟨equal⟩ ← case.settlesEqual α β | return none
      let some ⟨h⟩ ← inside 0 | return none
      return some ⟨fun ρ valid holds => by
        simpa [left.eval_of ours, right.eval_of theirs, equal ρ valid holds] using
          (h ρ valid holds).pre⟩
    | .par S, op =>
      if same : op = .par S then
        let some ⟨h⟩ ← inside 0 | return none
        let some ⟨h'⟩ ← inside 1 | return none
        return some ⟨fun ρ valid holds => by
          simpa [left.eval_of ours, right.eval_of theirs, same] using
            (h ρ valid holds).par (h' ρ valid holds)⟩
      return none
    | .guard test, op =>
      if same : op = .guard test then
        let some ⟨h⟩ ← inside 0 | return none
        return some ⟨fun ρ valid holds => by
          simp only [left.eval_of ours, right.eval_of theirs, same, Op.apply]
          split; exact h ρ valid holds; exact .strong .refl⟩
      return none
    | .hide _, _ | .rename _, _ | .theta .., _ | .psi _, _ =>
      if same : right.op = left.op then
        let some ⟨h⟩ ← inside 0 | return none
        return some ⟨fun ρ valid holds => by
          have h := h ρ valid holds
          simp only [left.eval_of ours, right.eval_of (same.trans ours), Op.apply]
          first | exact h.hide | exact h.rename | exact h.theta | exact h.psi⟩
      return none
    | _, _ => return none

def checkMatches (attacker defender : Term) :
    M (Proof (∀ ρ : Valuation, ρ.Valid → Meets ρ Γ →
        Matches (Instance Γ pairs) (⟦attacker⟧ρ) (⟦defender⟧ρ))) :=
  checkMoves Γ (fun _ Q α P' => ∃ Q', Step Q α Q' ∧ Closure (Instance Γ pairs) P' Q')
    attacker defender fun move case => hasStep _ case defender move (related Γ pairs case maxDepth)

/-- The first pair is equal. -/
def pairsRule (th : Theory) : M (Proved th Γ) := do
  let ⟨each⟩ ← checkEach (as := pairs) (p := fun pair => ∀ ρ : Valuation, ρ.Valid → Meets ρ Γ →
      Matches (Instance Γ pairs) (⟦pair.1⟧ρ) (⟦pair.2⟧ρ) ∧
        Matches (Instance Γ pairs) (⟦pair.2⟧ρ) (⟦pair.1⟧ρ))
    fun pair => do
      let ⟨forth⟩ ← checkMatches Γ pairs pair.1 pair.2
      let ⟨back⟩ ← checkMatches Γ pairs pair.2 pair.1
      return ⟨fun ρ valid meets => ⟨forth ρ valid meets, back ρ valid meets⟩⟩
  match first : pairs.head? with
  | none => refuse "it has no pairs"
  | some pair =>
    return ⟨pair.1, pair.2, fun ρ valid meets =>
      rooted_of_matches (base := Instance Γ pairs)
        (fun ⟨pair, member, ρ, valid, meets, left, right⟩ =>
          left ▸ right ▸ each pair member ρ valid meets)
        ⟨pair, List.mem_of_mem_head? first, ρ, valid, meets, rfl, rfl⟩⟩

end Ccsp.Checker
