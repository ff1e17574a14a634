import Ccsp.Spec.Transitions
import Ccsp.Paper.Substitution

/-!
# Figure 1 defines one relation

The transitions of a process depend only on whether the arguments of its `θ` and `ψ` idle. Those
are proper subterms, and unfolding a recursion adds no new ones. So idling can be defined by
recursion on them, and in only one way.

The result is `step_eq`. The lemmas after it give the transitions of each operator.
-/

namespace Ccsp

open Proc Act

/-- `Q.Tested P` says that `θ(Q)` or `ψ(Q)` occurs in `P`. -/
def Proc.Tested (Q : Proc) : Proc → Prop
  | nil | bound .. | state .. => False
  | pre _ P | hide _ P | rename _ P => Q.Tested P
  | sum P P' | par _ P P' => Q.Tested P ∨ Q.Tested P'
  | theta _ _ P | psi _ P => Q = P ∨ Q.Tested P
  | recursion spec _ => ∃ i, Q.Tested (spec i)

theorem tested_wellFounded : WellFounded Proc.Tested := by
  refine ⟨fun P => ⟨P, ?_⟩⟩
  induction P with
  | theta _ _ P ih | psi _ P ih => rintro Q (rfl | h); exact ⟨_, ih⟩; exact ih Q h
  | _ => grind [Tested]

theorem tested_subst {Q P : Proc} {values depth} (h : Q.Tested (P.subst values depth)) :
    Q.Tested P ∨ ∃ i, Q.Tested (values i) := by
  induction P generalizing depth with
  | recursion spec _ ih => obtain ⟨i, h⟩ := h; exact (ih i h).imp_left (⟨i, ·⟩)
  | _ => grind [Tested, subst]

theorem Derives.of_agree {idles idles' P α P'} (h : Derives idles P α P')
    (agree : ∀ Q : Proc, Q.Tested P → idles Q = idles' Q) : Derives idles' P α P' := by
  induction h with
  | recursion _ ih =>
    refine .recursion (ih fun Q tested => agree Q ?_)
    rcases tested_subst tested with h | ⟨_, h⟩
    · exact ⟨_, h⟩
    · exact h
  | _ => simp only [Tested] at agree; grind [Derives]

theorem idlesBy_congr {idles idles' P} (agree : ∀ Q : Proc, Q.Tested P → idles Q = idles' Q) :
    IdlesBy (Derives idles) P = IdlesBy (Derives idles') P := by
  have same : Derives idles P = Derives idles' P := by
    ext α P'
    exact ⟨(·.of_agree agree), (·.of_agree fun Q h => (agree Q h).symm)⟩
  unfold IdlesBy
  rw [same]

theorem exists_idles : ∃ idles, idles = IdlesBy (Derives idles) := by
  let body (P : Proc) (below : ∀ Q : Proc, Q.Tested P → ActionSet → Prop) :=
    IdlesBy (Derives fun Q X => ∃ h, below Q h X) P
  refine ⟨tested_wellFounded.fix body, funext fun P => ?_⟩
  rw [WellFounded.fix_eq]
  exact idlesBy_congr fun Q tested => by simp [tested]

theorem idles_unique {idles idles'} (h : idles = IdlesBy (Derives idles))
    (h' : idles' = IdlesBy (Derives idles')) : idles = idles' := by
  funext P
  induction P using tested_wellFounded.induction with
  | h P ih => rw [congrFun h P, congrFun h' P, idlesBy_congr ih]

/-- `Step` is the least relation that the rules of Figure 1 give, where their premises about idling
speak of `Step` itself. -/
theorem step_eq : Step = Derives Idles := by
  obtain ⟨idles, right⟩ := exists_idles
  have step : Step = Derives idles := by
    ext P α P'
    exact ⟨fun ⟨_, other, h⟩ => idles_unique other right ▸ h, fun h => ⟨idles, right, h⟩⟩
  have : Idles = idles := by unfold Idles; rw [step, ← right]
  rw [this, step]

theorem Step.derives {P α P'} (h : Step P α P') : Derives Idles P α P' := step_eq ▸ h
theorem Derives.step {P α P'} (h : Derives Idles P α P') : Step P α P' := step_eq ▸ h

variable {P Q Z : Proc} {α β : Act}

@[simp, grind .] theorem step_nil : ¬Step nil α Z := by rw [step_eq]; nofun

@[simp, grind .] theorem step_bound {up index} : ¬Step (bound up index) α Z := by
  rw [step_eq]; nofun

@[simp, grind =] theorem step_pre : Step (pre β P) α Z ↔ α = β ∧ Z = P := by
  rw [step_eq]
  exact ⟨fun h => by cases h; simp, by rintro ⟨rfl, rfl⟩; exact .pre⟩

@[simp, grind =] theorem step_sum : Step (sum P Q) α Z ↔ Step P α Z ∨ Step Q α Z := by
  rw [step_eq]
  exact ⟨fun h => by cases h <;> simp [*], (·.elim .sumLeft .sumRight)⟩

theorem step_par {S} : Step (par S P Q) α Z ↔
    (∃ P', Step P α P' ∧ ¬α.In S ∧ Z = par S P' Q) ∨
      (∃ Q', Step Q α Q' ∧ ¬α.In S ∧ Z = par S P Q') ∨
      ∃ P' Q', Step P α P' ∧ Step Q α Q' ∧ α.In S ∧ Z = par S P' Q' := by
  rw [step_eq]
  exact ⟨fun h => by cases h <;> grind, by grind [Derives]⟩

theorem step_hide {I} : Step (hide I P) β Z ↔
    ∃ α P', Step P α P' ∧ (¬α.In I ∧ β = α ∨ α.In I ∧ β = tau) ∧ Z = hide I P' := by
  rw [step_eq]
  refine ⟨fun h => by cases h <;> grind, ?_⟩
  rintro ⟨α, P', h, ⟨within, rfl⟩ | ⟨within, rfl⟩, rfl⟩
  · exact .hideKeep h within
  · exact .hideTau h within

/-- What a renaming makes of any action. -/
def Act.Renames (R : Name → Name → Prop) : Act → Act → Prop
  | visible a, β => ∃ b, β = visible b ∧ R a b
  | α, β => β = α

theorem step_rename {R} : Step (rename R P) β Z ↔
    ∃ α P', Step P α P' ∧ α.Renames R β ∧ Z = rename R P' := by
  rw [step_eq]
  refine ⟨fun h => by cases h <;> exact ⟨_, _, ‹_›, by simp [Renames, *], rfl⟩, ?_⟩
  rintro ⟨α, P', h, image, rfl⟩
  cases α with
  | visible a => obtain ⟨b, rfl, image⟩ := image; exact .renameVisible h image
  | tau => cases image; exact .renameTau h
  | timeout => cases image; exact .renameTimeout h

theorem step_theta {L U} : Step (theta L U P) α Z ↔
    (∃ P', Step P α P' ∧ α = tau ∧ Z = theta L U P') ∨ (Step P α Z ∧ (α.In U ∨ Idles P L)) := by
  rw [step_eq]
  exact ⟨fun h => by cases h <;> grind, by grind [Derives]⟩

theorem step_psi {X} : Step (psi X P) α Z ↔
    (Step P α Z ∧ α ≠ timeout) ∨ ∃ P', Step P α P' ∧ α = timeout ∧ Idles P X ∧
        Z = theta X X P' := by
  rw [step_eq]
  exact ⟨fun h => by cases h <;> grind, by grind [Derives]⟩

theorem step_recursion {spec index} :
    Step (recursion spec index) α Z ↔ Step (unfold spec index) α Z := by
  rw [step_eq]
  exact ⟨fun h => by cases h; assumption, .recursion⟩

theorem step_state {State : Type} {transition : State → Act → State → Prop} {s} :
    Step (state transition s) α Z ↔ ∃ s', transition s α s' ∧ Z = state transition s' := by
  rw [step_eq]
  refine ⟨fun h => by cases h; exact ⟨_, ‹_›, rfl⟩, ?_⟩
  rintro ⟨s', h, rfl⟩
  exact .state h

@[simp] theorem step_sumOf {summands} : Step (sumOf summands) α Z ↔ ∃ P ∈ summands, Step P α Z := by
  induction summands <;> simp [sumOf, *]

theorem idles_iff {X} : Idles P X ↔ ∀ α P', Step P α P' → α ≠ tau ∧ ¬α.In X := Iff.rfl

theorem Idles.stable {X} (h : Idles P X) : Stable P := fun _ step => (h _ _ step).1 rfl

/-- A process has transitions only to processes. -/
theorem Step.valid (h : Step P α Z) (valid : P.Valid 0) : Z.Valid 0 := by
  rw [step_eq] at h
  induction h with
  | recursion _ ih => exact ih valid.unfold
  | _ => simp_all [Valid]

end Ccsp
