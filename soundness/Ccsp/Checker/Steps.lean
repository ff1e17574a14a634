import Ccsp.Checker.Moves
import Ccsp.Checker.Choice

/-!
# Lemma `lem:head-normal form`

A term equals the sum of its steps, where the conditions decide which those are. This is the
kernel's rule `steps`. It also gives the right side of each law that has an indexed sum.
-/

namespace Ccsp.Checker

variable {Γ : Conditions}

/-- The term has these transitions and no others. -/
def HasSteps (Γ : Conditions) (t : Term) (steps : List (Action × Term)) : Prop :=
  ∀ {ρ : Valuation}, ρ.Valid → Meets ρ Γ → ∀ α Z,
    Step (⟦t⟧ρ) α Z ↔ ∃ step ∈ steps, step.1.eval ρ = α ∧ ⟦step.2⟧ρ = Z

def Verdict.or {p q} : Verdict Γ p → Verdict Γ q → Verdict Γ fun ρ => p ρ ∨ q ρ
  | .yes h, _ => .yes fun ρ meets => .inl (h ρ meets)
  | _, .yes h => .yes fun ρ meets => .inr (h ρ meets)
  | .no h, .no h' => .no fun ρ meets => not_or.mpr ⟨h ρ meets, h' ρ meets⟩
  | _, _ => .unknown

def Verdict.as {p q} (same : ∀ ρ, p ρ ↔ q ρ) : Verdict Γ p → Verdict Γ q
  | .yes h => .yes fun ρ meets => (same ρ).mp (h ρ meets)
  | .no h => .no fun ρ meets => mt (same ρ).mpr (h ρ meets)
  | .unknown => .unknown

/-- Whether one of the steps keeps a process from idling. -/
def isBusy (Γ : Conditions) (allowed : SetTerm) (visible : allowed.isVisible) :
    (steps : List (Action × Term)) →
    M (Verdict Γ fun ρ => ∃ step ∈ steps, step.1.eval ρ = .tau ∨
      (step.1.eval ρ).In (allowed.visibles ρ))
  | [] => pure (.no (by simp))
  | step :: rest => do
    spend
    let first := (← areEqual Γ step.1 .tau).or (← liesIn Γ step.1 allowed)
    return (first.or (← isBusy Γ allowed visible rest)).as fun ρ => by
      simp only [List.mem_cons, exists_eq_or_imp, SetTerm.in_visibles visible, Action.eval_const]

def undecided {α} : M α :=
  refuse "the steps of a term depend on a condition that the context leaves open"

/-- A truth value that is the same under all valuations that meet the conditions. -/
abbrev Settled (Γ : Conditions) (p : Valuation → Prop) :=
  { truth : Bool // ∀ {ρ : Valuation}, ρ.Valid → Meets ρ Γ → (p ρ ↔ truth) }

def idles (idling : Idling) {steps} (has : HasSteps Γ idling.term steps) :
    M (Settled Γ idling.Holds) := do
  let ⟨visible⟩ ←
    ensure idling.allowed.isVisible "the set of an operator has an action that is not visible"
  match ← isBusy Γ idling.allowed visible steps with
  | .unknown => undecided
  | .yes h => return ⟨false, fun valid meets => by
      obtain ⟨step, member, busy⟩ := h _ meets
      have := (has valid meets _ _).mpr ⟨step, member, rfl, rfl⟩
      simp only [Idling.Holds, idles_iff]; grind⟩
  | .no h => return ⟨true, fun valid meets => by
      have := h _ meets; simp only [Idling.Holds, idles_iff, has valid meets]; grind⟩

def Term.stepsWithin (Γ : Conditions) :
    (depth : Nat) → (t : Term) → M { steps // HasSteps Γ t steps }
  | 0, _ => tooDeep
  | depth + 1, t => do
    let all ← t.moves .closed Γ
    let isPossible (move : Move) : M (Settled Γ move.needs.Holds) := do
      if h : move.needs.conditions.isEmpty ∧ move.needs.premises.isEmpty then
        let ⟨truths, paired⟩ ← mapEach (as := move.needs.idle) fun idling => do
          idles idling (← idling.term.stepsWithin Γ depth).property
        return ⟨truths.all id, fun valid meets => by
          have := paired.left; have := paired.right
          simp only [List.isEmpty_iff] at h
          simp only [Case.holds_iff, h, meets_nil, List.not_mem_nil, List.all_eq_true]
          grind⟩
      else undecided
    let Kept (move : Move) (step : Option (Action × Term)) :=
      ∀ {ρ : Valuation}, ρ.Valid → Meets ρ Γ →
      ∀ other, step = some other ↔ move.needs.Holds ρ ∧ other = (move.action, move.target)
    let ⟨kept, paired⟩ ← mapEach (R := Kept) (as := all.moves) fun move => do
      let ⟨truth, h⟩ ← isPossible move
      return ⟨if truth then some (move.action, move.target) else none, fun valid meets => by
        simp only [h valid meets]; grind⟩
    return ⟨(kept.filterMap id).reverse, fun {ρ} valid meets α Z => by
      simp only [List.mem_reverse, List.mem_filterMap, id, exists_eq_right]
      constructor
      · intro step
        obtain ⟨_, _, h⟩ := all.complete trivial valid step
        obtain ⟨move, member, possible, h⟩ := h valid meets rfl trivial
        obtain ⟨_, listed, isKept⟩ := paired.left move member
        exact ⟨_, (isKept valid meets _).mpr ⟨possible, rfl⟩ ▸ listed, h⟩
      · rintro ⟨step, listed, h⟩
        obtain ⟨move, member, isKept⟩ := paired.right _ listed
        obtain ⟨possible, rfl⟩ := (isKept valid meets _).mp rfl
        exact all.sound valid meets ⟨move, member, possible, h⟩⟩

def Term.steps (t : Term) (Γ : Conditions) : M { steps // HasSteps Γ t steps } :=
  t.stepsWithin Γ maxDepth

/-- `a.x + b.y + ...`, with a summand for each step of the term. -/
def Term.headNormalForm (t : Term) (Γ : Conditions) : M { sum // ∀ th, Holds th Γ t sum } := do
  let ⟨steps, has⟩ ← t.steps Γ
  let ⟨prefixes, paired⟩ ←
    mapEach (R := fun step summand => summand = .pre step.1 step.2) (as := steps)
    fun step => share (.pre step.1 step.2)
  let ⟨sum, isSum⟩ ← sumOf prefixes
  return ⟨sum, fun _ ρ valid meets => .of_same_steps fun α Z => by
    rw [has valid meets, isSum ρ _ additive_step]
    constructor
    · rintro ⟨step, member, rfl, rfl⟩
      obtain ⟨_, listed, rfl⟩ := paired.left step member
      exact ⟨_, listed, by simp ⟩
    · rintro ⟨_, listed, h⟩
      obtain ⟨step, member, rfl⟩ := paired.right _ listed
      exact ⟨step, member, by simpa [eq_comm] using h⟩⟩

end Ccsp.Checker
