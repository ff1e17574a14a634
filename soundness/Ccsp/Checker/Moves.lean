import Ccsp.Checker.Listing
import Ccsp.Checker.Unfolding

/-!
# Figure 1 for terms with variables

A term has finitely many moves, and the transitions of each of its instances are just the instances
of those.

Where the kernel sorts the actions into kinds, this checker gives each step of a variable a new
action variable as its label. A move then lists the conditions that it needs of those labels.
-/

namespace Ccsp.Checker

open Listing

variable {Γ : Conditions} {mode : Mode}

/-- What an operator with one argument makes of a step `α` of that argument to `P'`. -/
def Passes : Proc → Act → Proc → Act → Proc → Prop
  | .hide I _, α, P', β, Z => (¬α.In I ∧ β = α ∨ α.In I ∧ β = .tau) ∧ Z = .hide I P'
  | .rename R _, α, P', β, Z => α.Renames R β ∧ Z = .rename R P'
  | .theta L U P, α, P', β, Z =>
    β = α ∧ (α = .tau ∧ Z = .theta L U P' ∨ α ≠ .tau ∧ Z = P' ∧ (α.In U ∨ Idles P L))
  | .psi X P, α, P', β, Z =>
    β = α ∧ (α ≠ .timeout ∧ Z = P' ∨ α = .timeout ∧ Idles P X ∧ Z = .theta X X P')
  | _, _, _, _, _ => False

def argument? : Proc → Option Proc
  | .hide _ P | .rename _ P | .theta _ _ P | .psi _ P => some P
  | _ => none

theorem step_unary {whole P β Z} (h : argument? whole = some P) :
    Step whole β Z ↔ ∃ α P', Step P α P' ∧ Passes whole α P' β Z := by
  cases whole <;> cases h
  · exact step_hide
  · exact step_rename
  · simp only [step_theta, Passes]; grind [idles_iff]
  · simp only [step_psi, Passes]; grind

/-- The last case of a renaming: an action that is none of these keeps its name. -/
def unlessListed (action : Action) (target : Term) : (domain : List Name) →
    M (Listing Γ fun ρ β Z => (∀ a ∈ domain, action.eval ρ ≠ .visible a) ∧ β = action.eval ρ ∧
      Z = ⟦target⟧ρ)
  | [] => return (← single action target).as (by simp)
  | a :: rest => do
    let listing ← ifEqual action (.const (.visible a)) empty (unlessListed action target rest)
    return listing.as (by simp [and_assoc])

/-- The rules of Figure 1 for the operators with one argument. -/
def pass (t : Term) (action : Action) (next : Term) :
    M (Listing Γ fun ρ => Passes (⟦t⟧ρ) (action.eval ρ) (⟦next⟧ρ)) := do
  match op : t.op with
  | .hide I =>
    return (← ifIn action I (single .tau (.hide I next)) (single action (.hide I next))).as
      fun ρ _ _ _ => by simp [t.eval_of op, Passes]; grind
  | .rename (.var _) => refuse "the steps of a renaming variable are not known"
  | .rename R@hR:(.listed _ domain pairs) =>
    let listed ← each (items := pairs) fun pair =>
      ifEqual action (.const (.visible pair.1))
        (single (.const (.visible pair.2)) (.rename R next)) empty
    return (listed.append (← unlessListed action (.rename R next) domain)).as fun ρ _ β _ => by
      simp only [t.eval_of op, Passes, Op.apply, Term.rename, Op.eval_on, Action.eval_const, hR,
        Renaming.eval]
      cases action.eval ρ <;> simp [Act.Renames] <;> grind
  | .theta L U =>
    let keep := single (Γ := Γ) action next
    let others := ifIn action L keep (ifIn action U keep (ifIdle (t.arg 0) L keep))
    return (← ifEqual action .tau (single .tau (.theta L U next)) others).as fun ρ _ _ _ => by
      simp only [t.eval_of op, Passes, Op.apply, Term.theta, Op.eval_on, Action.eval_const]
      cases action.eval ρ <;> simp <;> grind
  | .psi X =>
    return (← ifEqual action .timeout (ifIdle (t.arg 0) X (single .timeout (.theta X X next)))
      (single action next)).as
      fun ρ _ _ _ => by simp [t.eval_of op, Passes]; grind
  | .nil | .var _ | .bound .. | .pre _ | .sum | .par _
  | .recursion _ | .guard _ | .call .. | .instance_ .. => refuse "this operator passes no step on"

/-- The rules of Figure 1 for `∥`. -/
def parallel (S : SetTerm) (x y : Term) (left right : List Move) : M (Listing Γ fun ρ α Z =>
    (∃ P', Yields left ρ α P' ∧ ¬α.In (S.visibles ρ) ∧ Z = .par (S.visibles ρ) P' (⟦y⟧ρ)) ∨
    (∃ Q', Yields right ρ α Q' ∧ ¬α.In (S.visibles ρ) ∧ Z = .par (S.visibles ρ) (⟦x⟧ρ) Q') ∨
    ∃ P' Q', Yields left ρ α P' ∧ Yields right ρ α Q' ∧ α.In (S.visibles ρ) ∧
        Z = .par (S.visibles ρ) P' Q') := do
  let ofLeft ← Listing.bind left (fun ρ α P' β Z => β = α ∧ ¬α.In (S.visibles ρ) ∧
    Z = .par (S.visibles ρ) P' (⟦y⟧ρ))
    fun α x' => return (← ifIn α S empty (single α (.par S x' y))).as (by simp; grind)
  let ofRight ← Listing.bind right (fun ρ α Q' β Z => β = α ∧ ¬α.In (S.visibles ρ) ∧
    Z = .par (S.visibles ρ) (⟦x⟧ρ) Q')
    fun α y' => return (← ifIn α S empty (single α (.par S x y'))).as (by simp; grind)
  let ofBoth ← Listing.bind left
    (fun ρ α P' β Z => β = α ∧ α.In (S.visibles ρ) ∧ ∃ Q', Yields right ρ α Q' ∧
      Z = .par (S.visibles ρ) P' Q')
    fun α x' => do
      let partners := Listing.bind (Γ := Γ) right
        (fun ρ γ Q' β Z => α.eval ρ = γ ∧ β = α.eval ρ ∧ Z = .par (S.visibles ρ) (⟦x'⟧ρ) Q')
        fun γ y' => return (← ifEqual α γ (single α (.par S x' y')) empty).as (by simp)
      return (← ifIn α S partners empty).as (by grind)
  return (ofBoth.append (ofRight.append ofLeft)).as (by grind)

/-- Each side of a `∥` gets new variables of its own. -/
def Mode.side (side : Char) : Mode → Mode
  | .fresh suffix => .fresh (side :: suffix)
  | other => other

theorem Mode.IsComplete.side (h : mode.IsComplete) (side) : (mode.side side).IsComplete := by
  cases mode <;> exact h

theorem Mode.Follows.side {witness ρ} (h : mode.Follows witness ρ) (side) :
    (mode.side side).Follows witness ρ := by
  cases mode with
  | fresh suffix => exact fun x ends => h x ((List.suffix_cons _ _).trans ends)
  | _ => trivial

/-- The values for the two sides can be had at once. -/
theorem Mode.combine (mode : Mode) {left right : Valuation} (validLeft : left.Valid)
    (validRight : right.Valid) :
    ∃ both : Valuation, both.Valid ∧ ∀ {ρ}, mode.Follows both ρ →
      (mode.side 'l').Follows left ρ ∧ (mode.side 'r').Follows right ρ := by
  cases mode with
  | fresh suffix =>
    let pick (x : String) := if 'l' :: suffix <:+ x.toList then left else right
    let both : Valuation :=
      { left with process := fun x => (pick x).process x, action := fun x => (pick x).action x }
    refine ⟨both, fun x => ?_, fun follows => ⟨?_, ?_⟩⟩
    · simp only [both, pick]
      split
      · exact validLeft x
      · exact validRight x
    · exact fun x ends => by simpa [both, pick, ends] using follows.side 'l' x ends
    · intro x ends
      have : ¬'l' :: suffix <:+ x.toList := fun other => by
        simpa using (List.suffix_of_suffix_length_le other ends (by simp)).eq_of_length (by simp)
      simpa [both, pick, this] using follows.side 'r' x ends
  | _ => exact ⟨left, validLeft, fun _ => ⟨trivial, trivial⟩⟩

namespace MovesOf

variable {t : Term}

def ofVariable (x : String) (op : t.op = .var x) : (mode : Mode) → M (MovesOf mode Γ t)
  | .closed => refuse "the steps of a process variable are not known"
  | .given premises =>
    return ⟨(premises.filter (·.source = x)).map fun p => ⟨{ premises := [p] }, p.action, p.target⟩,
      fun _ _ ⟨_, member, holds, label, target⟩ => by
        obtain ⟨p, member, rfl⟩ := List.mem_map.mp member
        have := holds.premises p (by simp)
        simp_all [t.eval_of op],
      nofun⟩
  | .fresh suffix =>
    let new := String.ofList suffix
    return ⟨[⟨{ premises := [⟨x, .var new, .var new⟩] }, .var new, .var new⟩],
      by simp [Case.holds_iff, t.eval_of op]; grind,
      fun _ ρ₀ α Z valid step =>
        have step : Step (ρ₀.process x) α Z := by simpa [t.eval_of op] using step
        ⟨{ ρ₀ with process := fun _ => Z, action := fun _ => α }, fun _ => step.valid (valid x),
          fun _ _ same follows => by
            have := follows new (by simp [new])
            simp_all [Case.holds_iff, t.eval_of op]⟩⟩

def ofSum (op : t.op = .sum) (left : MovesOf mode Γ (t.arg 0)) (right : MovesOf mode Γ (t.arg 1)) :
    MovesOf mode Γ t where
  -- Sums are nested to the left, so this order copies the shorter list.
  moves := right.moves ++ left.moves
  sound valid meets h := by
    simpa [t.eval_of op] using
      (yields_append.mp h).symm.imp (left.sound valid meets) (right.sound valid meets)
  complete complete _ _ _ valid step := by
    simp only [t.eval_of op, Op.apply, step_sum, Proc.sum.injEq, yields_append] at step ⊢
    rcases step with step | step
    · exact (left.complete complete valid step).imp fun _ => .imp_right
        fun h _ valid meets same follows => .inr (h valid meets same.1 follows)
    · exact (right.complete complete valid step).imp fun _ => .imp_right
        fun h _ valid meets same follows => .inl (h valid meets same.2 follows)

def ofUnary (unary : ∀ ρ, argument? (⟦t⟧ρ) = some (⟦t.arg 0⟧ρ)) (inner : MovesOf mode Γ (t.arg 0)) :
    M (MovesOf mode Γ t) := do
  let listing ← Listing.bind (Γ := Γ) inner.moves (Passes <| ⟦t⟧·) (pass t)
  return {
    moves := listing.moves
    sound := fun valid meets h =>
      have ⟨α, P', h, passes⟩ := (listing.yields meets _ _).mp h
      (step_unary (unary _)).mpr ⟨α, P', inner.sound valid meets h, passes⟩
    complete := fun complete ρ₀ _ _ valid step =>
      have ⟨α, P', step, passes⟩ := (step_unary (unary _)).mp step
      (inner.complete complete valid step).imp fun _ =>
          .imp_right fun h ρ valid meets same follows =>
        (listing.yields meets _ _).mpr
          ⟨α, P', h valid meets (by simpa [same, unary ρ₀] using (unary ρ).symm) follows,
            same ▸ passes⟩ }

def ofParallel (S : SetTerm) (op : t.op = .par S) (left : MovesOf (mode.side 'l') Γ (t.arg 0))
    (right : MovesOf (mode.side 'r') Γ (t.arg 1)) : M (MovesOf mode Γ t) := do
  let listing ← parallel (Γ := Γ) S (t.arg 0) (t.arg 1) left.moves right.moves
  return {
    moves := listing.moves
    sound := fun {ρ α _} valid meets h => by
      have := @left.sound ρ α; have := @right.sound ρ α
      simp only [listing.yields meets] at h
      simp only [t.eval_of op, Op.apply, step_par]
      grind
    complete := fun complete ρ₀ α Z valid step => by
      simp only [t.eval_of op, Op.apply, step_par, Proc.par.injEq] at step ⊢
      rcases step with ⟨P', step, rule⟩ | ⟨Q', step, rule⟩ | ⟨P', Q', step, step', rule⟩
      · exact (left.complete (complete.side _) valid step).imp fun _ => .imp_right
          fun h _ valid meets same follows => (listing.yields meets _ _).mpr
            (.inl ⟨P', h valid meets same.2.1 (follows.side _), by simpa [same] using rule⟩)
      · exact (right.complete (complete.side _) valid step).imp fun _ => .imp_right
          fun h _ valid meets same follows => (listing.yields meets _ _).mpr
            (.inr (.inl ⟨Q', h valid meets same.2.2 (follows.side _), by simpa [same] using rule⟩))
      obtain ⟨_, validLeft, h⟩ := left.complete (complete.side _) valid step
      obtain ⟨_, validRight, h'⟩ := right.complete (complete.side _) valid step'
      exact (mode.combine validLeft validRight).imp fun _ => .imp_right
        fun both _ valid meets same follows => (listing.yields meets _ _).mpr
          (.inr (.inr ⟨P', Q', h valid meets same.2.1 (both follows).1,
            h' valid meets same.2.2 (both follows).2, by simpa [same] using rule⟩)) }

def ofRecursion {body : Term} (unfolds : UnfoldsTo t body) (inner : MovesOf mode Γ body) :
    MovesOf mode Γ t where
  moves := inner.moves
  sound valid meets h := by
    obtain ⟨_, _, whole, isBody⟩ := unfolds _ valid
    simpa [whole, step_recursion, isBody] using inner.sound valid meets h
  complete complete _ _ _ valid₀ step := by
    obtain ⟨_, _, whole₀, isBody₀⟩ := unfolds _ valid₀
    rw [whole₀, step_recursion, ← isBody₀] at step
    exact (inner.complete complete valid₀ step).imp fun _ => .imp_right fun h _ valid meets same =>
      h valid meets (by have := unfolds _ valid; grind)

def ofTrueGuard {test} (op : t.op = .guard test) (holds : ∀ ρ, Meets ρ Γ → test.eval ρ)
    (inner : MovesOf mode Γ (t.arg 0)) : MovesOf mode Γ t where
  moves := inner.moves
  sound valid meets h := by simpa [t.eval_of op, holds _ meets] using inner.sound valid meets h
  complete complete ρ₀ _ _ valid₀ step := by
    have holds₀ : test.eval ρ₀ := Classical.byContradiction fun h => by
      simp [t.eval_of op, h] at step
    simp only [t.eval_of op, Op.apply, if_pos holds₀] at step ⊢
    exact (inner.complete complete valid₀ step).imp fun _ => .imp_right fun h _ valid meets same =>
      h valid meets (by simpa [holds _ meets] using same)

def ofFalseGuard {test} (op : t.op = .guard test) (fails : ∀ ρ, Meets ρ Γ → ¬test.eval ρ) :
    MovesOf mode Γ t where
  moves := []
  sound := by simp
  complete _ ρ₀ _ _ valid step := ⟨ρ₀, valid, fun _ meets same => by
    simp [← same, t.eval_of op _, fails _ meets] at step⟩

end MovesOf

def Term.movesWithin : (depth : Nat) → (mode : Mode) → (Γ : Conditions) → (t : Term) →
    M (MovesOf mode Γ t)
  | 0, _, _, _ => tooDeep
  | depth + 1, mode, Γ, t =>
    let compute (mode Γ) : M (MovesOf mode Γ t) := do
      spend
      match op : t.op with
      | .nil | .bound .. | .call .. => return ⟨[], by simp, by simp [t.eval_of op]⟩
      | .var x => MovesOf.ofVariable x op mode
      | .pre action =>
        return ⟨[{ action, target := t.arg 0 }], by simp +contextual [t.eval_of op],
          fun _ ρ₀ _ _ valid step => ⟨ρ₀, valid, by simp_all [t.eval_of op]⟩⟩
      | .sum =>
        let right ← (t.arg 1).movesWithin depth mode Γ
        spend right.moves.length
        return .ofSum op (← (t.arg 0).movesWithin depth mode Γ) right
      | .par S =>
        MovesOf.ofParallel S op (← (t.arg 0).movesWithin depth _ Γ)
          (← (t.arg 1).movesWithin depth _ Γ)
      | .hide _ | .rename _ | .theta .. | .psi _ =>
        MovesOf.ofUnary (by simp [t.eval_of op, argument?]) (← (t.arg 0).movesWithin depth mode Γ)
      | .recursion _ | .instance_ .. =>
        let ⟨body, unfolds⟩ ← t.unfold
        return .ofRecursion unfolds (← body.movesWithin depth mode Γ)
      | .guard test =>
        match ← test.verdict Γ with
        | .yes holds => return .ofTrueGuard op holds (← (t.arg 0).movesWithin depth mode Γ)
        | .no fails => return .ofFalseGuard op fails
        | .unknown => refuse "the steps of a term depend on a guard that the context leaves open"
    -- The states of a composition share their parts.
    match mode, Γ with
    | .closed, [] =>
      remember (·.moves) (fun f state => { state with moves := f state.moves }) t fun _ =>
        compute .closed []
    | mode, Γ => compute mode Γ

def Term.moves (t : Term) (mode : Mode) (Γ : Conditions) : M (MovesOf mode Γ t) :=
  t.movesWithin maxDepth mode Γ

end Ccsp.Checker
