import Ccsp.Checker.Moves

/-!
# Proof by cases about variables

Whether a move is possible depends on conditions, and on whether some terms idle. A test that meets
something which its case leaves open throws that question. `inEachCase` catches it, and runs the
test again with each answer. If a term does not idle, then one of its moves keeps it busy. So that
answer gives one case for each move of the term, with new variables.
-/

namespace Ccsp.Checker

/-- `goal` holds whenever the case does. -/
def Case.Gives (case : Case) (goal : Valuation → Prop) : Prop :=
  ∀ ρ : Valuation, ρ.Valid → case.Holds ρ → goal ρ

/-- `goal` depends on the valuation only through the meanings of these terms. -/
def DependsOn (terms : List Term) (goal : Valuation → Prop) : Prop :=
  ∀ ρ ρ', (∀ t ∈ terms, ⟦t⟧ρ = ⟦t⟧ρ') → goal ρ' → goal ρ

def Case.checkAvoids (case : Case) (changed : Variables) :
    M (Proof (∀ ρ ρ', Agree changed ρ ρ' → case.Holds ρ → case.Holds ρ')) := do
  let ⟨conditions⟩ ←
    ensure (case.conditions.all (·.avoids changed)) "a variable that must be new already occurs"
  let ⟨premises⟩ ← checkEach (as := case.premises) fun p =>
    checkAvoid changed [.var p.source, .pre p.action p.target]
  let ⟨idle⟩ ← checkEach (as := case.idle) fun idling =>
    checkAvoid changed [.psi idling.allowed idling.term]
  return ⟨fun ρ ρ' agree holds => ⟨holds.conditions.congr conditions agree,
    fun p member => by
      have source := premises p member (.var p.source) (by simp) agree
      have step := premises p member (.pre p.action p.target) (by simp) agree
      have := holds.premises p member
      simp_all,
    fun idling member => by
      have same := idle idling member _ (List.mem_singleton_self _) agree
      have := holds.idle idling member
      simp_all [Idling.Holds]⟩⟩

/-- Proves something of each step of `t`, by proving it of each move. The new variables of the moves
are numbered by `round`. -/
def Case.forEachStep (case : Case) (round : Nat) (t : Term) (terms : List Term)
    (goal : Act → Proc → Valuation → Prop) (depends : ∀ α Z, DependsOn terms (goal α Z))
    (test : ∀ move : Move, M
      (Proof ((move.needs.and case).Gives fun ρ => goal (move.action.eval ρ) (⟦move.target⟧ρ) ρ))) :
    M (Proof (case.Gives fun ρ => ∀ α Z, Step (⟦t⟧ρ) α Z → goal α Z ρ)) := do
  let suffix := s!"#{round}#".toList
  let isNew : Variables := fun _ x => suffix.isSuffixOf x.toList
  let ⟨caseAvoids⟩ ← case.checkAvoids isNew
  let ⟨avoid⟩ ← checkAvoid isNew (t :: terms)
  let all ← t.moves (.fresh suffix) case.conditions
  let ⟨each⟩ ← checkEach test all.moves
  return ⟨fun ρ valid holds α Z step => by
    obtain ⟨witness, validWitness, h⟩ := all.complete trivial valid step
    let pick x := if isNew .process x then witness else ρ
    let ρ' := { ρ with
      process := fun x => (pick x).process x, action := fun x => (pick x).action x }
    have agree : Agree isNew ρ ρ' := by
      have unchanged x (old : isNew .process x = false) : pick x = ρ :=
        if_neg (by simp only [old]; decide)
      exact ⟨fun x old => by
        simp only [ρ', unchanged x old], fun x old => by simp only [ρ', unchanged x old],
        fun _ _ => rfl, fun _ _ => rfl, fun _ _ => rfl⟩
    have valid' : ρ'.Valid := fun x => by
      simp only [ρ', pick]; split; exact validWitness x; exact valid x
    have holds := caseAvoids ρ ρ' agree holds
    obtain ⟨move, member, needs, rfl, rfl⟩ :=
      h valid' holds.conditions (avoid t (by simp) agree).symm
      fun x ends => by simp [ρ', pick, isNew, ends]
    exact depends _ _ ρ ρ' (fun t member => avoid t (.tail _ member) agree)
      (each move member ρ' valid' (Case.holds_and.mpr ⟨needs, holds⟩))⟩

/-- Whether a condition holds in the case. If that is open, it throws the question. -/
def Case.settles (case : Case) : (c : Condition) → M (Option (Proof (case.Gives c.eval)))
  | .member α isMember S => do
    match wanted : isMember, ← liesIn case.conditions α S with
    | true, .yes h
      | false, .no h => return some ⟨fun ρ _ holds => by simpa [wanted] using h ρ holds.conditions⟩
    | _, .unknown => throw (.undetermined (.member α S))
    | _, _ => return none
  | .sets .. | .test _ => return none

def Case.settlesEqual (case : Case) (α β : Action) :
    M (Option (Proof (case.Gives fun ρ => α.eval ρ = β.eval ρ))) := do
  match ← areEqual case.conditions α β with
  | .yes h => return some ⟨fun ρ _ holds => h ρ holds.conditions⟩
  | .no _ => return none
  | .unknown => throw (.undetermined (.member α (.of [β])))

/-- `τ`, and the actions that the environment allows. -/
def Idling.busyWith (idling : Idling) : SetTerm :=
  idling.allowed.union (.of [.tau])

theorem Idling.holds_iff {idling : Idling} {ρ} (visible : idling.allowed.isVisible) :
    idling.Holds ρ ↔ ∀ α Z, Step (⟦idling.term⟧ρ) α Z → ¬idling.busyWith.eval ρ α := by
  simp [Holds, idles_iff, busyWith, SetTerm.in_visibles visible]; grind

def Premise.same (p q : Premise) : Prop :=
  p.source = q.source ∧ p.action = q.action ∧ p.target = q.target

instance {p q} : Decidable (Premise.same p q) := inferInstanceAs (Decidable (_ ∧ _))

mutual

/-- Whether all that a move needs is true in the case. -/
def Case.provides (case : Case) :
    (depth : Nat) → (needs : Case) → M (Option (Proof (case.Gives needs.Holds)))
  | 0, _ => tooDeep
  | depth + 1, needs => do
    spend
    let ⟨premises⟩ ←
      ensure (∀ p ∈ needs.premises, ∃ q ∈ case.premises, p.same q) "a move has an unknown premise"
    let some ⟨conditions⟩ ← allPass case.settles needs.conditions | return none
    let some ⟨idle⟩ ←
        allPass (p := fun idling => case.Gives idling.Holds) (as := needs.idle) (fun idling => do
      if h : idling ∈ case.idle then return some ⟨fun _ _ holds => holds.idle idling h⟩
      if (← case.isBusy depth idling).isSome then return none
      throw (.undetermined (.idles idling))) | return none
    return some ⟨fun ρ valid holds => ⟨(conditions · · ρ valid holds),
      fun p member => by have := holds.premises; grind [Premise.same], (idle · · ρ valid holds)⟩⟩

/-- Whether the steps that the case knows of keep a term from idling. -/
def Case.isBusy (case : Case) :
    (depth : Nat) → (idling : Idling) → M (Option (Proof (case.Gives (¬idling.Holds ·))))
  | 0, _ => tooDeep
  | depth + 1, idling => do
    let ⟨visible⟩ ←
      ensure idling.allowed.isVisible "the set of an operator has an action that is not visible"
    let all ← idling.term.moves (.given case.premises) case.conditions
    let some ⟨h⟩ ← onePasses (as := all.moves) fun move =>
        case.provides depth
          (.and { conditions := [.member move.action true idling.busyWith] } move.needs)
      | return none
    return some ⟨fun ρ valid holds idles => by
      obtain ⟨move, member, provided⟩ := h
      obtain ⟨busy, needs⟩ := Case.holds_and.mp (provided ρ valid holds)
      exact (Idling.holds_iff visible).mp idles _ _
        (all.sound valid holds.conditions ⟨move, member, needs, rfl, rfl⟩)
        (by simpa using busy.conditions)⟩

end

/-- Whether the case contradicts itself, by a term that is both idle and busy. -/
def Case.isImpossible (case : Case) : M (Option (Proof (case.Gives fun _ => False))) := do
  let some ⟨h⟩ ← onePasses (case.isBusy maxDepth) case.idle | return none
  return some ⟨fun ρ valid holds => h.elim fun idling ⟨member, busy⟩ =>
    busy ρ valid holds (holds.idle idling member)⟩

/-- Runs a test until no question is left open. `terms` are those on which the goal depends. -/
def inEachCase {goal : Valuation → Prop} (terms : List Term) (depends : DependsOn terms goal)
    (test : ∀ case : Case, M (Proof (case.Gives goal))) :
      (depth : Nat) → (case : Case) → M (Proof (case.Gives goal))
  | 0, _ => tooDeep
  | depth + 1, case => do
    if let some ⟨never⟩ ← contradictory? case.conditions then
      return ⟨fun ρ _ holds => (never ρ holds.conditions).elim⟩
    let assuming (more : Case) := inEachCase terms depends test depth (more.and case)
    tryCatch (test case) fun
      | .undetermined (.member α S) => do
        let ⟨yes⟩ ← assuming { conditions := [.member α true S] }
        let ⟨no⟩ ← assuming { conditions := [.member α false S] }
        return ⟨fun ρ valid holds => by
          by_cases h : S.eval ρ (α.eval ρ)
          · exact yes ρ valid (Case.holds_and.mpr ⟨by simp [Case.holds_iff, h], holds⟩)
          · exact no ρ valid (Case.holds_and.mpr ⟨by simp [Case.holds_iff, h], holds⟩)⟩
      | .undetermined (.idles idling) => do
        let ⟨visible⟩ ←
          ensure idling.allowed.isVisible "the set of an operator has an action that is not visible"
        let ⟨yes⟩ ← assuming { idle := [idling] }
        let isBusy (α : Act) (ρ) := α = .tau ∨ α.In (idling.allowed.visibles ρ)
        let ⟨no⟩ ← case.forEachStep depth idling.term (.psi idling.allowed .nil :: terms)
          (fun α _ ρ => isBusy α ρ → goal ρ)
          (fun α _ ρ ρ' same h busy => by
            obtain ⟨allowed, same⟩ := List.forall_mem_cons.mp same
            exact depends ρ ρ' same (h (by simp_all [isBusy])))
          fun move => do
            let ⟨h⟩ ← assuming
              (.and { conditions := [.member move.action true idling.busyWith] } move.needs)
            return ⟨fun ρ valid holds busy => h ρ valid (by
              simp only [Case.holds_and] at holds ⊢
              refine ⟨⟨?_, holds.1⟩, holds.2⟩
              simp [Case.holds_iff, Idling.busyWith, ← SetTerm.in_visibles visible]; grind)⟩
        return ⟨fun ρ valid holds => by
          by_cases h : idling.Holds ρ
          · exact yes ρ valid (Case.holds_and.mpr ⟨by simp [Case.holds_iff, h], holds⟩)
          · have := no ρ valid holds
            simp only [Idling.Holds, idles_iff] at h
            grind⟩
      | stop => throw stop

end Ccsp.Checker
